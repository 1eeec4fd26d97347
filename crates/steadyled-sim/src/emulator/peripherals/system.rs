//! The CPU clock, and the peripherals' gates, resets and sources: the C3's SYSTEM, the C6's PCR.

mod esp32c3;
mod esp32c6;

use steadyled::Chip;
use steadyled_wave::Picos;

use super::registers::RegisterPage;
use crate::oscillators::{RC_FAST_PERIOD, XTAL_PERIOD};

/// LEDC's sources, by their number. The first is none.
pub(super) const LEDC_PERIODS: [Picos; 4] = [Picos::MAX, 12_500, RC_FAST_PERIOD, XTAL_PERIOD];

/// The peripherals whose gates and resets are modelled.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    Rmt,
    Spi,
    Dma,
    TimerGroup0,
    TimerGroup1,
    I2c,
    Ledc,
}

/// The state of a peripheral's clock gate and reset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Power {
    pub clocked: bool,
    pub in_reset: bool,
}

impl Power {
    pub fn is_on(self) -> bool {
        self.clocked && !self.in_reset
    }
}

/// The clocks that a chip chooses outside the peripherals. A stopped clock has 0 Hz.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Sources {
    pub rmt_hz: u32,
    pub spi_hz: u32,
    pub timer_periods: [Picos; 2],
    pub i2c_period: Picos,
    pub ledc_period: Picos,
    /// PARL_IO's gate and reset, and those of its transmitter.
    pub parl_io: (Power, ParlIoCore),
}

/// The clock and the reset of PARL_IO's transmitter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ParlIoCore {
    pub source_hz: u32,
    pub divider: u32,
    pub in_reset: bool,
}

/// How one chip lays this block out.
struct Table {
    /// As the bootloader leaves them: the CPU is on the PLL at 80 MHz.
    boot_values: &'static [(u32, u32)],
    /// By [`Unit`], the register and the bit number of its gate, and of its reset.
    gates: [[(u32, u32); 2]; 7],
    cycle: fn(&RegisterPage) -> Picos,
    sources: Option<fn(&RegisterPage) -> Sources>,
}

pub(in crate::emulator) struct System {
    table: &'static Table,
    registers: RegisterPage,
    cycle: Picos,
    /// A time, and the cycles that had passed by then.
    counted: (Picos, u64),
}

impl System {
    pub(super) fn new(chip: Chip) -> Self {
        let table = match chip {
            Chip::Esp32c3 => &esp32c3::TABLE,
            Chip::Esp32c6 => &esp32c6::TABLE,
            other => unreachable!("the loader refuses programs for the {other}"),
        };
        let registers = RegisterPage::new(table.boot_values);
        Self { table, cycle: (table.cycle)(&registers), registers, counted: (0, 0) }
    }

    pub(super) fn read(&self, offset: u32) -> u32 {
        self.registers[offset]
    }

    pub(super) fn write(&mut self, now: Picos, offset: u32, value: u32) {
        self.registers[offset] = value;
        let cycle = (self.table.cycle)(&self.registers);
        if cycle != self.cycle {
            self.counted = (now, self.cycles(now));
            self.cycle = cycle;
        }
    }

    /// The length of a CPU cycle.
    pub fn cycle(&self) -> Picos {
        self.cycle
    }

    pub fn cycles(&self, now: Picos) -> u64 {
        self.counted.1 + (now - self.counted.0) / self.cycle
    }

    pub(super) fn power(&self, unit: Unit) -> Power {
        let [clocked, in_reset] =
            self.table.gates[unit as usize].map(|(offset, bit)| self.registers.bit(offset, bit));
        Power { clocked, in_reset }
    }

    pub(super) fn sources(&self) -> Option<Sources> {
        self.table.sources.map(|sources| sources(&self.registers))
    }
}
