//! The transmitter of PARL_IO.

use steadyled::Chip;

use super::{
    parl_io_layout::Layout,
    shifter::{BusQuirks, Clock, Format, ParallelBus, Shifter},
};
use crate::registers::Registers;

/// What `out_peri_sel` calls it.
const PERIPHERAL: u32 = 9;
const FASTEST_HZ: u64 = 40_000_000;

/// Masks in the interrupt registers.
const FIFO_EMPTY: u32 = 1;
pub const EOF: u32 = 1 << 2;

/// The PARL_IO of one chip. Its clock and its core's reset are set outside it, in PCR.
#[derive(Clone, Debug)]
pub struct ParlIoModel {
    pub(crate) layout: &'static Layout,
    registers: Registers,
    shifter: Shifter,
    quirks: BusQuirks,
    core_in_reset: bool,
    /// Whether it has begun a frame since the core's reset.
    used: bool,
}

impl ParlIoModel {
    /// The peripheral at time 0, after power-on and with no clock, if the chip's has a model.
    pub fn new(chip: Chip, quirks: BusQuirks) -> Option<Self> {
        let layout = Layout::of(chip)?;
        let registers = Registers::new(layout.reset_values);
        let shifter = Shifter::new("PARL_IO", PERIPHERAL, false);
        Some(Self { layout, registers, shifter, quirks, core_in_reset: false, used: false })
    }

    /// A peripheral reset. The clock, the edges and the violations stay.
    pub fn reset(&mut self) {
        (self.registers, self.used) = (Registers::new(self.layout.reset_values), false);
        self.shifter.stop();
        self.shifter.set_idle(0);
        self.clear_flags(!0);
    }

    /// Sets the core's clock. A stopped one has 0 Hz.
    pub fn set_clock(&mut self, source_hz: u32, divider: u32) {
        self.shifter.set_clock(Clock { source_hz, divisor: divider, fraction: 1 });
        self.start_if_asked();
    }

    /// Holds the core in reset, or lets it go.
    pub fn set_core_reset(&mut self, held: bool) {
        self.core_in_reset = held;
        if held {
            self.used = false;
            self.shifter.stop();
        }
        self.start_if_asked();
    }

    /// Whether the receiver was started. It is not modelled.
    pub fn asked_to_receive(&self) -> bool {
        self.registers.has(self.layout.rx_start)
    }

    fn start_if_asked(&mut self) {
        let (layout, registers) = (self.layout, &self.registers);
        if self.used || self.core_in_reset || self.shifter.hz() == 0 || !registers.has(layout.start)
        {
            return;
        }
        let known_width = layout.widths.get(registers.field(layout.width) as usize);
        let width = *known_width.unwrap_or(&1);
        let units = (8 / width as usize).max(1);
        let order: &[u32] = if registers.has(layout.unpack_order) != self.quirks.unpacks_as_esp_idf
        {
            &[0, 1, 2, 3, 4, 5, 6, 7][..units]
        } else {
            &[7, 6, 5, 4, 3, 2, 1, 0][8 - units..]
        };
        let bits = registers.field(layout.length) * layout.length_unit;
        self.shifter.check([
            (known_width.is_none(), "was started with a width that it does not have"),
            (self.shifter.hz() > FASTEST_HZ, "was started with a clock of over 40 MHz"),
            (bits == 0 || !bits.is_multiple_of(width), "was started with no whole unit to end on"),
            (registers.has(layout.fifo_reset), "was started with its FIFO in reset"),
            (
                registers.has(layout.unmodelled) || !bits.is_multiple_of(8),
                "was started in a mode that is not modelled",
            ),
        ]);
        self.used = true;
        self.shifter.start(Format { width, order }, Some(bits / 8));
    }

    /// What must not change during a transfer.
    fn settings(&self) -> [u32; 3] {
        let layout = self.layout;
        [layout.length, layout.width, layout.fifo_reset].map(|bits| self.registers.field(bits))
    }

    fn flags(&self) -> u32 {
        u32::from(self.shifter.starved) * FIFO_EMPTY + u32::from(self.shifter.ended) * EOF
    }

    fn clear_flags(&mut self, mask: u32) {
        self.shifter.starved &= mask & FIFO_EMPTY == 0;
        self.shifter.ended &= mask & EOF == 0;
    }
}

impl ParallelBus for ParlIoModel {
    fn read(&self, offset: u32) -> u32 {
        let [enable, raw, status, _] = self.layout.interrupts();
        match offset {
            _ if offset == self.layout.status => u32::from(self.shifter.has_data) << 31,
            _ if offset == raw => self.flags(),
            _ if offset == status => self.flags() & self.registers.get(enable),
            _ => self.registers.get(offset),
        }
    }

    fn write(&mut self, offset: u32, value: u32) {
        let [.., clear] = self.layout.interrupts();
        if offset == clear {
            return self.clear_flags(value);
        }
        let (was_started, before) = (self.registers.has(self.layout.start), self.settings());
        self.registers.set(offset, value);
        let is_started = self.registers.has(self.layout.start);
        self.shifter.check([
            (
                is_started && !was_started && self.used,
                "was started again without a reset of its core",
            ),
            (before != self.settings() && self.shifter.is_busy(), "was set up during a transfer"),
        ]);
        if !is_started {
            self.shifter.stop();
        }
        self.shifter.set_idle(self.registers.field(self.layout.idle_value) as u16);
        self.start_if_asked();
    }

    fn interrupt(&self) -> bool {
        let [.., status, _] = self.layout.interrupts();
        self.read(status) != 0
    }

    fn shifter(&self) -> &Shifter {
        &self.shifter
    }

    fn shifter_mut(&mut self) -> &mut Shifter {
        &mut self.shifter
    }
}
