//! What a frame draws.

use super::channels::{self, PerChannel, Sums};
use crate::{config::StripConfig, led::LedCurrent};

/// Converts between current and load. A frame's *load* is the sum of its channels as they are on
/// the wire, each times its microamps at full.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meter {
    pub idle_ua: u64,
    channel_ua: PerChannel<u32>,
    full: u64,
}

impl Meter {
    pub fn new(current: LedCurrent, strip: &StripConfig) -> Self {
        Self {
            idle_ua: u64::from(current.idle_ua()).saturating_mul(strip.leds() as u64),
            channel_ua: core::array::from_fn(|at| current.ua_at(strip.order(), at)),
            full: (1 << (8 * strip.depth().bytes())) - 1,
        }
    }

    pub fn load(&self, sums: Sums) -> u64 {
        let load = |at: usize| sums[at].saturating_mul(self.channel_ua[at].into());
        (0..channels::MOST).map(load).fold(0, u64::saturating_add)
    }

    /// What `load` draws beyond the dark strip, rounded up.
    pub fn lit_ua(&self, load: u64) -> u64 {
        load.div_ceil(self.full)
    }

    /// Rounded up.
    pub fn milliamps(&self, load: u64) -> u32 {
        milliamps(self.lit_ua(load).saturating_add(self.idle_ua))
    }

    /// The largest load that draws no more than `lit_ua` beyond the dark strip.
    pub fn load_of(&self, lit_ua: u64) -> u64 {
        lit_ua.saturating_mul(self.full)
    }

    pub fn most_load(&self, max_ma: u32) -> u64 {
        self.load_of((1000 * u64::from(max_ma)).saturating_sub(self.idle_ua))
    }
}

/// Rounded up.
pub(super) fn milliamps(microamps: u64) -> u32 {
    u32::try_from(microamps.div_ceil(1000)).unwrap_or(u32::MAX)
}

/// `part / whole` out of 65536, rounded down, for a `part` that is less than `whole`.
pub(super) fn ratio(part: u64, whole: u64) -> u32 {
    (if part >> 48 == 0 { (part << 16) / whole } else { part / ((whole >> 16) + 1) }) as u32
}
