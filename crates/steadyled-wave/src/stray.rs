//! Finds the lone pulses that come before a frame and are no part of it.

use crate::{
    NANOSECOND, Picos,
    bits::Bits,
    options::{HARMLESS_LOW, SHORTEST_RESET},
};

/// The bits of one pixel.
const SHORTEST_FRAME: usize = 24;
/// More lone pulses than this in a row are a signal of their own.
const MOST_IN_A_ROW: usize = 8;
/// Shorter than the 0 of any part.
const GLITCH: Picos = 150 * NANOSECOND;

/// The numbers of the stray pulses, in order.
pub(crate) fn find(bits: Bits<'_>) -> Vec<usize> {
    let gap = SHORTEST_RESET.saturating_sub(bits.sample_period).max(HARMLESS_LOW + 1);
    let (mut strays, mut lone, mut first) = (Vec::new(), Vec::new(), 0);
    for (index, bit) in bits.iter().enumerate() {
        let ended = bit.low >= gap;
        if !ended && index + 1 < bits.len() {
            continue;
        }
        let length = index + 1 - first;
        if length == 1 {
            // At the very start of a recording, it may be the last bit of a frame.
            let is_alone = index > 0 || bits.lead_in > HARMLESS_LOW;
            lone.extend((is_alone && lone.len() <= MOST_IN_A_ROW).then_some(index));
        } else {
            if length >= SHORTEST_FRAME && bits.get(first + 1).low <= HARMLESS_LOW {
                if lone.len() <= MOST_IN_A_ROW {
                    strays.append(&mut lone);
                }
                let is_spare = length % 8 == 1 && stands_out(bits, first);
                let is_apart = !ended && bits.get(first).low > HARMLESS_LOW;
                strays.extend((is_spare || is_apart).then_some(first));
            }
            lone.clear();
        }
        first = index + 1;
    }
    strays
}

/// Whether a pulse is too short for a bit, or out of step with the bits after it.
fn stands_out(bits: Bits<'_>, index: usize) -> bool {
    let (pulse, next) = (bits.get(index), bits.get(index + 1));
    let (period, pace) = (pulse.high + pulse.low, next.high + next.low);
    pulse.high.saturating_add(bits.sample_period) < GLITCH
        || period.abs_diff(pace) > (pace / 3).saturating_add(bits.sample_period)
}
