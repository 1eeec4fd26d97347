//! The infrared codes on a line, as the scope labels them.

use std::ops::Range;

use steadyled::nec::Code;
use steadyled_wave::{MILLISECOND, Picos, Waveform, analyze_nec};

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
        let Code::Message(message) = self.code else { return vec!["repeat".into(), "r".into()] };
        let (address, command) = (message.address(), message.command());
        let digits = if message.is_extended() { 4 } else { 2 };
        vec![
            format!("address 0x{address:0digits$x}, command 0x{command:02x}"),
            format!("{address:0digits$x} {command:02x}"),
            format!("{command:02x}"),
        ]
    }
}
