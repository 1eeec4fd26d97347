//! A register-level model of the RMT peripheral.
//!
//! It is written from Espressif's manuals and shares nothing with the driver, so that the two can
//! disagree.
//!
//! The ESP32 and S2 have two-way channels: each sends or receives, and settings act at once.
//!
//! # Sending
//!
//! - Reset: The carrier is on, the divider is 2, and wrap and direct RAM access are off. A two-way
//!   channel counts REF_TICK, and its receiver owns the RAM. The RAM holds junk.
//! - Words: The low half goes first. A zero length in either half ends the transfer and raises the
//!   end flag.
//! - Window: `mem_size` borrows the following blocks. With wrap on, a late refill replays old words
//!   and raises nothing. With wrap off, the window's end raises the error flag and `mem_empty`.
//! - Read pointer: It counts from the start of the whole RAM.
//! - Idle level: It is the register's if that is enabled, or else the end marker's.
//! - `conf_update`: Settings and `tx_stop` wait for it. Two-way channels lack it. The S2's
//!   `tx_stop` acts at once, and the ESP32 has none.
//! - Clocks: The channel divider; source and fractional divider on the S3 and C3; REF_TICK on the
//!   ESP32 and S2. The C5, C6, H2 and P4 divide outside the peripheral, so the caller gives the
//!   result to `set_source_hz`.
//! - Carrier: On either level, during data alone or at idle too.
//! - Continuous mode: With the loop count (not on the ESP32), auto-stop (not on the ESP32, S2 or
//!   C3), and the ESP32's idle tick between rounds.
//! - Simultaneous start: The channels in `tx_sim` wait for the last of them.
//! - FIFO access: It steps through the window, with one position for reads and writes. The status
//!   register does not show that position.
//! - DMA: On the S3 and P4, bit 25 of channel 3's `tx_conf0` lets GDMA keep that block filled, up
//!   to 48 words ahead of the channel's fetches.
//!
//! # Receiving
//!
//! - Burst: It starts at the first edge after `rx_en`. A level that outlasts `idle_thres` ends it,
//!   with an end marker and the end flag.
//! - Filter: It removes pulses under its threshold, in group clock cycles (APB cycles on the ESP32
//!   and S2).
//! - Window: `mem_size` borrows blocks. A word beyond the window raises the error flag and
//!   `mem_full`. The ESP32 holds that flag until `mem_wr_rst`, and still ends the burst.
//! - Wrap and threshold: Not on the ESP32 or S2. An overwritten word raises nothing. On the C5, C6,
//!   H2 and P4 the end marker's word raises no threshold event, as ESP-IDF reports.
//! - Write pointer: It is the next word to be written, counted from the start of the whole RAM.
//! - `conf_update`: `rx_en` and the settings wait for it; `mem_owner` and `mem_wr_rst` do not.
//! - `mem_owner`: Writing a block that is not the receiver's sets `mem_owner_err`. On the ESP32 and
//!   S2 the word is lost, and the error flag rises.
//! - Carrier removal: Not on the ESP32. Gaps under the threshold are bridged.
//!
//! Reading a receiver through its FIFO, and receive DMA, are not modelled.
//!
//! # Violations
//!
//! Each is named once, and at most 32 are kept.
//!
//! - During a transfer: a start, a pointer reset, or a change of `tx_lim`, clock, divider,
//!   `mem_size`, wrap or carrier. On the ESP32 and S2, any write to `tx_lim`.
//! - At a start: settings not latched, a pointer not at the window's start, the clock or RAM off, a
//!   window that is empty, too long or shared with a running channel, or an ESP32 or S2 block that
//!   the receiver owns.
//! - A pulse no longer than 5 APB and 6 group clock cycles, or 10 and 19 before a first-half end
//!   marker in continuous mode. The ESP32's and S2's manuals give no such limit. The pulse is still
//!   sent as written.
//! - Direct RAM access without `apb_fifo_mask`, FIFO access with it or beyond the window, and
//!   access to an offset where there is no word. The access does nothing.
//! - At `rx_en`: the clock or RAM off, no `mem_wr_rst`, the wrong owner, DMA, or a window that is
//!   empty, too long or shared with a running channel. During a burst: a change of clock, divider
//!   or `mem_size`, a pointer reset (not on the ESP32), or a pulse of over 15 bits.
//! - DMA on a channel other than 3, or without wrap and one block; CPU access to the block in DMA
//!   mode, which does nothing; and a word that is sent before DMA has written it.
//!
//! # Assumptions
//!
//! The model shares the driver's, which `docs/architecture.md` lists, and adds these. They are not
//! parameters: if silicon differs here, no test shows it.
//!
//! - A transfer begins at the instant of `tx_start`, and `conf_update` takes no time. Dividers have
//!   no phase, so `ref_cnt_rst` does nothing. A fractional divider has no jitter.
//! - `tx_stop` and the loop count's auto-stop raise no end flag. Nor does a round of continuous
//!   mode.
//! - A two-way channel's `tx_start`, `tx_stop`, `mem_rd_rst` and `apb_mem_rst` act when written and
//!   read as 0, although ESP-IDF's headers call some of them read-write. esp-hal never clears them.
//! - The S2's `tx_lim` counts words, as ESP-IDF uses it, although its manual gives a range in half
//!   words. Its carrier adds one to each duty field, as its manual says, although ESP-IDF does not
//!   allow for that.
//! - An ESP32 or S2 block with the wrong owner raises the error flag, and the transfer goes on.
//! - The carrier runs freely from time 0. On the ESP32 it counts source clock cycles, although the
//!   manual says channel clock cycles, and it reaches the idle level too.
//! - A channel that DMA starves sends the block's old words.
//! - A receiver writes a word whole, when its second half ends.
//! - A receiver samples once a tick, on a grid from time 0, so it can miss a shorter pulse. The
//!   filter delays both edges by its threshold, and carrier removal lengthens each mark by its own.
//! - While `rx_en` stays set, a further burst is written after the last one's end marker. Clearing
//!   it drops a burst under way, except on the ESP32, which ESP-IDF says cannot be stopped: there
//!   that burst runs to its end, and no other starts.
//! - On the S3 and C3, XTAL is 40 MHz and RC_FAST 17.5 MHz. REF_TICK is 1 MHz. The APB clock is
//!   ESP-IDF's: 80 MHz, but 40 on the C5 and C6, 32 on the H2 and 90 on the P4.

mod chips;
mod clock;
mod control;
mod dma;
mod layout;
mod output;
mod overlap;
mod quirks;
mod receive_control;
mod receive_settings;
mod receiver;
mod settings;
mod transmitter;

use steadyled::Chip;
use steadyled_wave::Picos;

use crate::violations::Violations;
use crate::words::{bit, field};
use chips::layout_of;
use layout::{Clocking, Layout, MAX_RAM_WORDS, REGISTER_WORDS, RegisterWords, Role, slot};
pub use quirks::{PointerShows, Quirks, ThresholdAt};
use receiver::Receiver;
use transmitter::{Shared, Transmitter};

/// The RMT peripheral of one chip. Time never runs backwards: an earlier `now` counts as the latest.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct RmtModel {
    layout: &'static Layout,
    roles: [Role; REGISTER_WORDS],
    registers: RegisterWords,
    int_enable: u32,
    shared: Shared,
    transmitters: Vec<Transmitter>,
    receivers: Vec<Receiver>,
    fifo_positions: Vec<usize>,
    feed: dma::Feed,
    source_hz: u32,
    now: Picos,
    /// No transmitter has anything to do before this time.
    quiet_until: Picos,
}

impl RmtModel {
    /// The peripheral at time 0, after power-on. Its RAM holds junk.
    pub fn new(chip: Chip, quirks: Quirks) -> Self {
        let layout = layout_of(chip);
        let (roles, registers) = layout.register_map();
        // No end markers, so that a driver gains nothing from words that it never wrote.
        let ram = std::array::from_fn(|at| (at as u32).wrapping_mul(0x9E37_79B9) | 0x0040_0040);
        let mut model = Self {
            layout,
            roles,
            registers,
            int_enable: 0,
            shared: Shared { ram, int_raw: 0, violations: Violations::new("RMT") },
            transmitters: Vec::new(),
            receivers: layout.rx_channels().map(|n| Receiver::new(layout, n, quirks)).collect(),
            fifo_positions: vec![0; layout.tx_channels],
            feed: dma::Feed::default(),
            source_hz: layout.source_hz,
            now: 0,
            quiet_until: 0,
        };
        for channel in 0..layout.tx_channels {
            let settings = model.written_settings(channel);
            let clock = model.clock_for(&settings);
            model.transmitters.push(Transmitter::new(layout, channel, quirks, settings, clock));
        }
        (0..model.receivers.len()).for_each(|index| model.latch_receiver(index));
        model
    }

    /// The address from which offsets count.
    pub fn base_address(chip: Chip) -> u32 {
        layout_of(chip).base
    }

    /// How many channels can transmit.
    pub fn tx_channels(&self) -> usize {
        self.transmitters.len()
    }

    /// The clock that reaches the peripheral. At first it is the chip's fastest source.
    pub fn source_hz(&self) -> u32 {
        self.source_hz
    }

    /// Does what esp-hal's `Rmt::new` does on a chip: direct RAM access, and no group divider.
    pub(crate) fn power_up(&mut self, now: Picos) {
        const FIFO_MASK: u32 = 1;
        let divider = if self.layout.clocking == Clocking::SysConf { 0x00ff_fff0 } else { 0 };
        let value = self.read(now, self.layout.system);
        self.write(now, self.layout.system, value & !divider | FIFO_MASK);
    }

    /// Sets the clock that reaches the peripheral.
    ///
    /// This is the APB clock, except on the ESP32-C5, C6, H2 and P4. Those select and divide their
    /// source outside the peripheral, so give the result.
    pub fn set_source_hz(&mut self, hz: u32) {
        self.source_hz = hz;
        self.quiet_until = 0;
        self.system_changed();
    }

    /// A peripheral reset. The RAM, the source clock, the edges and the violations stay.
    pub fn reset(&mut self) {
        self.registers = self.layout.register_map().1;
        (self.int_enable, self.shared.int_raw, self.quiet_until) = (0, 0, 0);
        self.fifo_positions.fill(0);
        self.feed = dma::Feed::default();
        for channel in 0..self.transmitters.len() {
            let settings = self.written_settings(channel);
            let clock = self.clock_for(&settings);
            self.transmitters[channel].reset(self.now, settings, clock);
        }
        for index in 0..self.receivers.len() {
            self.receivers[index].reset();
            self.latch_receiver(index);
        }
    }

    /// Lets the transmitters do all that is due at or before `now`.
    #[inline]
    pub fn advance(&mut self, now: Picos) {
        self.now = self.now.max(now);
        if self.now >= self.quiet_until {
            self.run_channels();
        }
    }

    /// Reads the word at a byte offset from the base address, after advancing to `now`.
    pub fn read(&mut self, now: Picos, offset: u32) -> u32 {
        self.advance(now);
        self.advance_receivers(now);
        if let Some(address) = self.ram_address(offset) {
            return if self.may_access_ram(address) { self.shared.ram[address] } else { 0 };
        }
        match self.role(offset) {
            Role::Absent => 0,
            Role::Fifo(channel) => self.fifo_address(channel).map_or(0, |at| self.shared.ram[at]),
            Role::Status(channel) => self.status(channel),
            Role::ReceiveStatus(index) => self.receive_status(index),
            Role::IntRaw => self.shared.int_raw,
            Role::IntStatus => self.shared.int_raw & self.int_enable,
            Role::IntEnable => self.int_enable,
            _ => self.registers[slot(offset)],
        }
    }

    /// Writes the word at a byte offset from the base address, after advancing to `now`.
    pub fn write(&mut self, now: Picos, offset: u32, value: u32) {
        self.advance(now);
        self.advance_receivers(now);
        if let Some(address) = self.ram_address(offset) {
            if self.may_access_ram(address) {
                self.shared.ram[address] = value;
            }
            return;
        }
        self.quiet_until = 0;
        match self.role(offset) {
            Role::Plain => self.registers[slot(offset)] = value,
            Role::Fifo(channel) => {
                if let Some(address) = self.fifo_address(channel) {
                    self.shared.ram[address] = value;
                }
            }
            Role::Setting(channel) => {
                self.registers[slot(offset)] = value;
                self.settings_written(channel);
            }
            Role::Control(channel) => self.write_control(channel, value),
            Role::ReceiveControl(index) => self.write_receive_control(index, slot(offset), value),
            Role::Limit(channel) => self.write_limit(channel, value),
            Role::IntEnable => self.int_enable = value,
            Role::IntClear => self.shared.int_raw &= !value | self.held_flags(),
            Role::System => {
                self.registers[slot(offset)] = value;
                self.system_changed();
            }
            Role::Absent | Role::ReadOnly | Role::WriteOnly => {}
            Role::Status(_) | Role::ReceiveStatus(_) | Role::IntRaw | Role::IntStatus => {}
        }
    }

    /// Whether the interrupt line is raised.
    #[inline]
    pub fn interrupt(&self) -> bool {
        self.shared.int_raw & self.int_enable != 0
    }

    /// The next time at which an interrupt flag may be raised: perhaps early, never late.
    ///
    /// Any write, to the RAM too, or change of an input may bring it forward, so ask again after one.
    pub fn next_event(&self) -> Option<Picos> {
        let sending = self.transmitters.iter().filter_map(|each| each.next_event(&self.shared.ram));
        let receiving = self.receivers.iter().map(Receiver::next_event);
        sending.chain(receiving.filter(|&at| at != Picos::MAX)).min()
    }

    /// The time before which a transmit channel's output does not change, unless it is written to.
    pub fn next_edge(&self, channel: usize) -> Option<Picos> {
        Some(self.transmitters.get(channel)?.quiet_until()).filter(|&at| at != Picos::MAX)
    }

    /// Hands over a transmit channel's level changes since the last call, oldest first.
    ///
    /// They pile up until they are taken. A channel that does not exist has none.
    pub fn take_edges(&mut self, channel: usize, sink: impl FnMut(Picos, bool)) {
        if let Some(transmitter) = self.transmitters.get_mut(channel) {
            transmitter.output.drain(sink);
        }
    }

    /// Whether a transmit channel's output is high. A channel that does not exist is low.
    pub fn level(&self, channel: usize) -> bool {
        self.transmitters.get(channel).is_some_and(|transmitter| transmitter.output.level())
    }

    /// What the program did that the manual forbids or leaves undefined, each thing once.
    pub fn violations(&self) -> &[String] {
        self.shared.violations.list()
    }

    fn run_channels(&mut self) {
        self.quiet_until = Picos::MAX;
        for transmitter in &mut self.transmitters {
            if transmitter.quiet_until() <= self.now {
                transmitter.advance(self.now, &mut self.shared);
            }
            self.quiet_until = self.quiet_until.min(transmitter.quiet_until());
        }
        self.check_starvation();
    }

    fn role(&mut self, offset: u32) -> Role {
        let role = self.roles.get(slot(offset)).filter(|_| offset.is_multiple_of(4));
        let role = role.copied().unwrap_or(Role::Absent);
        if role == Role::Absent {
            self.shared.violations.report(format_args!("has no word at offset {offset:#x}"));
        }
        role
    }

    fn ram_address(&self, offset: u32) -> Option<usize> {
        let address = slot(offset.checked_sub(self.layout.ram)?);
        (offset.is_multiple_of(4) && address < self.layout.ram_words()).then_some(address)
    }

    fn fifo_is_masked(&self) -> bool {
        bit(self.registers[slot(self.layout.system)], 0)
    }

    fn may_access_ram(&mut self, address: usize) -> bool {
        if !self.fifo_is_masked() {
            self.shared.violations.report(format_args!("RAM was accessed without apb_fifo_mask"));
        }
        self.fifo_is_masked() && self.is_free_of_dma(address)
    }

    /// The RAM word behind a channel's data register, which then moves on by one.
    fn fifo_address(&mut self, channel: usize) -> Option<usize> {
        if self.fifo_is_masked() {
            self.report(channel, "had its FIFO accessed with apb_fifo_mask set");
            return None;
        }
        let Some(address) = self.transmitters[channel].window().nth(self.fifo_positions[channel])
        else {
            self.transmitters[channel].raise_error(&mut self.shared);
            self.report(channel, "had its FIFO accessed beyond its window");
            return None;
        };
        self.fifo_positions[channel] += 1;
        self.is_free_of_dma(address).then_some(address % MAX_RAM_WORDS)
    }

    fn status(&self, channel: usize) -> u32 {
        let (transmitter, bits) = (&self.transmitters[channel], &self.layout.status_bits);
        field(transmitter.pointer() as u32, 0, bits.pointer_width) << bits.pointer
            | u32::from(transmitter.is_busy()) << bits.state
            | u32::from(transmitter.ran_off()) << bits.mem_empty
            | if self.layout.is_two_way() { self.receive_status(channel) } else { 0 }
    }
}
