//! One digital line over time, kept as its edges.

use crate::Analog;

/// A time or a duration in picoseconds: exact for 80 and 160 MHz clocks, and good for 213 days.
pub type Picos = u64;

/// One nanosecond.
pub const NANOSECOND: Picos = 1_000;
/// One microsecond.
pub const MICROSECOND: Picos = 1_000 * NANOSECOND;
/// One millisecond.
pub const MILLISECOND: Picos = 1_000 * MICROSECOND;
/// One second.
pub const SECOND: Picos = 1_000 * MILLISECOND;

/// One digital line from time 0 to [`Waveform::end`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Waveform {
    name: String,
    starts_high: bool,
    edges: Vec<Picos>,
    end: Picos,
    sample_period: Picos,
    pub(crate) after_trigger: i64,
    pub(crate) analog: Option<Analog>,
    pub(crate) remarks: Vec<String>,
}

impl Waveform {
    /// A line with no edges yet.
    pub fn new(name: impl Into<String>, starts_high: bool) -> Self {
        Self {
            name: name.into(),
            starts_high,
            edges: Vec::new(),
            end: 0,
            sample_period: 0,
            after_trigger: 0,
            analog: None,
            remarks: Vec::new(),
        }
    }

    /// Marks the line as sampled once every `period`, so that each width is uncertain by as much.
    #[must_use]
    pub fn with_sample_period(mut self, period: Picos) -> Self {
        self.sample_period = period;
        self
    }

    /// The time between samples; 0 when the edges are exact.
    pub fn sample_period(&self) -> Picos {
        self.sample_period
    }

    /// The picoseconds from the instrument's trigger to time 0: negative if the recording starts
    /// before the trigger, and 0 if the file does not say.
    pub fn after_trigger(&self) -> i64 {
        self.after_trigger
    }

    /// The voltages, if the line was recorded in volts.
    pub fn analog(&self) -> Option<&Analog> {
        self.analog.as_ref()
    }

    /// What the reader of the file assumed or left out, in sentences.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// Records the level from `at` on. A time before [`Self::end`] counts as that end.
    pub fn set_level(&mut self, at: Picos, high: bool) {
        self.extend_to(at);
        if high == self.ends_high() {
            return;
        }
        // A pulse of no width is no pulse.
        if self.edges.last() == Some(&self.end) {
            self.edges.pop();
        } else if self.end == 0 {
            self.starts_high = high;
        } else {
            self.edges.push(self.end);
        }
    }

    /// Records that the level held until `end`.
    pub fn extend_to(&mut self, end: Picos) {
        self.end = self.end.max(end);
    }

    /// The name of the pin or probe.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The level at time 0.
    pub fn starts_high(&self) -> bool {
        self.starts_high
    }

    /// The level after the last edge.
    pub fn ends_high(&self) -> bool {
        self.starts_high ^ (self.edges.len() % 2 == 1)
    }

    /// The times at which the level changes, in order.
    pub fn edges(&self) -> &[Picos] {
        &self.edges
    }

    /// The time at which the recording stops.
    pub fn end(&self) -> Picos {
        self.end
    }
}
