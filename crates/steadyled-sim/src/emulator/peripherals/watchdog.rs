//! The RTC watchdog, whose registers are alike on both chips.

use steadyled_wave::{Picos, SECOND};

use super::rtc::SLOW_CLOCK_HZ;

const CONFIG: usize = 0;
const FIRST_HOLD: usize = 1;
const FEED: usize = 5;
const PROTECT: usize = 6;

const KEY: u32 = 0x50d8_3aa1;
const ENABLE: u32 = 1 << 31;
const FEED_BIT: u32 = 1 << 31;
const INTERRUPT: u32 = 1;
/// Of the CPU, of the digital system, or of the RTC too.
const RESETS: std::ops::RangeInclusive<u32> = 2..=4;

pub(super) struct Watchdog {
    registers: [u32; 7],
    fed_at: Picos,
    /// When it resets the chip, unless it is fed.
    pub bite: Option<Picos>,
}

impl Watchdog {
    pub fn new() -> Self {
        Self { registers: [0, 200_000, 80_000, 0xfff, 0xfff, 0, KEY], fed_at: 0, bite: None }
    }

    pub fn read(&self, offset: u32) -> u32 {
        self.registers[offset as usize / 4]
    }

    pub fn write(&mut self, now: Picos, offset: u32, value: u32) {
        let register = offset as usize / 4;
        if register != PROTECT && self.registers[PROTECT] != KEY {
            return;
        }
        if !self.is_on() || register == FEED && value & FEED_BIT != 0 {
            self.fed_at = now;
        }
        if register != FEED {
            self.registers[register] = value;
        }
        let resetting = self.actions().position(|action| RESETS.contains(&action));
        self.bite = resetting.map(|last| {
            // With the eFuses at zero, the first stage lasts twice its register's count.
            let holds = &self.registers[FIRST_HOLD..][..=last];
            let ticks: u64 = holds.iter().chain(&holds[..1]).map(|&hold| u64::from(hold)).sum();
            self.fed_at + ticks * (SECOND / SLOW_CLOCK_HZ)
        });
    }

    pub fn missing(&self) -> Option<&'static str> {
        self.actions().any(|action| action == INTERRUPT).then_some("the RTC watchdog's interrupt")
    }

    fn is_on(&self) -> bool {
        self.registers[CONFIG] & ENABLE != 0
    }

    /// What happens at the end of each stage.
    fn actions(&self) -> impl Iterator<Item = u32> {
        let stages = if self.is_on() { 4 } else { 0 };
        (0..stages).map(|stage| self.registers[CONFIG] >> (28 - 3 * stage) & 7)
    }
}
