//! The low-power blocks: the RTC timer, the software reset, and storage for the power settings.

use std::collections::HashMap;

use steadyled_wave::{Picos, SECOND};

use crate::emulator::Cause;
use crate::emulator::layout::LowPower;
use crate::registers::Bits;

pub(super) const SLOW_CLOCK_HZ: u64 = 136_000;

/// Its registers go by address, because the C6 spreads them over several blocks.
pub(super) struct Rtc {
    layout: &'static LowPower,
    registers: HashMap<u32, u32>,
}

impl Rtc {
    pub fn new(layout: &'static LowPower) -> Self {
        Self { layout, registers: layout.reset_values.iter().copied().collect() }
    }

    pub fn read(&self, address: u32) -> u32 {
        self.registers.get(&address).copied().unwrap_or(0)
    }

    pub fn write(&mut self, now: Picos, address: u32, value: u32) -> Result<(), Cause> {
        let sets = |&(register, bits): &Bits| address == register && value & bits != 0;
        if self.layout.resets.iter().any(sets) {
            return Err(Cause::Reset);
        }
        if sets(&self.layout.sleep) {
            return Err(Cause::Sleep);
        }
        if sets(&self.layout.latch_time) {
            let ticks = u128::from(now) * u128::from(SLOW_CLOCK_HZ) / u128::from(SECOND);
            let low = self.layout.time;
            self.registers.extend([(low, ticks as u32), (low + 4, (ticks >> 32) as u32)]);
        } else {
            self.registers.insert(address, value);
        }
        Ok(())
    }

    /// The features that are switched on and not modelled.
    pub fn missing(&self) -> impl Iterator<Item = &'static str> {
        let is_on = |(register, bits): Bits| self.read(register) & bits != 0;
        self.layout.unmodelled.iter().filter(move |&&(bits, _)| is_on(bits)).map(|&(_, name)| name)
    }
}
