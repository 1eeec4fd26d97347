//! Finds the high time that parts zeros from ones.
//!
//! A fixed threshold fails on coarse samples, where a zero can measure 500 ns and a one 600. But
//! one true width always gives a cluster no wider than a sample and some jitter. So the widths are
//! split where a cluster on each side covers the most pulses, which glitches and rare ones cannot
//! sway. The window only decides between equally good splits, and when all the bits are alike.

use std::{cmp::Reverse, collections::BTreeMap};

use steadyled::Pulse;

use crate::{NANOSECOND, Options, Picos, bits::Bits, tally::Tally};

/// How far a sender's pulses of one kind may differ from each other.
const JITTER: Picos = 100 * NANOSECOND;
/// Measured parts of 800 kHz switch from zero to one between these widths.
const SHORTEST_ONE: Picos = 440 * NANOSECOND;
const USUAL_THRESHOLD: Picos = 550 * NANOSECOND;
const LONGEST_ZERO: Picos = 600 * NANOSECOND;

/// A width, and the number of pulses that have it.
type Bin = (Picos, u64);

/// Neighbouring widths that one true width can explain.
#[derive(Clone, Copy, Default)]
struct Cluster {
    count: u64,
    sum: u128,
}

impl Cluster {
    fn mean(self) -> Picos {
        (self.sum / u128::from(self.count.max(1))) as Picos
    }
}

/// The shortest high time that is a one.
pub(crate) fn find(bits: Bits<'_>, options: &Options) -> Picos {
    let highs: Tally = bits.iter().map(|bit| bit.high).collect();
    among(highs.finish().into_iter(), bits.sample_period, options)
}

/// The same for high times that are already counted.
pub(crate) fn among(
    highs: impl Iterator<Item = Bin>,
    sample_period: Picos,
    options: &Options,
) -> Picos {
    let (longest_zero, shortest_one) = (options.limits(Pulse::T0H).1, options.limits(Pulse::T1H).0);
    let nominal = USUAL_THRESHOLD.max(longest_zero + 1).min(shortest_one);

    // Whole nanoseconds and a cap keep the histogram small, whatever the line holds.
    let cap = options.longest_bit_low().max(options.limits(Pulse::T1H).1);
    let mut counts = BTreeMap::<Picos, u64>::new();
    for (high, count) in highs.filter(|&(high, _)| high <= cap) {
        *counts.entry(high - high % NANOSECOND).or_default() += count;
    }
    let histogram: Vec<Bin> = counts.into_iter().collect();
    split(&histogram, nominal, sample_period.min(cap)).unwrap_or(nominal)
}

fn split(histogram: &[Bin], nominal: Picos, sample_period: Picos) -> Option<Picos> {
    let spread = sample_period + JITTER;
    let least_one = nominal.min(SHORTEST_ONE);
    // Glitches are not the zeros, and stretched pulses are not the ones.
    let zero_means = least_one / 4..=nominal.max(LONGEST_ZERO);

    let below = fullest_so_far(histogram, spread);
    let reversed: Vec<Bin> = histogram.iter().rev().copied().collect();
    let above = fullest_so_far(&reversed, spread);
    let sides = below.iter().zip(above.iter().rev().skip(1));
    let splits = histogram.windows(2).zip(sides).filter_map(|(pair, (zeros, ones))| {
        let distinct = ones.mean() >= least_one.max(zeros.mean() * 13 / 10);
        let threshold = nominal.clamp(pair[0].0 + NANOSECOND, pair[1].0);
        (distinct && zero_means.contains(&zeros.mean()))
            .then_some((zeros.count + ones.count, threshold))
    });
    let best = splits.max_by_key(|&(covered, at)| (covered, Reverse(at.abs_diff(nominal))));

    let alone = below.last()?;
    Some(match best {
        Some((covered, threshold)) if covered > alone.count => threshold,
        _ if alone.mean() < nominal => nominal.max(alone.mean() + sample_period),
        _ => nominal.min(alone.mean().saturating_sub(sample_period)),
    })
}

/// For each bin, the fullest cluster among it and the bins before it.
fn fullest_so_far(bins: &[Bin], spread: Picos) -> Vec<Cluster> {
    let weight = |(width, count): Bin| u128::from(width) * u128::from(count);
    let (mut current, mut fullest, mut oldest) = (Cluster::default(), Cluster::default(), 0);
    let mut found = Vec::with_capacity(bins.len());
    for &bin in bins {
        current.count += bin.1;
        current.sum += weight(bin);
        while bins[oldest].0.abs_diff(bin.0) > spread {
            current.count -= bins[oldest].1;
            current.sum -= weight(bins[oldest]);
            oldest += 1;
        }
        if current.count >= fullest.count {
            fullest = current;
        }
        found.push(fullest);
    }
    found
}
