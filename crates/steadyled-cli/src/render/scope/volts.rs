//! The voltages of an analogue channel, scaled to a grid of dots.

use std::ops::RangeInclusive;

use steadyled_wave::{Analog, Picos, Waveform};

use super::time::Window;

pub struct Plot<'a> {
    analog: &'a Analog,
    /// The millivolts at the foot and at the top.
    range: (f64, f64),
}

impl<'a> Plot<'a> {
    pub fn of(line: &'a Waveform) -> Option<Self> {
        let analog = line.analog()?;
        let millivolts = || analog.samples.iter().map(|sample| sample.1);
        let (least, most) = (f64::from(millivolts().min()?), f64::from(millivolts().max()?));
        // Overshoot is shown, but a spike must not squash the signal.
        let (low, high) = (f64::from(analog.low_mv), f64::from(analog.high_mv));
        let room = (high - low) / 2.0;
        let foot = least.max(low - room).min(low);
        Some(Self { analog, range: (foot, most.min(high + room).max(high).max(foot + 1.0)) })
    }

    pub fn threshold_mv(&self) -> Option<i32> {
        self.analog.threshold_mv
    }

    pub fn levels_mv(&self) -> [i32; 2] {
        [self.analog.low_mv, self.analog.high_mv]
    }

    /// Which of `rows` holds a voltage, counted from the top.
    pub fn row(&self, millivolts: impl Into<f64>, rows: usize) -> usize {
        let (foot, top) = self.range;
        (((top - millivolts.into()) / (top - foot) * rows as f64) as usize).min(rows - 1)
    }

    /// The rows that the line passes through in each column; none outside the samples.
    pub fn columns(
        &self,
        window: Window,
        columns: usize,
        rows: usize,
    ) -> Vec<Option<RangeInclusive<usize>>> {
        let samples = &self.analog.samples;
        let before = |at: Picos| samples.partition_point(|sample| sample.0 < at);
        let between = |at: Picos| {
            let next = before(at);
            let (&(from, old), &(to, new)) =
                (samples.get(next.checked_sub(1)?)?, samples.get(next)?);
            let share = (at - from) as f64 / (to - from) as f64;
            Some(f64::from(old) + (f64::from(new) - f64::from(old)) * share)
        };
        let column = |column| {
            let [from, to] = [column, column + 1].map(|column| window.time(column, columns));
            let inside = samples[before(from)..before(to)].iter().map(|sample| f64::from(sample.1));
            let all = inside.chain(between(from)).chain(between(to));
            let (least, most) =
                all.map(|it| (it, it)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
            Some(self.row(most, rows)..=self.row(least, rows))
        };
        (0..columns).map(column).collect()
    }
}
