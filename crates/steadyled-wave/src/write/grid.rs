//! Chooses the step of time in a file.
//!
//! sigrok handles every step of a recording, so the step should be coarse. Rounding all edges to
//! a step keeps each width that is a multiple of it, wherever the frame starts; only the long
//! rests between frames give way.

use crate::{NANOSECOND, Picos, SECOND, Waveform};

/// The time between each two edges of a line.
pub(super) fn widths(lines: &[Waveform]) -> impl Iterator<Item = Picos> {
    lines.iter().flat_map(|line| line.edges().windows(2).map(|pair| pair[1] - pair[0]))
}

/// Whether rounding to `step` keeps every width, or changes it by less than a thousandth, or by
/// less than both a nanosecond and a hundredth.
pub(super) fn keeps_widths(lines: &[Waveform], step: Picos) -> bool {
    let harmless_from = step * if step <= NANOSECOND { 100 } else { 1000 };
    widths(lines).all(|width| width >= harmless_from || width.is_multiple_of(step))
}

/// Whether sampling these very edges at `rate` changes no width by more than a thousandth.
pub(super) fn nearly_keeps_widths(lines: &[Waveform], rate: u64) -> bool {
    lines.iter().flat_map(|line| line.edges().windows(2)).all(|pair| {
        let samples = nearest(pair[1], rate) - nearest(pair[0], rate);
        let exact = u128::from(pair[1] - pair[0]) * u128::from(rate);
        (u128::from(samples) * u128::from(SECOND)).abs_diff(exact) <= exact / 1000
    })
}

/// The number of the step nearest to `at`, at `rate` steps a second.
pub(super) fn nearest(at: Picos, rate: u64) -> u64 {
    let second = u128::from(SECOND);
    ((u128::from(at) * u128::from(rate) + second / 2) / second) as u64
}

/// The rate in hertz at which all the lines were sampled, if there is one.
pub(super) fn recorded_rate(lines: &[Waveform]) -> Option<u64> {
    let period = lines.first()?.sample_period();
    if period == 0 || period > SECOND || lines.iter().any(|line| line.sample_period() != period) {
        return None;
    }
    // The period is rounded to picoseconds, so 24 MHz is the roundest rate that explains 41667.
    let rate = SECOND / period;
    let mut roundest_first = (0..=rate.ilog10()).rev().map(|zeros| {
        let unit = 10u64.pow(zeros);
        (rate + unit / 2) / unit * unit
    });
    Some(roundest_first.find(|rate| (rate * period).abs_diff(SECOND) < *rate).unwrap_or(rate))
}

/// A rate as sigrok writes it.
pub(super) fn rate_text(rate: u64) -> String {
    match rate {
        _ if rate.is_multiple_of(1_000_000) => format!("{} MHz", rate / 1_000_000),
        _ if rate.is_multiple_of(1_000) => format!("{} kHz", rate / 1_000),
        _ => format!("{rate} Hz"),
    }
}
