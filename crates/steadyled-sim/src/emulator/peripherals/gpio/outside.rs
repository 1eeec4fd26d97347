//! What is wired to a pad: a button, a recorded line, a voltage.

use std::ops::Range;

use steadyled_wave::{Picos, Waveform};

use crate::line::{edges_after, level_at};

pub(super) const SUPPLY_MILLIVOLTS: u16 = 3300;

#[derive(Clone, Default)]
pub(in crate::emulator) struct Outside {
    pub line: Option<Waveform>,
    pub presses: Vec<Range<Picos>>,
    /// Each voltage, in the order of the times from which they hold.
    voltages: Vec<(Picos, u16)>,
}

impl Outside {
    pub fn set_voltage(&mut self, from: Picos, millivolts: u16) {
        self.voltages.insert(self.voltages_until(from), (from, millivolts));
    }

    /// A pressed button beats the line, and that beats the voltage.
    pub(super) fn millivolts(&self, at: Picos, pressed_is_high: bool) -> Option<u16> {
        let is_pressed = self.presses.iter().any(|press| press.contains(&at));
        let line = || self.line.as_ref().map(|line| level_at(line, at));
        match is_pressed.then_some(pressed_is_high).or_else(line) {
            Some(high) => Some(u16::from(high) * SUPPLY_MILLIVOLTS),
            None => self.voltages[..self.voltages_until(at)].last().map(|&(_, level)| level),
        }
    }

    pub(super) fn next_change(&self, after: Picos) -> Option<Picos> {
        let edge = self.line.as_ref().and_then(|line| edges_after(line, after).first().copied());
        let step = self.voltages.get(self.voltages_until(after)).map(|&(from, _)| from);
        let presses = self.presses.iter().flat_map(|press| [press.start, press.end]);
        presses.filter(|&at| at > after).chain(edge).chain(step).min()
    }

    /// Whether there is a button, and nothing that gives the pad a level between its presses.
    pub(super) fn is_bare_button(&self) -> bool {
        !self.presses.is_empty() && self.line.is_none() && self.voltages.is_empty()
    }

    fn voltages_until(&self, at: Picos) -> usize {
        self.voltages.partition_point(|&(from, _)| from <= at)
    }
}
