//! Looks up the waveform that feeds an input, and takes the one that an output has drawn.

use steadyled_wave::{Picos, Waveform};

/// The level at `at`, an edge at that instant included. The last level holds for ever.
pub fn level_at(line: &Waveform, at: Picos) -> bool {
    line.starts_high() ^ ((line.edges().len() - edges_after(line, at).len()) % 2 == 1)
}

/// The edges that are later than `at`.
pub fn edges_after(line: &Waveform, at: Picos) -> &[Picos] {
    &line.edges()[line.edges().partition_point(|&edge| edge <= at)..]
}

/// What has been recorded so far. `line` goes on from its last level, with no edges.
pub fn take_recorded(line: &mut Waveform) -> Waveform {
    let mut rest = Waveform::new(line.name(), line.ends_high());
    rest.extend_to(line.end());
    std::mem::replace(line, rest)
}
