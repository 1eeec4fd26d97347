//! What an oscilloscope saw of a line, beyond its edges.

use std::fmt;

/// The voltages of a line that was recorded in volts. Times are in picoseconds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analog {
    /// The level at which the line rests when low.
    pub low_mv: i32,
    /// The level at which the line rests when high.
    pub high_mv: i32,
    /// The middle between the voltages at which the line counts as rising and as falling. There is
    /// none if the line is only noise; the levels are then the bounds of that noise.
    pub threshold_mv: Option<i32>,
    /// The mean time that an edge takes between 20 % and 80 % of the swing, or 0 with no edge.
    pub edge_time: u64,
    /// Each sample with its time, if [`crate::ReadOptions::with_volts`] asked for them.
    pub samples: Vec<(u64, i32)>,
}

/// Shows millivolts as volts, such as `3.30 V`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Volts(pub i32);

impl fmt::Display for Volts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding 0 turns -0 into 0.
        f.pad(&format!("{:.2} V", (f64::from(self.0) / 10.0).round() / 100.0 + 0.0))
    }
}
