//! Judges the pins over a run of any length, one stretch at a time.

use steadyled_wave::{MICROSECOND, Options, Picos, Span, Waveform, frames};

use super::frame_log::FrameLog;
use crate::{
    commands::run::findings::carries_bits,
    shared::report::{Channel, Finding},
};

/// At this many edges, the older half is judged and forgotten. The longest frame has 320,000.
const MOST_EDGES: usize = 1 << 20;
/// The longest reset that any LED needs. A stretch ends in one, so that no short reset is missed.
const RESET: Picos = 280 * MICROSECOND;
const IN_ALL: &str = " In the whole run: ";

pub struct Pins {
    options: Options,
    leds: Option<usize>,
    most_edges: usize,
    pins: Vec<Pin>,
    pub log: Option<FrameLog>,
}

struct Pin {
    /// The edges that are not judged yet.
    line: Waveform,
    /// The last stretch that was judged, with the findings of all before it.
    judged: Option<Channel>,
    carries_bits: bool,
}

impl Pins {
    pub fn new(options: Options, leds: Option<usize>) -> Self {
        Self { options, leds, most_edges: MOST_EDGES, pins: Vec::new(), log: None }
    }

    /// Takes the next edges of one pin.
    pub fn add(&mut self, piece: &Waveform) {
        let known = self.pins.iter().position(|pin| pin.line.name() == piece.name());
        let index = known.unwrap_or_else(|| {
            let line = Waveform::new(piece.name(), piece.starts_high());
            self.pins.push(Pin { line, judged: None, carries_bits: false });
            self.pins.len() - 1
        });
        let pin = &mut self.pins[index];
        append(&mut pin.line, piece.edges(), piece.starts_high());
        if pin.line.edges().len() >= self.most_edges {
            let stretch = pin.cut();
            pin.judge(Channel::new(stretch, self.options, self.leds), &mut self.log);
        }
    }

    /// Each channel shows its last stretch, with the verdict on the whole run.
    pub fn finish(&mut self, end: Picos) -> Vec<Channel> {
        let mut pins = std::mem::take(&mut self.pins);
        for pin in &mut pins {
            let mut stretch = pin.line.clone();
            stretch.extend_to(end);
            pin.judge(Channel::new(stretch, self.options, self.leds), &mut self.log);
        }
        if pins.iter().any(|pin| pin.carries_bits) {
            pins.retain(|pin| pin.carries_bits);
        }
        pins.into_iter().filter_map(|pin| pin.judged).collect()
    }
}

impl Pin {
    /// Takes about the older half off the line: if it can, up to a whole frame, so that one that
    /// was cut stays with its resend.
    fn cut(&mut self) -> Waveform {
        let (line, frames) = (&self.line, frames(&self.line));
        let middle = line.edges()[line.edges().len() / 2];
        let rests = frames.windows(2).filter(|pair| pair[1].start - pair[0].end >= RESET);
        let best = rests.filter(|pair| pair[0].end <= middle).max_by_key(|pair| pair[0].bits);
        let at = best.map_or(middle, |pair| pair[1].start);
        let (older, newer) = line.edges().split_at(line.edges().partition_point(|&edge| edge < at));

        let mut stretch = Waveform::new(line.name(), line.starts_high());
        append(&mut stretch, older, line.starts_high());
        stretch.extend_to(at);
        let mut rest = Waveform::new(line.name(), stretch.ends_high());
        append(&mut rest, newer, stretch.ends_high());
        self.line = rest;
        stretch
    }

    /// Takes the analysis of the next stretch.
    fn judge(&mut self, mut channel: Channel, log: &mut Option<FrameLog>) {
        self.carries_bits |= carries_bits(&channel.line);
        if let Some(log) = log.as_mut().filter(|_| self.carries_bits) {
            log.write(&channel);
        }
        if let Some(earlier) = self.judged.take() {
            carry_over(earlier, &mut channel);
        }
        self.judged = Some(channel);
    }
}

fn append(line: &mut Waveform, edges: &[Picos], mut high: bool) {
    for &at in edges {
        high = !high;
        line.set_level(at, high);
    }
}

/// Adds what was found in the `earlier` stretches to the `channel` that follows them.
fn carry_over(earlier: Channel, channel: &mut Channel) {
    channel.earlier_frames = earlier.earlier_frames + earlier.analysis.frames.len();
    let start = Span(channel.analysis.frames.first().map_or(0, |frame| frame.start));
    let mut findings = earlier.findings;
    for finding in channel.findings.drain(..) {
        let fault = (finding.kind, finding.severity);
        match findings.iter_mut().find(|known| (known.kind, known.severity) == fault) {
            Some(known) => {
                let first = known.message.split(IN_ALL).next().unwrap_or_default();
                known.count += finding.count;
                known.message = format!("{first}{IN_ALL}{} times.", known.count);
            }
            None => findings.push(Finding {
                frame: finding.frame.map(|frame| channel.earlier_frames + frame),
                message: format!("Counting from {start}: {}", finding.message),
                ..finding
            }),
        }
    }
    findings.sort_by_key(|finding| !finding.is_error());
    channel.findings = findings;
}

#[cfg(test)]
mod tests {
    use steadyled_wave::{MILLISECOND, NANOSECOND};

    use super::*;

    /// Judges frames of these many bits, 10 ms apart, keeping few edges. Also judges them at once.
    fn judged(lengths: &[usize]) -> [Channel; 2] {
        let mut pins = Pins { most_edges: 2000, ..Pins::new(Options::default(), None) };
        let mut whole = Waveform::new("GPIO4", false);
        for (frame, &bits) in (1..).zip(lengths) {
            let mut piece = Waveform::new("GPIO4", false);
            for bit in 0..bits as u64 {
                let rise = frame * 10 * MILLISECOND + bit * 1250 * NANOSECOND;
                piece.set_level(rise, true);
                piece.set_level(rise + if bit % 3 == 0 { 625 } else { 300 } * NANOSECOND, false);
            }
            pins.add(&piece);
            assert!(pins.pins[0].line.edges().len() < 2000);
            append(&mut whole, piece.edges(), false);
        }
        whole.extend_to(whole.end() + MILLISECOND);
        [pins.finish(whole.end()).remove(0), Channel::new(whole, Options::default(), None)]
    }

    #[test]
    fn stretches_find_what_one_look_at_the_whole_line_finds() {
        // Every third frame is cut and sent again, and two end inside a pixel.
        let mut lengths: Vec<_> = (0..200).map(|frame| [96, 48, 96][frame % 3]).collect();
        (lengths[61], lengths[130], lengths[199]) = (50, 7, 96);
        let [stretches, whole] = judged(&lengths);
        let faults = |channel: &Channel| -> Vec<_> {
            channel.findings.iter().map(|it| (it.kind, it.frame, it.pixel, it.count)).collect()
        };
        assert_eq!(faults(&stretches), faults(&whole));
        assert_eq!(faults(&whole)[0], ("partial-pixel", Some(61), Some(2), 2));
        assert!(stretches.findings[0].message.ends_with("In the whole run: 2 times."));
        assert_eq!(stretches.earlier_frames + stretches.analysis.frames.len(), 200);
        assert!(stretches.earlier_frames > 150);
    }

    #[test]
    fn a_line_that_never_rests_is_bounded_too() {
        let mut pins = Pins { most_edges: 100, ..Pins::new(Options::default(), None) };
        for pulse in 1..1000 {
            let mut piece = Waveform::new("GPIO4", false);
            append(&mut piece, &[pulse * MICROSECOND, pulse * MICROSECOND + 300_000], false);
            pins.add(&piece);
            assert!(pins.pins[0].line.edges().len() < 100);
        }
    }
}
