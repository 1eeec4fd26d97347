//! Turns volts into levels: one pass finds the two levels, and a second one slices between them.

use std::collections::BTreeMap;

use crate::{Analog, Picos};

/// Levels closer than this are noise. A 3.3 V line through a wrongly set 10x probe still passes.
const LEAST_SWING: f64 = 0.25;
/// The same for levels that are very clear. Less is what a probe picks up from its neighbour.
const LEAST_CLEAR_SWING: f64 = 0.1;
/// The swing over the summed scatter of both levels. Noise that is cut in two gives 2 at most.
const LEAST_SEPARATION: f64 = 2.5;
/// The swing over the mean step from sample to sample. Noise gives 1.5 at most.
const LEAST_SMOOTHNESS: f64 = 3.0;
/// How far past the middle the line must go to change level, as a share of the swing.
const HYSTERESIS: f64 = 0.15;
/// An edge is timed while it is this share of the swing away from both levels.
const EDGE_MARGIN: f64 = 0.2;
/// This many samples at each extreme may be spikes.
const SPIKES: u64 = 8;
/// Larger numbers with no unit are a converter's counts, not volts.
const MOST_BARE_VOLTS: f64 = 15.0;

/// How often each voltage occurs.
#[derive(Default)]
pub(super) struct Histogram {
    zeros: u64,
    ones: u64,
    /// Other values, by the upper half of their bits: 1 % steps, whatever the range.
    others: BTreeMap<u16, u64>,
    /// The samples under and over the instrument's range.
    clipped: [u64; 2],
    last: Option<f32>,
    /// The sum of the steps from sample to sample.
    travel: f64,
}

/// Voltages in rising order, each with its count.
type Bins = [(f64, u64)];

impl Histogram {
    /// NaN is a sample that is missing.
    pub fn add(&mut self, volts: f32) {
        if !volts.is_finite() {
            self.clipped[usize::from(volts > 0.0)] += u64::from(volts.is_infinite());
            return;
        }
        self.travel +=
            (f64::from(volts) - f64::from(self.last.replace(volts).unwrap_or(volts))).abs();
        if volts == 0.0 {
            self.zeros += 1;
        } else if volts == 1.0 {
            self.ones += 1;
        } else {
            // Millivolts are fine enough, and keep noise around zero in few bins.
            let volts = if volts.abs() < 1e-3 { 0.0 } else { volts.clamp(-1e30, 1e30) };
            *self.others.entry(((volts.to_bits() + 0x8000) >> 16) as u16).or_default() += 1;
        }
    }

    /// Whether there are other samples than 0 and 1.
    pub fn is_analog(&self) -> bool {
        !self.others.is_empty()
    }

    /// How many samples are beyond the instrument's range.
    pub fn clipped(&self) -> u64 {
        self.clipped.iter().sum()
    }

    /// With `keeps_samples`, the slicer collects the voltages of a line that has more than 0 and 1.
    pub fn slicer(&self, keeps_samples: bool) -> Slicer {
        if !self.is_analog() {
            return Slicer::new(Some((0.0, 1.0)), None, false);
        }
        let volts = |key: u16| f64::from(f32::from_bits(u32::from(key) << 16));
        let mut bins: Vec<_> = self.others.iter().map(|(&key, &n)| (volts(key), n)).collect();
        bins.extend([(0.0, self.zeros), (1.0, self.ones)].into_iter().filter(|bin| bin.1 > 0));
        bins.sort_by(|a, b| a.0.total_cmp(&b.0));
        let top = bins.len() - 1;
        bins[0].1 += self.clipped[0];
        bins[top].1 += self.clipped[1];

        let mean_step = self.travel / count(&bins) as f64;
        let halves = halves(&bins).filter(|&(below, above)| are_levels(below, above, mean_step));
        let Some((below, above)) = halves else {
            let bounds = (share(&bins, 0.01), share(&bins, 0.99));
            let noise = Slicer::new(None, Some(bounds), keeps_samples);
            return Slicer { high: Some(median(&bins) > 1.5), ..noise };
        };
        let levels = (median(below), median(above));
        // A slow line spends most of its time on the way, so its levels lie beyond the medians.
        let swing = levels.1 - levels.0;
        let settled = |half, far| share(half, if scatter(half) > swing / 12.0 { far } else { 0.5 });
        Slicer::new(Some(levels), Some((settled(below, 0.05), settled(above, 0.95))), keeps_samples)
    }
}

fn count(bins: &Bins) -> u64 {
    bins.iter().map(|bin| bin.1).sum()
}

/// The voltage that has `rank` samples below it.
fn ranked(bins: &Bins, rank: u64) -> f64 {
    let mut seen = 0;
    let found = bins.iter().find(|bin| {
        seen += bin.1;
        seen > rank
    });
    found.map_or(0.0, |bin| bin.0)
}

/// The voltage that has this share of the samples below it.
fn share(bins: &Bins, share: f64) -> f64 {
    ranked(bins, (count(bins) as f64 * share) as u64)
}

fn median(bins: &Bins) -> f64 {
    share(bins, 0.5)
}

/// Half the distance between the quartiles.
fn scatter(bins: &Bins) -> f64 {
    (share(bins, 0.75) - share(bins, 0.25)) / 2.0
}

/// Splits midway between two medians: overshoot and a long idle time do not move those.
fn halves(bins: &Bins) -> Option<(&Bins, &Bins)> {
    let count = count(bins);
    let spikes = SPIKES.min(count / 200);
    let (mut low, mut high) = (ranked(bins, spikes), ranked(bins, count - 1 - spikes));
    let mut halves = None;
    for _ in 0..16 {
        let (below, above) = bins.split_at(bins.partition_point(|bin| bin.0 <= low.midpoint(high)));
        if above.is_empty() {
            return None;
        }
        (low, high, halves) = (median(below), median(above), Some((below, above)));
    }
    halves
}

/// Whether the halves are the levels of a signal, and not noise that is cut in two.
fn are_levels(below: &Bins, above: &Bins, mean_step: f64) -> bool {
    let (low, high) = (median(below), median(above));
    let (swing, noise) = (high - low, scatter(below) + scatter(above));
    let (separate, smooth) =
        (swing >= LEAST_SEPARATION * noise, swing >= LEAST_SMOOTHNESS * mean_step);
    // On a coarse range, a steady voltage flickers by a step that is large, but small beside itself.
    let flicker = low.abs().max(high.abs()) / 4.0;
    if swing >= LEAST_SWING.max(flicker) {
        // Rare peaks of noise look smooth on average, as the line is mostly quiet.
        return separate || (smooth && is_balanced(below, above));
    }
    let gaps = below.windows(2).chain(above.windows(2)).map(|pair| pair[1].0 - pair[0].0);
    let resolution = gaps.filter(|&gap| gap > 0.0).fold(swing, f64::min);
    let least = LEAST_CLEAR_SWING.max(4.0 * resolution).max(2.0 * LEAST_SEPARATION * noise);
    swing >= least && smooth && is_balanced(below, above)
}

fn is_balanced(below: &Bins, above: &Bins) -> bool {
    20 * count(below).min(count(above)) >= count(below).max(count(above))
}

/// A Schmitt trigger, which times the edges as it goes.
pub(super) struct Slicer {
    /// The voltages at which the line falls and rises. Noise has none.
    thresholds: Option<(f64, f64)>,
    /// The low and the high to report. Logic samples have none.
    levels: Option<(f64, f64)>,
    high: Option<bool>,
    last: Option<Picos>,
    /// How long the line has been between its levels, and whether it has changed level meanwhile.
    passage: (Picos, bool),
    time_on_edges: Picos,
    edges: u64,
    samples: Option<Vec<(Picos, i32)>>,
}

fn millivolts(volts: f64) -> i32 {
    (volts * 1e3).round() as i32
}

impl Slicer {
    fn new(between: Option<(f64, f64)>, levels: Option<(f64, f64)>, keeps_samples: bool) -> Self {
        let thresholds = between.map(|(low, high)| {
            let (middle, margin) = (low.midpoint(high), (high - low) * HYSTERESIS);
            (middle - margin, middle + margin)
        });
        let (samples, passage) = (keeps_samples.then(Vec::new), (0, false));
        Self {
            thresholds,
            levels,
            high: None,
            last: None,
            passage,
            time_on_edges: 0,
            edges: 0,
            samples,
        }
    }

    /// The level after one more sample, and from when it holds. The first holds from the start.
    pub fn level(&mut self, at: Picos, volts: f32) -> Option<(Picos, bool)> {
        let volts = Some(f64::from(volts)).filter(|volts| !volts.is_nan())?;
        let high = match (self.thresholds, self.high) {
            (None, steady) => steady == Some(true),
            (Some((falls, _)), Some(true)) => volts >= falls,
            (Some((_, rises)), Some(false)) => volts > rises,
            (Some((falls, rises)), None) => volts > falls.midpoint(rises),
        };
        let changed = self.high.replace(high) == Some(!high);
        let last = self.last.replace(at);
        if let Some((low, top)) = self.levels {
            self.edges += u64::from(changed);
            self.passage.1 |= changed;
            let margin = (top - low) * EDGE_MARGIN;
            if (low + margin..top - margin).contains(&volts) {
                self.passage.0 += at.saturating_sub(last.unwrap_or(at));
            } else if let (time, true) = std::mem::take(&mut self.passage) {
                self.time_on_edges += time;
            }
            if let Some(samples) = &mut self.samples {
                samples.push((at, millivolts(volts)));
            }
        }
        Some((last.map_or(0, |_| at), high))
    }

    /// What was seen, if the samples are voltages. `in_volts` is whether the file says so.
    pub fn finish(self, in_volts: bool) -> Option<Analog> {
        let is_voltage = |&(low, high): &(f64, f64)| in_volts || high.max(-low) <= MOST_BARE_VOLTS;
        let (low, high) = self.levels.filter(is_voltage)?;
        Some(Analog {
            low_mv: millivolts(low),
            high_mv: millivolts(high),
            threshold_mv: self.thresholds.map(|(falls, rises)| millivolts(falls.midpoint(rises))),
            edge_time: self.time_on_edges / self.edges.max(1),
            samples: self.samples.unwrap_or_default(),
        })
    }
}
