//! A timer group: one 54-bit timer with an alarm, and the slow clocks' calibration.

use steadyled_wave::Picos;

use super::registers::RegisterPage;
use super::rtc::SLOW_CLOCK_HZ;
use crate::emulator::layout::Layout;
use crate::oscillators::{XTAL_HZ, XTAL_PERIOD};

const CONFIG: u32 = 0x00;
const LOW: u32 = 0x04;
const HIGH: u32 = 0x08;
const UPDATE: u32 = 0x0c;
const ALARM_LOW: u32 = 0x10;
const ALARM_HIGH: u32 = 0x14;
const LOAD_LOW: u32 = 0x18;
const LOAD_HIGH: u32 = 0x1c;
const LOAD: u32 = 0x20;
const WDT_CONFIG: u32 = 0x48;
const CALI_CONFIG: u32 = 0x68;
const CALI_RESULT: u32 = 0x6c;
const INT_ENA: u32 = 0x70;
const INT_RAW: u32 = 0x74;
const INT_ST: u32 = 0x78;
const INT_CLR: u32 = 0x7c;

const USE_XTAL_BIT: u32 = 9;
const ALARM_BIT: u32 = 10;
const DIVIDER_RESET: u32 = 1 << 12;
const AUTORELOAD_BIT: u32 = 29;
const INCREASE_BIT: u32 = 30;
const ENABLE_BIT: u32 = 31;
const CALI_READY: u32 = 1 << 15;
const COUNT_MASK: u64 = (1 << 54) - 1;

pub(super) struct TimerGroup {
    registers: RegisterPage,
    /// The count at `counted_at`, which is the time of a tick.
    count: u64,
    counted_at: Picos,
    rc_fast_hz: u64,
    /// The period of the clock, on a chip that chooses it outside the group.
    source: Option<Picos>,
}

impl TimerGroup {
    pub fn new(layout: &Layout) -> Self {
        let values = [(CONFIG, 0x6000_2000), (CALI_CONFIG, 0x0001_3000 | CALI_READY)];
        Self {
            registers: RegisterPage::new(&values),
            count: 0,
            counted_at: 0,
            rc_fast_hz: layout.calibrated_rc_fast_hz,
            source: None,
        }
    }

    pub fn set_source(&mut self, now: Picos, period: Picos) {
        self.count_up_to(now);
        self.source = Some(period);
    }

    pub fn read(&self, offset: u32) -> u32 {
        if offset == INT_ST { self.interrupt().into() } else { self.registers[offset] }
    }

    pub fn write(&mut self, now: Picos, offset: u32, value: u32) {
        self.count_up_to(now);
        match offset {
            CONFIG => self.registers[CONFIG] = value & !DIVIDER_RESET,
            UPDATE => {
                (self.registers[LOW], self.registers[HIGH]) =
                    (self.count as u32, (self.count >> 32) as u32)
            }
            LOAD => self.reload(),
            INT_CLR => self.registers[INT_RAW] &= !value,
            CALI_CONFIG => {
                // Crystal cycles in the asked number of slow cycles, ready at once.
                let hertz =
                    [SLOW_CLOCK_HZ, self.rc_fast_hz, 32_768, 32_768][value as usize >> 13 & 3];
                let cycles = u64::from(value >> 16 & 0x7fff) * u64::from(XTAL_HZ) / hertz;
                self.registers[CALI_RESULT] = (cycles as u32) << 7 | 1;
                self.registers[CALI_CONFIG] = value | CALI_READY;
            }
            LOW | HIGH | INT_RAW | CALI_RESULT => {}
            _ => self.registers[offset] = value,
        }
    }

    /// Fires the alarm if it is due, and gives its time otherwise.
    pub fn advance(&mut self, now: Picos) -> Picos {
        if !self.registers.bit(CONFIG, ALARM_BIT) || !self.registers.bit(CONFIG, ENABLE_BIT) {
            return Picos::MAX;
        }
        let alarm = self.registers.pair(ALARM_LOW, ALARM_HIGH) & COUNT_MASK;
        // An alarm that the count has passed fires at once.
        let ticks = if self.counts_up() {
            alarm.saturating_sub(self.count)
        } else {
            self.count.saturating_sub(alarm)
        };
        let due = self.counted_at.saturating_add(ticks.saturating_mul(self.tick()));
        if due > now {
            return due;
        }
        self.count_up_to(due);
        self.registers[INT_RAW] |= 1;
        self.registers[CONFIG] &= !(1 << ALARM_BIT);
        if self.registers.bit(CONFIG, AUTORELOAD_BIT) {
            self.reload();
        }
        Picos::MAX
    }

    pub fn interrupt(&self) -> bool {
        self.registers[INT_RAW] & self.registers[INT_ENA] & 1 != 0
    }

    pub fn watchdog_enabled(&self) -> bool {
        self.registers.bit(WDT_CONFIG, ENABLE_BIT)
    }

    fn reload(&mut self) {
        self.count = self.registers.pair(LOAD_LOW, LOAD_HIGH) & COUNT_MASK;
    }

    fn count_up_to(&mut self, now: Picos) {
        if !self.registers.bit(CONFIG, ENABLE_BIT) {
            self.counted_at = now;
        }
        let ticks = (now - self.counted_at) / self.tick();
        self.counted_at += ticks * self.tick();
        let step = if self.counts_up() { ticks } else { ticks.wrapping_neg() };
        self.count = self.count.wrapping_add(step) & COUNT_MASK;
    }

    fn counts_up(&self) -> bool {
        self.registers.bit(CONFIG, INCREASE_BIT)
    }

    fn tick(&self) -> Picos {
        let own = if self.registers.bit(CONFIG, USE_XTAL_BIT) { XTAL_PERIOD } else { 12_500 };
        self.source.unwrap_or(own).saturating_mul(match self.registers[CONFIG] >> 13 & 0xffff {
            0 => 0x1_0000,
            1 => 2,
            divider => Picos::from(divider),
        })
    }
}
