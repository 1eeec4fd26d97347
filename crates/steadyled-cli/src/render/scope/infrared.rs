//! The infrared codes on a line, as the scope labels them.

use std::ops::Range;

use steadyled::nec::Code;
use steadyled_wave::{MILLISECOND, Picos, Waveform, analyze_nec};

use crate::shared::wording::nec_labels;

/// Longer than a leader, which is the longest level in a code.
const REST: Picos = 12 * MILLISECOND;

pub struct Burst {
    pub time: Range<Picos>,
    code: Code,
}

pub fn bursts(line: &Waveform) -> Vec<Burst> {
    let codes = analyze_nec(line).codes;
    let burst = |(index, &(start, code)): (usize, &(Picos, Code))| {
        let next = codes.get(index + 1).map_or(Picos::MAX, |next| next.0);
        let edges = &line.edges()[line.edges().partition_point(|&edge| edge < start)..];
        let steps = edges.windows(2).take_while(|pair| pair[1] - pair[0] < REST && pair[1] < next);
        Burst { time: start..steps.last().map_or(start, |pair| pair[1]), code }
    };
    codes.iter().enumerate().map(burst).collect()
}

impl Burst {
    /// The longest first.
    pub fn labels(&self) -> Vec<String> {
        match self.code {
            Code::Message(message) => nec_labels(message).into(),
            Code::Repeat => vec!["repeat".into(), "r".into()],
        }
    }
}
