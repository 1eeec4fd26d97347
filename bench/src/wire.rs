//! Judging what a strip shows against the benchmark's formula.

use steadyled::{ColorOrder, Model};
use steadyled_sim::VirtualStrip;
use steadyled_wave::{Picos, Waveform};

/// What became of one frame, over all attempts to send it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    /// When the LEDs last latched.
    pub at: Picos,
    /// How often they latched.
    pub attempts: usize,
    /// An attempt had the strip's length, and every LED showed this frame.
    pub whole: bool,
    /// Some LED showed something other than its own colour from this frame or an earlier one.
    pub wrong: bool,
}

impl Frame {
    pub fn is_perfect(&self) -> bool {
        self.whole && !self.wrong && self.attempts == 1
    }
}

/// Written apart from the firmware's copy, so that a slip in either shows.
pub fn color(led: usize, frame: usize) -> [u8; 4] {
    [led + frame, 3 * led, 7 * led, 0].map(|value| (value % 256) as u8)
}

/// Each frame that all of `lanes` have ended. They are on `pins`, in the order of their numbers.
pub fn frames_on_lanes(pins: &[Waveform], lanes: usize, leds: usize) -> Vec<Frame> {
    let mut pins: Vec<_> = pins.iter().collect();
    pins.sort_by_key(|pin| (pin.name().len(), pin.name()));
    let on_lane =
        |lane: usize| pins.get(lane).map_or_else(Vec::new, |line| frames(line, lane * leds, leds));
    let both = |(a, b): (Frame, Frame)| Frame {
        at: a.at.max(b.at),
        attempts: a.attempts.max(b.attempts),
        whole: a.whole && b.whole,
        wrong: a.wrong || b.wrong,
    };
    let all = (0..lanes).map(on_lane).reduce(|a, b| a.into_iter().zip(b).map(both).collect());
    all.unwrap_or_default()
}

/// Each frame on `line`, from frame 0 on. Its LEDs are numbered from `first`.
fn frames(line: &Waveform, first: usize, leds: usize) -> Vec<Frame> {
    let strip = VirtualStrip::new(Model::Ws2812bV5, ColorOrder::GRB, leds);
    let mut frames: Vec<Frame> = Vec::new();
    let mut reached = 0;
    for latch in strip.watch(line) {
        // The first LED tells a new frame from another attempt at the last.
        if frames.is_empty() || strip.colors(&latch).next() == Some(color(first, frames.len())) {
            frames.push(Frame::default());
        }
        let number = frames.len() - 1;
        let frame = &mut frames[number];
        reached = latch.bits.div_ceil(24).max(reached);
        let shown = || (first..).zip(strip.colors(&latch));
        frame.at = latch.at;
        frame.attempts += 1;
        frame.whole |= latch.bits == 24 * leds && shown().all(|(led, is)| is == color(led, number));
        // LEDs that no bit has reached yet are still dark.
        frame.wrong |= shown().take(reached).any(|(led, is)| {
            let first_with_this_red = usize::from(is[0].wrapping_sub(led as u8));
            first_with_this_red > number || is != color(led, first_with_this_red)
        });
    }
    // The run may have ended between a cut and its resend.
    frames.pop_if(|last| !last.whole && !last.wrong);
    frames
}

#[cfg(test)]
mod tests {
    use steadyled_wave::{MICROSECOND, NANOSECOND};

    use super::*;

    /// The attempts, wholeness and wrongness of each frame, on two LEDs that get these GRB bytes.
    fn judge(bursts: &[&[u8]]) -> Vec<(usize, bool, bool)> {
        let mut line = Waveform::new("GPIO4", false);
        let mut now = MICROSECOND;
        for burst in bursts {
            for one in burst.iter().flat_map(|byte| (0..8).rev().map(move |n| byte >> n & 1 == 1)) {
                line.set_level(now, true);
                line.set_level(now + if one { 650 } else { 300 } * NANOSECOND, false);
                now += 1250 * NANOSECOND;
            }
            now += 300 * MICROSECOND;
        }
        line.extend_to(now);
        frames(&line, 0, 2).iter().map(|it| (it.attempts, it.whole, it.wrong)).collect()
    }

    const FIRST: &[u8] = &[0, 0, 0, 3, 1, 7];
    const SECOND: &[u8] = &[0, 1, 0, 3, 2, 7];

    #[test]
    fn a_cut_frame_is_not_wrong() {
        let cut_and_resent = judge(&[&FIRST[..3], FIRST, &SECOND[..3], SECOND]);
        assert_eq!(cut_and_resent, [(2, true, false); 2]);
        let given_up = judge(&[&FIRST[..3], SECOND]);
        assert_eq!(given_up, [(1, false, false), (1, true, false)]);
    }

    #[test]
    fn any_other_colour_is_wrong() {
        let of_a_neighbour = &[0, 1, 0, 0, 1, 0];
        let of_a_later_frame = &[0, 1, 0, 3, 3, 7];
        let black = &[0, 1, 0, 0, 0, 0];
        for burst in [of_a_neighbour, of_a_later_frame, black, &SECOND[..4]] {
            assert_eq!(judge(&[FIRST, burst]), [(1, true, false), (1, false, true)], "{burst:?}");
        }
    }

    #[test]
    fn a_frame_with_bits_to_spare_is_not_whole() {
        assert_eq!(judge(&[&[FIRST, &[0]].concat(), SECOND])[0], (1, false, false));
    }
}
