//! Counts widths, in memory that does not grow with their number.

use std::collections::BTreeMap;

use crate::Picos;

const RECENT_BITS: u32 = 6;

/// How often each width occurs.
pub(crate) struct Tally {
    /// A line has few widths, so nearly all are counted here, without a search.
    recent: [(Picos, u64); 1 << RECENT_BITS],
    counts: BTreeMap<Picos, u64>,
}

impl Default for Tally {
    fn default() -> Self {
        Self { recent: [(0, 0); _], counts: BTreeMap::new() }
    }
}

impl Tally {
    pub fn add(&mut self, width: Picos) {
        let hash = width.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (Picos::BITS - RECENT_BITS);
        let (known, count) = &mut self.recent[hash as usize];
        if *known != width && *count > 0 {
            *self.counts.entry(*known).or_default() += std::mem::take(count);
        }
        (*known, *count) = (width, *count + 1);
    }

    pub fn finish(mut self) -> BTreeMap<Picos, u64> {
        for (width, count) in self.recent.into_iter().filter(|&(_, count)| count > 0) {
            *self.counts.entry(width).or_default() += count;
        }
        self.counts
    }
}

impl FromIterator<Picos> for Tally {
    fn from_iter<I: IntoIterator<Item = Picos>>(widths: I) -> Self {
        let mut tally = Self::default();
        widths.into_iter().for_each(|width| tally.add(width));
        tally
    }
}
