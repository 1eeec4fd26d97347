//! A register-level model of GP-SPI2 as a master, as far as its data lines show.
//!
//! It is written from Espressif's manuals and shares nothing with the driver.
//!
//! - Idle level: It is `d_pol`, which is high after a reset.
//! - `update`: The clock, phases, length, bit order and `d_pol` wait for it. esp-hal's `Spi::new`
//!   clears `d_pol` without an update, so MOSI stays high until the first transfer. The S2 has no
//!   `update`, and its settings act at once.
//! - Clock: The source (80 MHz, or 48 on the H2), or the 40 MHz crystal on the S3 and C3, divided
//!   by `clkdiv_pre` and `clkcnt_n`. The C5, C6, H2 and P4 choose the source outside the
//!   peripheral, so the caller gives it to `set_source_hz`.
//! - Transfer: Command, address, dummy and data phases, with no gaps, and then the done flag.
//! - FIFO: Data comes from `w0` on. It repeats after 64 bytes on the S3 and C3, and after 72 on the
//!   S2. The others repeat the last byte, and begin again after 256. Received zeros replace it.
//! - Four lines: With `fwrite_quad`, the data phase sends a byte in two cycles, high half first, on
//!   D, Q, WP and HD from the low bit up. Each line idles at its own `_pol` bit.
//! - Underrun: When DMA has no byte, the last one is repeated and `dma_outfifo_empty_err` rises.
//! - Abort: Latching a length that is already past ends the transfer after the present byte, which
//!   is how esp-hal cancels. `soft_reset` ends it at once, with no flag.
//!
//! These are violations: an underrun; a start with settings not latched, the clock off or over 80
//! MHz, slave mode, four lines in full duplex, or several lines in any other way; and a FIFO reset
//! or a new divider during a transfer.
//!
//! It is assumed that `update` takes no time, that the first bit begins at the instant of `usr`,
//! and that `mst_rempty_err_end_en` does not end a transfer. That `d_pol` waits for `update` is
//! taken from ESP-IDF, which follows each change with one. SCLK, CS and their set-up times are not
//! modelled.
//!
//! The ESP32's SPI is another design, and has no model. The virtual board gives that chip the C3's.

pub(crate) mod layout;
mod registers;

use steadyled::Chip;
use steadyled_wave::{Picos, SECOND};

use crate::Defect;
use crate::data_lines::DataLines;
use crate::gdma::{GdmaModel, Ram};
use crate::registers::{Bits, Registers};
use crate::violations::Violations;
use layout::*;
use registers::*;

/// `SPI_PERIPH_SRC_FREQ_MAX` in ESP-IDF. The ESP32-C5 and P4 can be given more.
const FASTEST_SOURCE_HZ: u32 = 80_000_000;

#[derive(Clone, Debug)]
struct Transfer {
    /// When the next bit begins.
    next_at: Picos,
    /// The levels that go before the data, last first.
    preamble: Vec<bool>,
    sent_bits: u32,
    /// The byte in the shift register.
    byte: u8,
}

/// GP-SPI2 of one chip. Registers are read and written at the time of the last [`Self::advance`].
///
/// The ESP32-S2 has its DMA's registers in the same block: give each write there to both models.
#[derive(Clone, Debug)]
pub struct SpiModel {
    pub(crate) layout: &'static Layout,
    registers: Registers,
    settings: Settings,
    transfer: Option<Transfer>,
    source_hz: u32,
    now: Picos,
    /// D, which is MOSI, and Q, WP and HD.
    pub lines: DataLines,
    violations: Violations,
    pub(crate) defect: Option<Defect>,
}

impl SpiModel {
    /// The peripheral at time 0, after power-on, or `None` for the ESP32, whose SPI is another.
    pub fn new(chip: Chip) -> Option<Self> {
        let layout = Layout::of(chip)?;
        let registers = Registers::new(layout.reset_values);
        let settings = Settings::decode(layout, &registers);
        Some(Self {
            layout,
            registers,
            settings,
            transfer: None,
            source_hz: layout.source_hz,
            now: 0,
            lines: DataLines::new(settings.idle_levels()),
            violations: Violations::new("SPI"),
            defect: None,
        })
    }

    /// The address from which offsets count.
    pub fn base_address(&self) -> u32 {
        self.layout.base
    }

    /// The clock before the divider, unless the crystal is chosen.
    pub fn source_hz(&self) -> u32 {
        self.source_hz
    }

    /// Sets the clock that `mst_clk_sel` chooses: at first, the chip's usual one. The ESP32-C5, C6,
    /// H2 and P4 choose outside the peripheral, so give the result.
    pub fn set_source_hz(&mut self, hz: u32) {
        self.source_hz = hz;
    }

    /// A peripheral reset. The source clock, the edges and the violations stay.
    pub fn reset(&mut self) {
        (self.registers, self.transfer) = (Registers::new(self.layout.reset_values), None);
        self.latch();
    }

    /// Sends every bit that begins at or before `now`, which never runs backwards.
    ///
    /// `dma` is the controller and its RAM, unless its clock is off. Advance before each change to
    /// that RAM, so that the transfer sees the change at the right time.
    pub fn advance(&mut self, now: Picos, mut dma: Option<(&mut GdmaModel, &mut dyn Ram)>) {
        let before = self.now;
        self.now = now.max(before);
        let Some(period) = self.bit_period() else { return };
        let Some(mut transfer) = self.transfer.take() else { return };
        // A clock that was off takes up where it stopped.
        transfer.next_at = transfer.next_at.max(before);
        while transfer.next_at <= now {
            let Some(levels) = self.next_levels(&mut transfer, &mut dma) else {
                return self.finish(&transfer);
            };
            self.lines.set(transfer.next_at, levels);
            transfer.next_at += period;
        }
        self.transfer = Some(transfer);
    }

    /// Reads the word at a byte offset from the base address.
    pub fn read(&self, offset: u32) -> u32 {
        match offset {
            CMD if self.is_busy() => self.registers.get(CMD) | USR,
            _ if offset == self.layout.int_status => {
                self.registers.get(self.layout.int_raw) & self.registers.get(self.layout.int_enable)
            }
            _ => self.registers.get(offset),
        }
    }

    /// Writes the word at a byte offset from the base address.
    pub fn write(&mut self, offset: u32, value: u32) {
        let layout = self.layout;
        if offset == layout.int_clear {
            return self.registers.put((layout.int_raw, value), false);
        } else if offset == layout.int_raw || offset == layout.int_status {
            return;
        }
        self.registers.set(offset, value);
        let [resets_fifos, resets, updates, starts] =
            [layout.fifo_resets, layout.soft_reset, (CMD, UPDATE), (CMD, USR)]
                .map(|command| self.registers.take(command));
        if resets_fifos && self.is_busy() {
            self.report("had its FIFOs reset during a transfer");
        }
        if resets {
            self.transfer = None;
            self.lines.set(self.now, self.settings.idle_levels());
        }
        if updates || !layout.latches {
            self.latch();
        }
        // A read-modify-write during a transfer writes the bit back, and starts nothing.
        if starts && !self.is_busy() {
            self.start();
        }
    }

    /// Whether a transfer is under way.
    pub fn is_busy(&self) -> bool {
        self.transfer.is_some()
    }

    /// Whether an interrupt line is raised.
    pub fn interrupt(&self) -> bool {
        let done =
            self.registers.has(self.layout.done) && self.registers.has(self.layout.done_enable);
        done || self.read(self.layout.int_status) != 0
    }

    /// The next time at which a flag of the SPI or of `dma` may change, or `dma` may write a
    /// descriptor: perhaps early, never late. Ask again after a write to either.
    pub fn next_event(&self, dma: Option<&GdmaModel>) -> Option<Picos> {
        let (transfer, period) = (self.transfer.as_ref()?, self.bit_period()?);
        let mut bits = self.last_bit(transfer.sent_bits) - transfer.sent_bits;
        if self.sends_by_dma() {
            let quiet = dma.and_then(|dma| dma.quiet_bytes(dma.peripheral()));
            // With nothing due from the DMA, any byte may be the one that is missing.
            if let Some(bytes) = quiet.or((!self.registers.has(self.underrun())).then_some(0)) {
                bits = bits.min(transfer.sent_bits.wrapping_neg() % 8 + 8 * bytes as u32);
            }
        }
        let cycles =
            Picos::from(bits / self.settings.data_lines()) + transfer.preamble.len() as Picos;
        Some(transfer.next_at.max(self.now) + cycles * period)
    }

    /// The time before which no line changes, unless a register is written.
    pub fn next_edge(&self) -> Option<Picos> {
        self.bit_period().and(self.transfer.as_ref()).map(|transfer| transfer.next_at)
    }

    /// Hands over MOSI's level changes since the last call, oldest first, and forgets the others'.
    pub fn take_edges(&mut self, mut sink: impl FnMut(Picos, bool)) {
        self.lines.take_edges(|line, at, high| {
            if line == 0 {
                sink(at, high)
            }
        });
    }

    /// Whether MOSI is high.
    pub fn level(&self) -> bool {
        self.lines.level(0)
    }

    /// What the program did that the manual forbids or leaves undefined, each thing once.
    pub fn violations(&self) -> &[String] {
        self.violations.list()
    }

    fn bit_period(&self) -> Option<Picos> {
        let hz = match self.layout.crystal_hz {
            Some(_) if !self.registers.has(CLOCK_ACTIVE) => 0,
            Some(crystal_hz) if !self.registers.has(CLOCK_FROM_PLL) => crystal_hz,
            _ => self.source_hz,
        };
        let surplus = if self.defect == Some(Defect::SlowSpi) { 3 } else { 0 };
        (SECOND * Picos::from(self.settings.divider + surplus)).checked_div(hz.into())
    }

    fn latch(&mut self) {
        let settings = Settings::decode(self.layout, &self.registers);
        if !self.is_busy() {
            self.lines.set(self.now, settings.idle_levels());
        } else if settings.divider != self.settings.divider {
            self.report("had its clock changed during a transfer");
        }
        self.settings = settings;
    }

    fn start(&mut self) {
        let rules = [
            (
                self.settings != Settings::decode(self.layout, &self.registers),
                "was started with settings that update has not latched",
            ),
            (self.bit_period().is_none(), "was started with its clock off"),
            (self.source_hz > FASTEST_SOURCE_HZ, "was started with a source of over 80 MHz"),
            (
                self.registers.has(self.layout.slave_mode),
                "was started as a slave, which is not modelled",
            ),
            (
                self.settings.uses_other_lines(),
                "was started with several data lines in a way that is not modelled",
            ),
            (
                self.settings.data_lines() > 1 && self.settings.is_full_duplex(),
                "was started on four lines in full duplex",
            ),
        ];
        for (_, what) in rules.into_iter().filter(|&(broken, _)| broken) {
            self.report(what);
        }
        let mut preamble = self.settings.preamble(&self.registers, self.lsb_first());
        preamble.reverse();
        self.transfer = Some(Transfer { next_at: self.now, preamble, sent_bits: 0, byte: 0 });
    }

    /// The count at which the data ends. A length that is already past ends it with this byte.
    fn last_bit(&self, sent_bits: u32) -> u32 {
        let has_data = self.settings.sends() || self.settings.receives();
        let length = if has_data { self.settings.data_bits } else { 0 };
        if sent_bits > length { sent_bits.next_multiple_of(8) } else { length }
    }

    fn next_levels(&mut self, transfer: &mut Transfer, dma: &mut Dma<'_, '_>) -> Option<u16> {
        let idle = self.settings.idle_levels();
        let on_mosi = |high| Some(idle & !1 | u16::from(high));
        if let Some(level) = transfer.preamble.pop() {
            return on_mosi(level);
        }
        let index = transfer.sent_bits;
        if index == self.last_bit(index) {
            return None;
        }
        transfer.sent_bits += self.settings.data_lines();
        if !self.settings.sends() {
            return Some(idle);
        }
        if index.is_multiple_of(8) {
            transfer.byte = self.next_byte(index / 8, dma).unwrap_or(transfer.byte);
        }
        if self.settings.data_lines() == 1 {
            return on_mosi(bit_of(transfer.byte, index % 8, self.lsb_first()));
        }
        let low_half = (index % 8 < 4) == self.lsb_first();
        Some(u16::from(if low_half { transfer.byte & 0xf } else { transfer.byte >> 4 }))
    }

    fn next_byte(&mut self, index: u32, dma: &mut Dma<'_, '_>) -> Option<u8> {
        if !self.sends_by_dma() {
            let (offset, shift) = self.layout.buffer_byte(index, self.settings.sends_high_part());
            return Some((self.registers.get(offset) >> shift) as u8);
        }
        let byte = dma.as_mut().and_then(|(dma, ram)| dma.take(dma.peripheral(), *ram));
        if byte.is_none() {
            self.registers.put(self.underrun(), true);
            self.report("ran out of DMA data, and repeated its last byte");
        }
        byte
    }

    fn finish(&mut self, transfer: &Transfer) {
        let stuck = u16::from(self.defect == Some(Defect::SpiIdlesHigh));
        self.lines.set(transfer.next_at, self.settings.idle_levels() | stuck);
        if self.defect != Some(Defect::NoSpiDoneFlag) {
            self.registers.put(self.layout.done, true);
        }
        if self.settings.receives() && !self.registers.has(self.layout.dma_rx) {
            // Nothing drives MISO, so zeros take the place of what was sent.
            for index in 0..transfer.sent_bits.div_ceil(8).min(self.layout.buffer_bytes) {
                let (at, shift) =
                    self.layout.buffer_byte(index, self.settings.receives_high_part());
                self.registers.set(at, self.registers.get(at) & !(0xff << shift));
            }
        }
    }

    fn underrun(&self) -> Bits {
        (self.layout.int_raw, self.layout.underrun)
    }

    fn sends_by_dma(&self) -> bool {
        self.settings.sends() && self.registers.has(self.layout.dma_tx)
    }

    fn lsb_first(&self) -> bool {
        self.settings.lsb_first(self.layout.order_bit)
    }

    fn report(&mut self, what: &str) {
        self.violations.report(format_args!("{what}"));
    }
}

type Dma<'a, 'b> = Option<(&'a mut GdmaModel, &'b mut dyn Ram)>;
