//! The system timer: two 52-bit counters at 16 MHz, and three alarms.

use steadyled_wave::Picos;

use super::registers::RegisterPage;

const CONF: u32 = 0x00;
const UNIT_OP: u32 = 0x04;
const UNIT_LOAD_HIGH: u32 = 0x0c;
const TARGET_HIGH: u32 = 0x1c;
const TARGET_CONF: u32 = 0x34;
const UNIT_VALUE_HIGH: u32 = 0x40;
const COMP_LOAD: u32 = 0x50;
const UNIT_LOAD: u32 = 0x5c;
const INT_ENA: u32 = 0x64;
const INT_RAW: u32 = 0x68;
const INT_CLR: u32 = 0x6c;
const INT_ST: u32 = 0x70;

const VALUE_VALID: u32 = 1 << 29;
const UPDATE: u32 = 1 << 30;
const PERIOD_MODE_BIT: u32 = 30;
const TICK: Picos = 62_500;
const COUNT_MASK: u64 = (1 << 52) - 1;

#[derive(Clone, Copy, Default)]
struct Alarm {
    target: u64,
    period: u64,
    /// The count at which it fires next.
    due: Option<u64>,
}

pub(in crate::emulator) struct Systimer {
    registers: RegisterPage,
    /// For each counter, a tick since time 0 and its count then.
    counted: [(u64, u64); 2],
    alarms: [Alarm; 3],
}

impl Systimer {
    pub(super) fn new() -> Self {
        let values = [(CONF, 0x4600_0000), (UNIT_OP, VALUE_VALID), (UNIT_OP + 4, VALUE_VALID)];
        Self {
            registers: RegisterPage::new(&values),
            counted: [(0, 0); 2],
            alarms: Default::default(),
        }
    }

    /// The counter that this write latches, and the offset of its high word. The low word follows.
    pub fn latched_by(offset: u32, value: u32) -> Option<(u32, u32)> {
        let unit = offset.wrapping_sub(UNIT_OP) / 4;
        (unit < 2 && value & UPDATE != 0).then(|| (unit, UNIT_VALUE_HIGH + 8 * unit))
    }

    pub fn count(&self, unit: u32, now: Picos) -> u64 {
        let (tick, count) = self.counted[unit as usize];
        (count + if self.is_running(unit) { now / TICK - tick } else { 0 }) & COUNT_MASK
    }

    pub(super) fn read(&self, offset: u32) -> u32 {
        if offset == INT_ST { self.interrupts() } else { self.registers[offset] }
    }

    pub(super) fn write(&mut self, now: Picos, offset: u32, value: u32) {
        if let Some((unit, high)) = Self::latched_by(offset, value) {
            let count = self.count(unit, now);
            (self.registers[high], self.registers[high + 4]) = ((count >> 32) as u32, count as u32);
            return;
        }
        match offset {
            CONF => {
                self.counted = [0, 1].map(|unit| (now / TICK, self.count(unit, now)));
                let changed = std::mem::replace(&mut self.registers[CONF], value) ^ value;
                (0..3).filter(|n| changed >> (24 - n) & 1 != 0).for_each(|n| self.arm(n, now));
            }
            TARGET_CONF..UNIT_VALUE_HIGH => {
                let changed = std::mem::replace(&mut self.registers[offset], value) ^ value;
                if changed >> PERIOD_MODE_BIT & 1 != 0 {
                    let n = (offset - TARGET_CONF) / 4;
                    // Leaving period mode does not bring an old target back.
                    self.alarms[n as usize].due = None;
                    if self.is_periodic(n) {
                        self.arm(n, now);
                    }
                }
            }
            COMP_LOAD..UNIT_LOAD if value & 1 != 0 => {
                let n = (offset - COMP_LOAD) / 4;
                let (alarm, high) = (&mut self.alarms[n as usize], TARGET_HIGH + 8 * n);
                alarm.target = self.registers.pair(high + 4, high) & COUNT_MASK;
                alarm.period = (self.registers[TARGET_CONF + 4 * n] & 0x3ff_ffff).into();
                self.arm(n, now);
            }
            UNIT_LOAD..INT_ENA if value & 1 != 0 => {
                let unit = (offset - UNIT_LOAD) / 4;
                let high = UNIT_LOAD_HIGH + 8 * unit;
                self.counted[unit as usize] =
                    (now / TICK, self.registers.pair(high + 4, high) & COUNT_MASK);
            }
            INT_CLR => self.registers[INT_RAW] &= !value,
            UNIT_OP..UNIT_LOAD_HIGH | UNIT_VALUE_HIGH..INT_ENA | INT_RAW => {}
            _ => self.registers[offset] = value,
        }
    }

    /// Fires the alarms that are due, and gives the time of the next.
    pub(super) fn advance(&mut self, now: Picos) -> Picos {
        let mut next = Picos::MAX;
        for n in 0..3 {
            let Alarm { period, due: Some(due), .. } = self.alarms[n as usize] else { continue };
            let (unit, mut due) = (self.unit_of(n), Some(due));
            let count = self.count(unit, now);
            if let Some(passed) = due.filter(|&due| due <= count) {
                self.registers[INT_RAW] |= 1 << n;
                due = (self.is_periodic(n) && period > 0)
                    .then(|| count + period - (count - passed) % period);
                self.alarms[n as usize].due = due;
            }
            if let Some(due) = due.filter(|_| self.is_running(unit)) {
                next = next.min((now / TICK + due - count).saturating_mul(TICK));
            }
        }
        next
    }

    /// One bit for each alarm.
    pub(super) fn interrupts(&self) -> u32 {
        self.registers[INT_RAW] & self.registers[INT_ENA] & 7
    }

    fn arm(&mut self, n: u32, now: Picos) {
        let Alarm { target, period, .. } = self.alarms[n as usize];
        let due =
            if self.is_periodic(n) { self.count(self.unit_of(n), now) + period } else { target };
        self.alarms[n as usize].due = self.registers.bit(CONF, 24 - n).then_some(due);
    }

    fn is_running(&self, unit: u32) -> bool {
        self.registers.bit(CONF, 30 - unit)
    }

    fn is_periodic(&self, n: u32) -> bool {
        self.registers.bit(TARGET_CONF + 4 * n, PERIOD_MODE_BIT)
    }

    fn unit_of(&self, n: u32) -> u32 {
        self.registers[TARGET_CONF + 4 * n] >> 31
    }
}
