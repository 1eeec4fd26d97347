//! Pin interrupts: edges and levels set a pin's bit in `STATUS`, which stays until it is cleared.

use steadyled_wave::Picos;

use super::{Gpio, PIN, STATUS};

const RISING: u32 = 1;
const FALLING: u32 = 2;
const ANY_EDGE: u32 = 3;
const LOW: u32 = 4;
const HIGH: u32 = 5;
const TO_CPU_BIT: u32 = 13;

/// A pin whose interrupt has a type.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    pin: u32,
    sensed_until: Picos,
    level: bool,
}

impl Gpio {
    /// The pins that ask for the CPU.
    pub fn interrupts(&self) -> u32 {
        let status = self.registers[STATUS];
        let pending = self.pins().take_while(|pin| status >> pin != 0);
        let enabled = pending.filter(|pin| self.registers.bit(PIN + 4 * pin, TO_CPU_BIT));
        status & enabled.map(|pin| 1 << pin).sum::<u32>()
    }

    pub fn watched_pins(&self) -> impl Iterator<Item = u32> {
        self.watches.iter().map(|watch| watch.pin)
    }

    /// Follows every watched pin up to `now`, which all outputs must have reached.
    pub fn sense_watched(&mut self, now: Picos) {
        (0..self.watches.len()).for_each(|watch| self.sense_watch(watch, now));
    }

    /// Follows the watched pins that carry an output signal up to `at`.
    pub(super) fn sense_watched_signal(&mut self, signal: u32, at: Picos) {
        for watch in 0..self.watches.len() {
            if self.source(self.watches[watch].pin) == Some(signal) {
                self.sense_watch(watch, at);
            }
        }
    }

    /// Starts or ends the watch on a pin whose settings have been written.
    pub(super) fn follow_interrupt_type(&mut self, pin: u32, now: Picos) {
        if self.interrupt_type(pin) == 0 {
            self.watches.retain(|watch| watch.pin != pin);
        } else if self.watched_pins().all(|watched| watched != pin) {
            self.watches.push(Watch { pin, sensed_until: now, level: self.reads_high(pin, now) });
        }
    }

    fn sense_watch(&mut self, watch: usize, until: Picos) {
        loop {
            let Watch { pin, sensed_until: from, level: was_high } = self.watches[watch];
            let at =
                self.next_outside_change(pin, from).map_or(until, |at| at.min(until)).max(from);
            let high = self.reads_high(pin, at);
            self.watches[watch] = Watch { pin, sensed_until: at, level: high };
            let fires = match self.interrupt_type(pin) {
                RISING => high && !was_high,
                FALLING => was_high && !high,
                ANY_EDGE => high != was_high,
                LOW => !high,
                HIGH => high,
                _ => false,
            };
            self.registers[STATUS] |= u32::from(fires) << pin;
            if at >= until {
                return;
            }
        }
    }

    fn interrupt_type(&self, pin: u32) -> u32 {
        self.registers[PIN + 4 * pin] >> 7 & 7
    }
}
