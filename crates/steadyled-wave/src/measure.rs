//! The widths of the pulses, set beside the window.

use steadyled::Pulse;

use crate::{Options, Picos, decode::Decoded, tally::Tally};

/// Whether widths lie in their window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// All of them do.
    Inside,
    /// The samples are too far apart to tell.
    Undecided,
    /// At least one does not.
    Outside,
}

impl Verdict {
    /// Judges a width whose true value is less than one sample period away.
    pub(crate) fn of(width: Picos, (min, max): (Picos, Picos), sample_period: Picos) -> Self {
        let within = |error: Picos| (width.saturating_sub(error), width.saturating_add(error));
        let (least, most) = within(sample_period.saturating_sub(1));
        if most < min || least > max {
            Verdict::Outside
        } else if least >= min && most <= max {
            Verdict::Inside
        } else {
            Verdict::Undecided
        }
    }

    /// The name in JSON, such as `inside`.
    pub const fn id(self) -> &'static str {
        match self {
            Verdict::Inside => "inside",
            Verdict::Undecided => "undecided",
            Verdict::Outside => "outside",
        }
    }
}

/// The widths that one kind of pulse had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Widths {
    /// How many were measured.
    pub count: usize,
    /// The shortest.
    pub smallest: Picos,
    /// The median.
    pub usual: Picos,
    /// The longest.
    pub largest: Picos,
    /// How they fit the window.
    pub verdict: Verdict,
}

/// One kind of pulse beside its window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measurement {
    /// The shortest width allowed.
    pub min: Picos,
    /// The longest width allowed; a reset has none.
    pub max: Option<Picos>,
    /// What was measured, if the line had such a pulse.
    pub widths: Option<Widths>,
}

impl Measurement {
    fn new(widths: Tally, min: Picos, max: Option<Picos>, sample_period: Picos) -> Self {
        let verdict = |width| Verdict::of(width, (min, max.unwrap_or(Picos::MAX)), sample_period);
        let counts = widths.finish();
        let count: u64 = counts.values().sum();
        let mut seen = 0;
        let median = counts.iter().find(|&(_, &more)| {
            seen += more;
            2 * seen >= count
        });
        let extremes = counts.keys().next().zip(counts.keys().next_back());
        let widths = extremes.zip(median).map(|((&smallest, &largest), (&usual, _))| Widths {
            count: count as usize,
            smallest,
            usual,
            largest,
            verdict: verdict(smallest).max(verdict(largest)),
        });
        Self { min, max, widths }
    }
}

/// The high and the low pulse of a bit.
pub(crate) fn pulses_of(one: bool) -> (Pulse, Pulse) {
    if one { (Pulse::T1H, Pulse::T1L) } else { (Pulse::T0H, Pulse::T0L) }
}

/// Measures each of [`Pulse::ALL`]. Stray pulses, pauses, and the low after a frame's last bit, are left out.
pub(crate) fn pulses(decoded: &Decoded<'_>, options: &Options) -> [Measurement; 4] {
    let mut widths: [Tally; 4] = Default::default();
    let bit_low = options.longest_bit_low();
    for frame in decoded.frames.iter().filter(|frame| !frame.stray) {
        for (index, bit) in decoded.bits_of(frame).enumerate() {
            let (high, low) = pulses_of(bit.high >= decoded.threshold);
            widths[high as usize].add(bit.high);
            if index + 1 < frame.bits && bit.low <= bit_low {
                widths[low as usize].add(bit.low);
            }
        }
    }
    Pulse::ALL.map(|pulse| {
        let (min, max) = options.limits(pulse);
        let widths = std::mem::take(&mut widths[pulse as usize]);
        Measurement::new(widths, min, Some(max), decoded.bits.sample_period)
    })
}

/// Measures the low time between frames.
pub(crate) fn reset(decoded: &Decoded<'_>, options: &Options) -> Measurement {
    let resets = decoded.resets().map(|(_, low)| low).collect();
    Measurement::new(resets, options.min_reset(), None, decoded.bits.sample_period)
}
