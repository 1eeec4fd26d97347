//! The transmitter of the ESP32-C6's PARL_IO.

use super::shifter::{BusQuirks, Clock, Format, ParallelBus, Shifter};
use crate::registers::{Bits, Registers};

/// What `out_peri_sel` calls it.
pub const PERIPHERAL: u32 = 9;
pub const PLL_HZ: u32 = 240_000_000;
const FASTEST_HZ: u64 = 40_000_000;

const RX_START: Bits = (0x00, 1 << 1);
pub const BYTES: Bits = (0x08, 0xffff << 2);
pub const START: Bits = (0x08, 1 << 19);
const VALID_SIGNAL: Bits = (0x08, 1 << 20);
const UNPACK_ORDER: Bits = (0x08, 1 << 26);
pub const WIDTH: Bits = (0x08, 7 << 27);
const FIFO_RESET: Bits = (0x08, 1 << 30);
const IDLE_VALUE: Bits = (0x0c, 0xffff << 16);
const STATUS: u32 = 0x10;
pub const INT_ENABLE: u32 = 0x14;
const INT_RAW: u32 = 0x18;
const INT_STATUS: u32 = 0x1c;
pub const INT_CLEAR: u32 = 0x20;
const FIFO_EMPTY: u32 = 1;
pub const EOF: u32 = 1 << 2;

/// The ESP32-C6's PARL_IO. Its clock and its core's reset are set outside it, in PCR.
#[derive(Clone, Debug)]
pub struct ParlIoModel {
    registers: Registers,
    shifter: Shifter,
    quirks: BusQuirks,
    core_in_reset: bool,
    /// Whether it has begun a frame since the core's reset.
    used: bool,
}

impl ParlIoModel {
    /// The peripheral at time 0, after power-on, with no clock.
    pub fn new(quirks: BusQuirks) -> Self {
        let (registers, shifter) =
            (Registers::new(&[]), Shifter::new("PARL_IO", PERIPHERAL, false));
        Self { registers, shifter, quirks, core_in_reset: false, used: false }
    }

    /// A peripheral reset. The clock, the edges and the violations stay.
    pub fn reset(&mut self) {
        (self.registers, self.used) = (Registers::new(&[]), false);
        self.shifter.stop();
        self.shifter.set_idle(0);
        self.write(INT_CLEAR, !0);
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
        self.registers.has(RX_START)
    }

    fn start_if_asked(&mut self) {
        if self.used || self.core_in_reset || self.shifter.hz() == 0 || !self.registers.has(START) {
            return;
        }
        let low_first = self.registers.has(UNPACK_ORDER) != self.quirks.unpacks_as_esp_idf;
        let width = 16 >> self.registers.field(WIDTH).min(4);
        let units = (8 / width as usize).max(1);
        let order: &[u32] = if low_first {
            &[0, 1, 2, 3, 4, 5, 6, 7][..units]
        } else {
            &[7, 6, 5, 4, 3, 2, 1, 0][8 - units..]
        };
        let bytes = self.registers.field(BYTES);
        self.shifter.check([
            (self.registers.field(WIDTH) > 4, "was started with a width that it does not have"),
            (self.shifter.hz() > FASTEST_HZ, "was started with a clock of over 40 MHz"),
            (
                bytes == 0 || width == 16 && bytes % 2 == 1,
                "was started with no whole unit to end on",
            ),
            (self.registers.has(FIFO_RESET), "was started with its FIFO in reset"),
            (
                self.registers.has(VALID_SIGNAL),
                "was started with the valid signal, which is not modelled",
            ),
        ]);
        self.used = true;
        self.shifter.start(Format { width, order }, Some(bytes));
    }
}

impl ParallelBus for ParlIoModel {
    fn read(&self, offset: u32) -> u32 {
        match offset {
            STATUS => u32::from(self.shifter.has_data) << 31,
            INT_RAW => {
                u32::from(self.shifter.starved) * FIFO_EMPTY + u32::from(self.shifter.ended) * EOF
            }
            INT_STATUS => self.read(INT_RAW) & self.registers.get(INT_ENABLE),
            _ => self.registers.get(offset),
        }
    }

    fn write(&mut self, offset: u32, value: u32) {
        if offset == INT_CLEAR {
            self.shifter.starved &= value & FIFO_EMPTY == 0;
            self.shifter.ended &= value & EOF == 0;
            return;
        }
        let before = self.registers.get(START.0);
        self.registers.set(offset, value);
        let (changed, starts) = (before ^ self.registers.get(START.0), self.registers.has(START));
        self.shifter.check([
            (
                changed & START.1 != 0 && starts && self.used,
                "was started again without a reset of its core",
            ),
            (changed & !START.1 != 0 && self.shifter.is_busy(), "was set up during a transfer"),
        ]);
        if !starts {
            self.shifter.stop();
        }
        self.shifter.set_idle(self.registers.field(IDLE_VALUE) as u16);
        self.start_if_asked();
    }

    fn interrupt(&self) -> bool {
        self.read(INT_STATUS) != 0
    }

    fn shifter(&self) -> &Shifter {
        &self.shifter
    }

    fn shifter_mut(&mut self) -> &mut Shifter {
        &mut self.shifter
    }
}
