//! The i8080 output of the ESP32-S3's LCD_CAM.

use super::shifter::{BusQuirks, Clock, Format, ParallelBus, Shifter};
use crate::oscillators::XTAL_HZ;
use crate::registers::{Bits, Registers};

/// What `out_peri_sel` calls it.
const PERIPHERAL: u32 = 5;
/// None, the crystal, half the PLL, and PLL_F160M.
const SOURCES_HZ: [u32; 4] = [0, XTAL_HZ, 240_000_000, 160_000_000];

pub const PIXEL_DIVIDER: Bits = (0x00, 0x3f);
const UNDIVIDED_PIXELS: Bits = (0x00, 1 << 6);
pub const DIVIDER: Bits = (0x00, 0xff << 9);
const NUMERATOR: Bits = (0x00, 0x3f << 17);
const DENOMINATOR: Bits = (0x00, 0x3f << 23);
pub const SOURCE: Bits = (0x00, 3 << 29);
const CONVERTS: Bits = (0x10, 1 << 31);
const USER: u32 = 0x14;
const CYCLES: Bits = (USER, 0x1fff);
pub const CONTINUOUS: Bits = (USER, 1 << 13);
const SWAPS_PAIRS: Bits = (USER, 1 << 19);
pub const UPDATE: Bits = (USER, 1 << 20);
const MIRRORS_BITS: Bits = (USER, 1 << 21);
const SWAPS_BYTES: Bits = (USER, 1 << 22);
pub const TWO_BYTES: Bits = (USER, 1 << 23);
pub const DATA_PHASE: Bits = (USER, 1 << 24);
pub const DUMMY_PHASE: Bits = (USER, 1 << 25);
const COMMAND_PHASE: Bits = (USER, 1 << 26);
pub const START: Bits = (USER, 1 << 27);
pub const RESET: Bits = (USER, 1 << 28);
pub const DUMMY_CYCLES: Bits = (USER, 3 << 29);
pub const FIFO_RESET: Bits = (0x18, 1 << 27);
const RGB_MODE: Bits = (0x1c, 1 << 31);
pub const INT_ENABLE: u32 = 0x64;
const INT_RAW: u32 = 0x68;
const INT_STATUS: u32 = 0x6c;
pub const INT_CLEAR: u32 = 0x70;
pub const DONE: u32 = 1 << 1;

/// The ESP32-S3's LCD_CAM.
#[derive(Clone, Debug)]
pub struct LcdCamModel {
    registers: Registers,
    shifter: Shifter,
    /// `lcd_user`, as of the last `lcd_update`.
    latched: u32,
}

impl LcdCamModel {
    /// The peripheral at time 0, after power-on.
    pub fn new(quirks: BusQuirks) -> Self {
        let shifter = Shifter::new("LCD_CAM", PERIPHERAL, quirks.holds_last_unit);
        Self { registers: Registers::new(&[(FIFO_RESET.0, 0x22)]), shifter, latched: 0 }
    }

    fn clock(&self) -> Clock {
        let field = |bits| self.registers.field(bits);
        let whole = if field(DIVIDER) == 0 { 256 } else { field(DIVIDER).max(2) };
        let then = if field(UNDIVIDED_PIXELS) == 1 { 1 } else { field(PIXEL_DIVIDER) + 1 };
        let divider = [whole, field(NUMERATOR), field(DENOMINATOR)];
        Clock::fractional(SOURCES_HZ[field(SOURCE) as usize], divider, then)
    }

    fn start(&mut self) {
        let has = |bits| self.registers.has(bits);
        let unit_bytes = 1 + u32::from(has(TWO_BYTES));
        let hz = self.shifter.hz();
        self.shifter.check([
            (
                self.latched != self.registers.get(USER),
                "was started with settings that lcd_update has not latched",
            ),
            (hz == 0, "was started with its clock off"),
            (hz * u64::from(unit_bytes) >= 80_000_000, "was started faster than DMA can feed it"),
            (!has(UNDIVIDED_PIXELS) && !has(PIXEL_DIVIDER), "was started with lcd_clkcnt_n at 0"),
            (has(TWO_BYTES) && has(SWAPS_PAIRS), "was started with 16 lines and lcd_8bits_order"),
            (
                [RGB_MODE, CONVERTS, COMMAND_PHASE, MIRRORS_BITS, SWAPS_BYTES].into_iter().any(has),
                "was started in a mode that is not modelled",
            ),
        ]);
        let order: &[u32] = if has(SWAPS_PAIRS) && !has(TWO_BYTES) { &[1, 0] } else { &[0] };
        let bytes = match (has(DATA_PHASE), has(CONTINUOUS)) {
            (false, _) => Some(0),
            (true, false) => Some((self.registers.field(CYCLES) + 1) * unit_bytes),
            (true, true) => None,
        };
        self.shifter.start(Format { width: 8 * unit_bytes, order }, bytes);
        if has(DUMMY_PHASE) {
            self.shifter.delay(self.registers.field(DUMMY_CYCLES) + 1);
        }
    }
}

impl ParallelBus for LcdCamModel {
    fn read(&self, offset: u32) -> u32 {
        match offset {
            USER if self.shifter.is_busy() => self.registers.get(USER) | START.1,
            INT_RAW => u32::from(self.shifter.ended) * DONE,
            INT_STATUS => self.read(INT_RAW) & self.registers.get(INT_ENABLE),
            _ => self.registers.get(offset),
        }
    }

    fn write(&mut self, offset: u32, value: u32) {
        if offset == INT_CLEAR {
            self.shifter.ended &= value & DONE == 0;
            return;
        }
        self.registers.set(offset, value);
        let [resets_fifo, resets, updates, starts] =
            [FIFO_RESET, RESET, UPDATE, START].map(|command| self.registers.take(command));
        self.shifter.set_clock(self.clock());
        self.shifter.check([
            (resets_fifo && self.shifter.is_busy(), "had its FIFO reset during a transfer"),
            ((resets || resets_fifo) && self.shifter.hz() == 0, "was reset with its clock off"),
        ]);
        if updates {
            self.latched = self.registers.get(USER);
        }
        if resets || offset == USER && !starts {
            self.shifter.stop();
        } else if starts && !self.shifter.is_busy() {
            self.start();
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
