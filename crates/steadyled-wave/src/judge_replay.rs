//! Finds the blocks that an RMT sends twice when its refill comes late.
//!
//! The RMT reads a ring of one word a bit, which the CPU refills by halves. After a late refill the
//! line repeats what it carried one ring earlier, from the start of a half. A picture may repeat
//! too, so a repeat counts only if the rest of the frame, and the frames beside it, do not explain it.

use std::{collections::HashSet, ops::Range};

use crate::{Frame, Kind, Options, Severity, finding::Findings};

/// The rings that chips offer, in bytes on the wire: 1 to 8 blocks of 48 or 64 words.
const RINGS: [usize; 14] = [6, 8, 12, 16, 18, 24, 30, 32, 36, 40, 42, 48, 56, 64];
const LARGEST_RING: usize = 64;
/// Fewer equal bytes than this happen by chance.
const SHORTEST_REPEAT: usize = 6;
/// A byte that changes by more than this from frame to frame does not drift.
const LARGEST_DRIFT: u8 = 4;
/// A chance so small that even thousands of frames will not meet it.
const NEGLIGIBLE: f64 = 3e-6;

/// Bytes of a frame that equal those one ring earlier.
struct Repeat {
    ring: usize,
    bytes: Range<usize>,
}

/// Returns whether a replay is certain.
pub(crate) fn judge(frames: &[Frame], options: &Options, findings: &mut Findings) -> bool {
    let pixel = options.pixel_bits() / 8;
    // Without a frame's start, neither the halves of the ring nor the pixels can be counted.
    let skipped = usize::from(frames.first().is_some_and(|frame| frame.cut));
    let frames: Vec<_> =
        frames.iter().enumerate().skip(skipped).filter(|(_, it)| !it.stray).collect();
    let repeats: Vec<_> = frames.iter().map(|(_, frame)| repeats(&frame.bytes, pixel)).collect();

    let mut certain = false;
    for (index, &(number, frame)) in frames.iter().enumerate() {
        if repeats[index].is_empty() {
            continue;
        }
        let beside = [index.wrapping_sub(1), index + 1].into_iter();
        let beside = beside.filter_map(|at| Some((frames.get(at)?.1, &repeats[at][..])));
        let suspect = Suspect {
            frame,
            repeats: &repeats[index],
            beside: beside.collect(),
            pixel,
            expected_bits: options.frame_bits(),
        };
        let judged = suspect.candidates().filter_map(|it| Some((it, suspect.severity(it)?)));
        // What follows the first replay of a frame is often garbled by it.
        let first =
            judged.min_by_key(|(it, severity)| (*severity != Severity::Error, it.bytes.start));
        if let Some((repeat, severity)) = first {
            certain |= severity == Severity::Error;
            let place = Some((number, options.pixel_at(8 * repeat.start())));
            findings.add((Kind::ReplayedBlock, severity, ""), place, || {
                repeat.describe(severity, pixel)
            });
        }
    }
    certain
}

/// The repeats that neither one colour nor a shorter pattern explains.
fn repeats(bytes: &[u8], pixel: usize) -> Vec<Repeat> {
    let mut found = Vec::new();
    for ring in RINGS {
        let mut start = ring;
        for end in ring..=bytes.len() {
            if bytes.get(end) == Some(&bytes[end - ring]) {
                continue;
            }
            let run = start..end;
            start = end + 1;
            let same_at = |lag: usize| bytes[run.clone()] == bytes[run.start - lag..run.end - lag];
            let novel =
                || run.clone().filter(|&at| at < pixel || bytes[at] != bytes[at - pixel]).count();
            if run.len() >= SHORTEST_REPEAT && novel() >= 3 && !(1..ring).any(same_at) {
                found.push(Repeat { ring, bytes: run });
            }
        }
    }
    found
}

impl Repeat {
    /// The start of the half at which the repeat begins, allowing for a byte that is equal by chance.
    fn half_start(&self) -> Option<usize> {
        let start = self.bytes.start.next_multiple_of(self.ring / 2);
        (start - self.bytes.start <= 1).then_some(start)
    }

    fn start(&self) -> usize {
        self.half_start().unwrap_or(self.bytes.start)
    }

    fn describe(&self, severity: Severity, pixel: usize) -> String {
        let (bits, words) = (8 * (self.bytes.end - self.start()), 8 * self.ring);
        let source = (self.start() - self.ring) / pixel;
        let doubt = match severity {
            Severity::Error => "so LEDs show the colours of others. An RMT",
            _ => {
                "and without another frame to compare it is undecided whether the picture does so on purpose. If not, an RMT"
            }
        };
        format!(
            "{bits} bits repeat those from pixel {source} on, {doubt} replayed its ring of {words} \
             words because the refill came late: give it DMA or more memory, shorten the times with \
             interrupts off, or use a driver that stops and resends."
        )
    }
}

/// A frame with repeats, and what it can be compared with.
struct Suspect<'a> {
    frame: &'a Frame,
    repeats: &'a [Repeat],
    beside: Vec<(&'a Frame, &'a [Repeat])>,
    pixel: usize,
    expected_bits: Option<usize>,
}

impl Suspect<'_> {
    /// The first few repeats. A picture can have thousands, and each costs a pass over the frame.
    fn candidates(&self) -> impl Iterator<Item = &Repeat> {
        self.repeats
            .chunk_by(|one, next| one.ring == next.ring)
            .flat_map(|ring| ring.iter().take(4))
    }

    fn severity(&self, repeat: &Repeat) -> Option<Severity> {
        // A picture has no pixels beyond the strip's end.
        let on_the_strip = self.expected_bits.is_none_or(|bits| 8 * repeat.start() < bits);
        if self.fills_the_frame(repeat) || (on_the_strip && self.is_in_the_picture(repeat)) {
            return None;
        }
        if self.breaks_a_still_picture(repeat) || self.breaks_a_smooth_motion(repeat) {
            return Some(Severity::Error);
        }
        if self.colors_recur_anyway(repeat) {
            return None;
        }
        if self.is_too_long(repeat) {
            return Some(Severity::Error);
        }
        if self.nearly_repeats_throughout(repeat) || self.follows_its_neighbours(repeat) {
            return None;
        }
        // A refill that is later than this misses a lap, which lengthens the frame.
        let brief = repeat.bytes.len() <= repeat.ring + self.pixel;
        let varied = 2 * self.changes(&repeat.bytes).count() * self.pixel >= repeat.bytes.len();
        let compared = self.beside.iter().any(|(frame, _)| frame.bytes.len() >= repeat.bytes.end);
        (brief && varied && repeat.half_start().is_some() && self.chance(repeat) < NEGLIGIBLE)
            .then_some(if compared { Severity::Error } else { Severity::Warning })
    }

    fn fills_the_frame(&self, repeat: &Repeat) -> bool {
        repeat.bytes.start == repeat.ring && repeat.bytes.end >= self.frame.bits / 8
    }

    /// Whether the rest of the frame is close to one ring earlier too, as a dithered pattern is.
    fn nearly_repeats_throughout(&self, repeat: &Repeat) -> bool {
        let bytes = &self.frame.bytes;
        let rest = || (repeat.ring..bytes.len()).filter(|at| !repeat.bytes.contains(at));
        let close = rest().filter(|&at| bytes[at].abs_diff(bytes[at - repeat.ring]) <= 1).count();
        10 * close > 9 * rest().count()
    }

    /// Whether it differs from a frame beside it as little as the rest does, as in a smooth effect.
    fn follows_its_neighbours(&self, repeat: &Repeat) -> bool {
        self.beside.iter().any(|(other, _)| {
            let pairs = self.frame.bytes.iter().zip(&other.bytes);
            let changes: Vec<_> = pairs.map(|(own, other)| own.abs_diff(*other)).collect();
            let inside = changes.get(repeat.bytes.clone()).and_then(|it| it.iter().max());
            inside.is_some_and(|&most| {
                let as_large = changes.iter().filter(|&&change| change >= most.saturating_sub(1));
                most <= LARGEST_DRIFT && 4 * as_large.count() >= changes.len()
            })
        })
    }

    /// Whether a neighbouring frame has the same repeat, perhaps moved or recoloured.
    fn is_in_the_picture(&self, repeat: &Repeat) -> bool {
        let Range { start, end } = repeat.bytes;
        let near = |one: usize, other: usize| one.abs_diff(other) <= 2 * self.pixel;
        self.beside.iter().any(|(frame, repeats)| {
            repeats.iter().filter(|other| other.ring == repeat.ring).any(|other| {
                // A frame that stops early cuts its repeats short.
                let stops =
                    other.bytes.end + 1 >= frame.bytes.len() || end + 1 >= self.frame.bytes.len();
                (near(other.bytes.start, start) && (stops || near(other.bytes.end, end)))
                    || frame.bytes[other.bytes.clone()] == self.frame.bytes[start..end]
            })
        })
    }

    /// Whether the frames on both sides are equal, and this one first leaves them in the repeat.
    fn breaks_a_still_picture(&self, repeat: &Repeat) -> bool {
        let [(before, _), (after, _)] = self.beside[..] else { return false };
        let pairs = self.frame.bytes.iter().zip(&before.bytes).enumerate();
        let mut changed = pairs.filter(|(_, (now, then))| now != then).map(|(at, _)| at);
        let in_repeat = |at: Option<usize>| at.is_some_and(|at| repeat.bytes.contains(&at));
        // More than one pixel's worth, or it may be a blinking LED.
        before.bytes == after.bytes
            && in_repeat(changed.next())
            && in_repeat(changed.nth(self.pixel))
    }

    /// Whether the frame lies between those on both sides, and leaves that course only in the repeat.
    fn breaks_a_smooth_motion(&self, repeat: &Repeat) -> bool {
        let [(before, _), (after, _)] = self.beside[..] else { return false };
        let course = before.bytes.iter().zip(&after.bytes);
        let off_course = |(&own, (&one, &other)): (&u8, (&u8, &u8))| {
            own.abs_diff(own.clamp(one.min(other), one.max(other)))
        };
        let offsets: Vec<_> = self.frame.bytes.iter().zip(course).map(off_course).collect();
        if offsets.len() < repeat.bytes.end || repeat.half_start().is_none() {
            return false;
        }
        let rest = offsets[..repeat.bytes.start].iter().chain(&offsets[repeat.bytes.end..]);
        let usual = rest.max().map_or(0, |most| most.saturating_mul(2));
        // More than one pixel's worth, or it may be a flash. A doubled byte counts once.
        let is_news = |&at: &usize| {
            offsets[at] > usual.max(1) && self.frame.bytes[at] != self.frame.bytes[at - 1]
        };
        repeat.bytes.clone().filter(is_news).count() > self.pixel
    }

    /// Whether the frame is longer than it should be, by halves of the ring that the repeat can hold.
    fn is_too_long(&self, repeat: &Repeat) -> bool {
        let lengthened = |expected: usize| {
            let extra = self.frame.bits.saturating_sub(expected);
            extra > 0
                && extra.is_multiple_of(4 * repeat.ring)
                && repeat.bytes.len() <= extra / 8 + repeat.ring
        };
        // A frame that stopped before the repeat sets no length.
        let mut others = self
            .beside
            .iter()
            .map(|(frame, _)| frame)
            .filter(|frame| !frame.cut && frame.bytes.len() + self.pixel > repeat.start());
        self.expected_bits.map_or_else(|| others.any(|frame| lengthened(frame.bits)), lengthened)
    }

    /// Whether the frame repeats as many colours elsewhere as the repeat has, as a palette does.
    fn colors_recur_anyway(&self, repeat: &Repeat) -> bool {
        let (bytes, pixel) = (&self.frame.bytes, self.pixel);
        let color = |at: usize| &bytes[at..at + pixel];
        let mut replayed = vec![false; bytes.len()];
        for other in self.repeats.iter().filter(|other| other.ring == repeat.ring) {
            replayed[other.bytes.clone()].fill(true);
        }
        let recurs = |&at: &usize| {
            let mut lags = (pixel..=at.min(LARGEST_RING)).step_by(pixel);
            !replayed[at] && lags.any(|lag| lag != repeat.ring && color(at) == color(at - lag))
        };
        let inside = self.changes(&repeat.bytes).map(color).collect::<HashSet<_>>().len();
        self.changes(&(0..bytes.len())).filter(recurs).nth(inside.max(2) - 1).is_some()
    }

    /// How often a picture like this frame's would make this repeat at the start of a half.
    ///
    /// A smooth picture takes few kinds of step from pixel to pixel, so once one pixel is equal the
    /// next often are. Each byte counts as likely as its value or its step is, whichever is more.
    /// Greys and 16-bit channels double their bytes, so a twin is as likely as twins are among the pairs.
    fn chance(&self, repeat: &Repeat) -> f64 {
        let (bytes, pixel) = (&self.frame.bytes, self.pixel);
        let step = |at: usize| usize::from(bytes[at].wrapping_sub(bytes[at.saturating_sub(pixel)]));
        let (mut values, mut steps) = ([0.0_f64; 256], [0.0; 256]);
        for (at, &byte) in bytes.iter().enumerate() {
            values[usize::from(byte)] += 1.0 / bytes.len() as f64;
            steps[step(at)] += 1.0 / bytes.len() as f64;
        }
        let twins = bytes.windows(2).filter(|pair| pair[0] == pair[1]).count() as f64;
        let likelihood = |at: usize| {
            let as_twin =
                if bytes[at] == bytes[at - 1] { 2.0 * twins / bytes.len() as f64 } else { 0.0 };
            values[usize::from(bytes[at])].max(steps[step(at)]).max(as_twin.min(1.0))
        };
        let at_one_place: f64 = repeat.bytes.clone().map(likelihood).product();
        at_one_place * (2 * bytes.len() / repeat.ring) as f64
    }

    /// Where the pixels that differ from the one before them start.
    fn changes(&self, within: &Range<usize>) -> impl Iterator<Item = usize> {
        let (bytes, pixel) = (&self.frame.bytes, self.pixel);
        let starts = (within.start.next_multiple_of(pixel).max(pixel)..within.end).step_by(pixel);
        starts.filter(move |&at| {
            bytes.get(at..at + pixel).is_some_and(|now| *now != bytes[at - pixel..at])
        })
    }
}
