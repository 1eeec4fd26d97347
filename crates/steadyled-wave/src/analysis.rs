//! Everything that can be said about one line.

use steadyled::Pulse;

use crate::{
    Finding, Frame, Measurement, Options, SECOND, Waveform, decode::Decoded, finding::Findings,
    judge_length, judge_levels, judge_replay, judge_settings, judge_source, judge_timing, measure,
};

/// The frames on a line, its pulse widths, and what is wrong with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analysis {
    /// Every frame, in order.
    pub frames: Vec<Frame>,
    /// The LEDs that the longest frame reaches, or the shortest if blocks were replayed.
    pub leds: usize,
    /// The low time between frames.
    pub reset: Measurement,
    /// Each fault once, errors first.
    pub findings: Vec<Finding>,
    pulses: [Measurement; 4],
    whole_bits: usize,
}

impl Analysis {
    /// The widths of one of the four pulses.
    pub fn pulse(&self, pulse: Pulse) -> Measurement {
        self.pulses[pulse as usize]
    }

    /// The frames a second, going by the starts of the uncut frames that reach every LED.
    pub fn frame_rate(&self) -> Option<f64> {
        let mut whole =
            self.frames.iter().filter(|frame| !frame.cut && frame.bits >= self.whole_bits);
        let first = whole.next()?.start;
        let (count, last) = whole.fold((0, first), |(count, _), frame| (count + 1, frame.start));
        (last > first).then(|| count as f64 * SECOND as f64 / (last - first) as f64)
    }
}

/// Decodes, measures and judges a line, in time linear in its edges.
pub fn analyze(waveform: &Waveform, options: &Options) -> Analysis {
    let decoded = Decoded::new(waveform, options);
    let mut findings = Findings::default();
    judge_timing::judge(
        &decoded,
        options,
        judge_levels::slow_edge(waveform).is_some(),
        &mut findings,
    );
    let replayed = judge_replay::judge(&decoded.frames, options, &mut findings);
    // Replays lengthen frames, so the shortest is then the best guide to the strip.
    let leds = judge_length::leds_reached(&decoded.frames, options, replayed);
    judge_length::judge(&decoded.frames, options, leds, &mut findings);
    judge_settings::judge(&decoded.frames, options, leds, &mut findings);
    judge_source::judge(&decoded, options, &mut findings);
    if decoded.frames.is_empty() {
        judge_source::no_signal(waveform, &mut findings);
    } else {
        judge_levels::judge(waveform, &mut findings);
    }
    Analysis {
        whole_bits: options.bits_for(options.leds.map_or(leds, |given| given.min(leds))),
        pulses: measure::pulses(&decoded, options),
        reset: measure::reset(&decoded, options),
        leds,
        findings: findings.finish(),
        frames: decoded.frames,
    }
}
