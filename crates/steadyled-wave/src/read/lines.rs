//! The waveforms that a reader is building.

use super::analog::Slicer;
use super::{ReadError, limits};
use crate::{Analog, Picos, SECOND, Waveform};

/// A recording that starts further from its time 0 than this does not count from a trigger.
const FURTHEST_START: f64 = 86_400.0 * SECOND as f64;

/// Waveforms that share one limit on their edges.
pub(super) struct Lines {
    waveforms: Vec<Waveform>,
    edges: u64,
}

impl Lines {
    /// Low lines, for the `selected` places of `names`.
    pub fn new(names: &[String], selected: &[usize]) -> Self {
        let waveforms = selected.iter().map(|&index| Waveform::new(&names[index], false)).collect();
        Self { waveforms, edges: 0 }
    }

    pub fn set(&mut self, line: usize, at: Picos, high: bool) -> Result<(), ReadError> {
        let waveform = &mut self.waveforms[line];
        if waveform.ends_high() != high {
            self.edges += 1;
            limits::EDGES.check(self.edges)?;
            waveform.set_level(at, high);
        }
        Ok(())
    }

    /// Sets the level that one more sample in volts gives.
    pub fn slice(
        &mut self,
        line: usize,
        slicer: &mut Slicer,
        at: Picos,
        volts: f32,
    ) -> Result<(), ReadError> {
        slicer.level(at, volts).map_or(Ok(()), |(at, high)| self.set(line, at, high))
    }

    pub fn describe(&mut self, line: usize, analog: Option<Analog>) {
        self.waveforms[line].analog = analog;
    }

    pub fn remark(&mut self, line: usize, remark: String) {
        self.waveforms[line].remarks.push(remark);
    }

    /// Says how many picoseconds after the trigger the first sample was taken.
    pub fn start_at(&mut self, picos: f64) {
        let start = if picos.abs() < FURTHEST_START { picos.round() as i64 } else { 0 };
        self.waveforms.iter_mut().for_each(|waveform| waveform.after_trigger = start);
    }

    pub fn finish(self, end: Picos, sample_period: Picos) -> Vec<Waveform> {
        let finish = |mut waveform: Waveform| {
            waveform.extend_to(end);
            waveform.with_sample_period(sample_period)
        };
        self.waveforms.into_iter().map(finish).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lines_share_the_limit_on_edges() {
        let mut lines = Lines::new(&["A".into(), "B".into()], &[0, 1]);
        lines.edges = limits::EDGES.most - 1;
        lines.set(0, 1, true).unwrap();
        lines.set(0, 2, true).unwrap();
        assert!(matches!(lines.set(1, 3, true), Err(ReadError::TooLarge { .. })));
    }
}
