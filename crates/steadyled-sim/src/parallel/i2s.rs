//! The ESP32's I2S1 as an LCD's master.

use super::shifter::{BusQuirks, Clock, Format, ParallelBus, Shifter};
use crate::registers::{Bits, Registers};

const PLL_HZ: u32 = 160_000_000;

pub const RESET: Bits = (0x08, 1);
pub const FIFO_RESET: Bits = (0x08, 1 << 2);
pub const START: Bits = (0x08, 1 << 4);
const SLAVE: Bits = (0x08, 1 << 6);
const INT_RAW: u32 = 0x0c;
const INT_STATUS: u32 = 0x10;
pub const INT_ENABLE: u32 = 0x14;
pub const INT_CLEAR: u32 = 0x18;
pub const FIFO_EMPTY: u32 = 1 << 5;
const BY_DMA: Bits = (0x20, 1 << 12);
pub const FIFO_MODE: Bits = (0x20, 7 << 13);
pub const CHANNEL_MODE: Bits = (0x2c, 7);
const PCM_BYPASS: Bits = (0xa0, 1 << 3);
pub const STOPS_WHEN_EMPTY: Bits = (0xa0, 1 << 8);
const DOUBLES_DATA: Bits = (0xa8, 1 << 2);
pub const LCD_MODE: Bits = (0xa8, 1 << 5);
pub const DIVIDER: Bits = (0xac, 0xff);
pub const NUMERATOR: Bits = (0xac, 0x3f << 8);
pub const DENOMINATOR: Bits = (0xac, 0x3f << 14);
const AUDIO_PLL: Bits = (0xac, 1 << 21);
pub const BIT_DIVIDER: Bits = (0xb0, 0x3f);
pub const BITS: Bits = (0xb0, 0x3f << 12);
const STATE: u32 = 0xbc;

const RESET_VALUES: &[(u32, u32)] =
    &[(0x08, 0x3_0300), (0x20, 0x1820), (0xa0, 0x89), (0xac, 4), (0xb0, 0x41_0186)];

/// The ESP32's I2S1. Its DMA's registers are in the same block: give each write to both models.
#[derive(Clone, Debug)]
pub struct I2sModel {
    registers: Registers,
    shifter: Shifter,
}

impl I2sModel {
    /// The peripheral at time 0, after power-on.
    pub fn new(quirks: BusQuirks) -> Self {
        let shifter = Shifter::new("I2S", 0, quirks.holds_last_unit);
        Self { registers: Registers::new(RESET_VALUES), shifter }
    }

    fn clock(&self) -> Clock {
        let field = |bits| self.registers.field(bits);
        // A unit takes a cycle of BCK for each of its bytes.
        let then = field(BIT_DIVIDER) * (field(BITS) / 8);
        Clock::fractional(PLL_HZ, [DIVIDER, NUMERATOR, DENOMINATOR].map(field), then)
    }

    fn start(&mut self) {
        let (has, field) = (|bits| self.registers.has(bits), |bits| self.registers.field(bits));
        let modelled = [LCD_MODE, BY_DMA, PCM_BYPASS, STOPS_WHEN_EMPTY].into_iter().all(has)
            && ![SLAVE, DOUBLES_DATA, AUDIO_PLL].into_iter().any(has)
            && [FIFO_MODE, CHANNEL_MODE].map(field) == [1, 1]
            && matches!(field(BITS), 8 | 16);
        self.shifter.check([
            (!modelled, "was started in a mode that is not modelled"),
            (field(DIVIDER).min(field(BIT_DIVIDER)) < 2, "was started with a divider under 2"),
            (has(RESET) || has(FIFO_RESET), "was started while it was in reset"),
            (!self.shifter.has_data, "was started with an empty FIFO"),
        ]);
        // A word's high half goes first.
        let format = match field(BITS) {
            8 => Format { width: 8, order: &[2, 3, 0, 1] },
            _ => Format { width: 16, order: &[1, 0] },
        };
        self.shifter.start(format, None);
    }
}

impl ParallelBus for I2sModel {
    fn read(&self, offset: u32) -> u32 {
        match offset {
            STATE => 0b110 | u32::from(!self.shifter.is_busy()),
            INT_RAW => u32::from(self.shifter.ended) * FIFO_EMPTY,
            INT_STATUS => self.read(INT_RAW) & self.registers.get(INT_ENABLE),
            _ => self.registers.get(offset),
        }
    }

    fn write(&mut self, offset: u32, value: u32) {
        if offset == INT_CLEAR {
            self.shifter.ended &= value & FIFO_EMPTY == 0;
            return;
        }
        let was_started = self.registers.has(START);
        self.registers.set(offset, value);
        self.shifter.set_clock(self.clock());
        let loses_data = self.registers.has(FIFO_RESET) && self.shifter.is_busy();
        self.shifter.check([(loses_data, "had its FIFO reset during a transfer")]);
        if self.registers.has(START) && !was_started {
            self.start();
        } else if !self.registers.has(START) || self.registers.has(RESET) {
            self.shifter.stop();
        }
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
