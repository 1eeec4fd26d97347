//! The way from the pads to the `IN` register, and through the matrix to the RMT's receivers.

use steadyled_wave::Picos;

use super::outside::{Outside, SUPPLY_MILLIVOLTS};
use super::{Gpio, INPUT_ENABLE_BIT, MUX_PAD, PULL_DOWN_BIT, PULL_UP_BIT};

const IN_SELECT: u32 = 0x154;

/// A matrix signal that a peripheral reads.
pub(super) struct Tap {
    signal: u32,
    sensed_until: Picos,
    level: bool,
    edges: Vec<(Picos, bool)>,
}

impl Tap {
    pub fn new(signal: u32) -> Self {
        Self { signal, sensed_until: 0, level: false, edges: Vec::new() }
    }
}

impl Gpio {
    /// What is wired to a pad, if the chip has it.
    pub fn outside(&mut self, pin: u8) -> Option<&mut Outside> {
        self.outside.get_mut(usize::from(pin))
    }

    /// Names each button whose pin is an input with no level between the presses.
    pub fn floating_buttons(&self) -> impl Iterator<Item = String> {
        let floats = |&pin: &u32| {
            let has = |bit| self.mux.bit(MUX_PAD + 4 * pin, bit);
            let is_pulled = has(PULL_UP_BIT) || has(PULL_DOWN_BIT);
            self.outside[pin as usize].is_bare_button() && has(INPUT_ENABLE_BIT) && !is_pulled
        };
        self.pins().filter(floats).map(|pin| {
            format!("GPIO{pin} has a button and no pull-up, so it reads low even when not pressed")
        })
    }

    /// The `IN` register.
    pub fn read_pads(&self, now: Picos) -> u32 {
        self.pins().filter(|&pin| self.reads_high(pin, now)).map(|pin| 1 << pin).sum()
    }

    pub fn tap_count(&self) -> usize {
        self.taps.len()
    }

    /// Whether any receiver hears a pad.
    pub fn is_tapped(&self) -> bool {
        (0..self.taps.len()).any(|tap| self.tapped_pin(tap).is_some())
    }

    /// Hands over the changes of a receiver's input. The outputs must have been brought to `now`.
    pub fn take_input(&mut self, tap: usize, now: Picos, mut sink: impl FnMut(Picos, bool)) {
        self.sense(tap, now);
        self.taps[tap].edges.drain(..).for_each(|(at, high)| sink(at, high));
    }

    /// The next time at which what is wired to a pad may change its level.
    pub fn next_outside_change(&self, pin: u32, after: Picos) -> Option<Picos> {
        self.outside[pin as usize].next_change(after)
    }

    /// Follows the inputs that hear an output signal up to `at`: before it changes, and after.
    pub(super) fn sense_signal(&mut self, signal: u32, at: Picos) {
        for tap in 0..self.taps.len() {
            if self.tapped_pin(tap).and_then(|pin| self.source(pin)) == Some(signal) {
                self.sense(tap, at);
            }
        }
        self.sense_watched_signal(signal, at);
    }

    fn sense(&mut self, tap: usize, until: Picos) {
        loop {
            let from = self.taps[tap].sensed_until;
            let change = self.tapped_pin(tap).and_then(|pin| self.next_outside_change(pin, from));
            let at = change.map_or(until, |at| at.min(until)).max(from);
            let high = self.input_level(tap, at);
            let tap = &mut self.taps[tap];
            tap.sensed_until = at;
            if std::mem::replace(&mut tap.level, high) != high {
                tap.edges.push((at, high));
            }
            if at >= until {
                return;
            }
        }
    }

    /// The pin number that a receiver is given through the matrix, and whether it is inverted.
    fn selection(&self, tap: usize) -> Option<(u32, bool)> {
        let value = self.registers[IN_SELECT + 4 * self.taps[tap].signal];
        let width = self.layout.pads.input_select_bits;
        let (inverted, through_matrix) = (value >> width & 1 != 0, value >> width & 2 != 0);
        through_matrix.then_some((value & ((1 << width) - 1), inverted))
    }

    /// The pad that a receiver hears.
    pub fn tapped_pin(&self, tap: usize) -> Option<u32> {
        Some(self.selection(tap)?.0).filter(|pin| self.pins().contains(pin))
    }

    fn input_level(&self, tap: usize, at: Picos) -> bool {
        let pads = &self.layout.pads;
        self.selection(tap).is_some_and(|(pin, inverted)| {
            inverted
                ^ if pin < pads.count { self.reads_high(pin, at) } else { pin == pads.always_high }
        })
    }

    pub(super) fn reads_high(&self, pin: u32, at: Picos) -> bool {
        self.mux.bit(MUX_PAD + 4 * pin, INPUT_ENABLE_BIT)
            && self.millivolts(pin, at) > SUPPLY_MILLIVOLTS / 2
    }

    /// The pad's own driver beats the outside, and that beats the pull-up.
    pub fn millivolts(&self, pin: u32, at: Picos) -> u16 {
        let has = |bit| self.mux.bit(MUX_PAD + 4 * pin, bit);
        let level = |high: bool| u16::from(high) * SUPPLY_MILLIVOLTS;
        // A button on a pin with a pull-down leads to the supply, and any other to ground.
        let pressed_is_high = has(PULL_DOWN_BIT) && !has(PULL_UP_BIT);
        let outside = || self.outside[pin as usize].millivolts(at, pressed_is_high);
        self.drive(pin).map(level).or_else(outside).unwrap_or(level(has(PULL_UP_BIT)))
    }
}
