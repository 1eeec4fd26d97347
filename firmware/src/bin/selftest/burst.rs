//! Judging received pulses as LED bits.

use core::fmt::Write;

use steadyled_esp::{CHIP, Pulse, Window};

use crate::table::{Outcome, Text, text};

/// A level, and its length in nanoseconds.
pub type Level = (bool, u32);

/// Two of the receiver's finest ticks: one for each edge.
const TOLERANCE_NS: u32 = 2_000_000_000_u32.div_ceil(CHIP.facts().rmt.source_hz);

/// The bits in `levels`, which start with a high one.
pub fn bits(levels: &[Level], window: Window) -> impl ExactSizeIterator<Item = bool> {
    levels.iter().step_by(2).map(move |&(_, ns)| ns >= one_from_ns(window))
}

/// The high time that parts a 0 from a 1.
pub fn one_from_ns(window: Window) -> u32 {
    window.limits(Pulse::T0H).max_ns.midpoint(window.limits(Pulse::T1H).min_ns)
}

/// Checks that `levels` are exactly the bits of `bytes`.
pub fn compare(levels: &[Level], window: Window, bytes: &[u8]) -> Result<(), Text> {
    if levels.iter().zip(0..).any(|(&(high, _), index)| high != (index % 2 == 0)) {
        return Err(text!("the levels heard are not high and low in turn"));
    }
    let (mut heard, due) = (bits(levels, window).enumerate(), 8 * bytes.len());
    if heard.len() != due {
        return Err(text!("heard {} bits, not {due}", heard.len()));
    }
    match heard.find(|&(index, bit)| bit != (bytes[index / 8] << (index % 8) & 0x80 != 0)) {
        Some((index, _)) => Err(text!("bit {index} is wrong: high for {} ns", levels[2 * index].1)),
        None => Ok(()),
    }
}

/// Checks the bits, and that each pulse lies in the datasheet's window.
pub fn judge(levels: &[Level], window: Window, bytes: &[u8]) -> Result<Outcome, Text> {
    compare(levels, window, bytes)?;
    let mut ranges = [(u32::MAX, 0); 4];
    for (pair, one) in levels.chunks(2).zip(bits(levels, window)) {
        for (range, &(_, ns)) in ranges[2 * usize::from(one)..].iter_mut().zip(pair) {
            *range = (range.0.min(ns), range.1.max(ns));
        }
    }
    let (mut passed, mut text) = (true, text!("{} bits; ns:", 8 * bytes.len()));
    for (pulse, (least, most)) in Pulse::ALL.into_iter().zip(ranges) {
        let _ = write!(text, " {pulse} {least}-{most}");
        let limits = window.limits(pulse);
        if least.saturating_add(TOLERANCE_NS) < limits.min_ns || most > limits.max_ns + TOLERANCE_NS
        {
            passed = false;
            let _ = write!(text, " (allowed: {limits})");
        }
    }
    Ok(Outcome::of(passed, text))
}
