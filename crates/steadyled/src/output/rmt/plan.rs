//! When to refill a ring, so that each refill has the most time to spare.
//!
//! The S2's `tx_lim` is taken to count words, as ESP-IDF and esp-hal have it. Its manual speaks of
//! entries; that would only double the interrupts.

/// The most words by which the read pointer may differ from the word being fetched or counted.
/// It covers a prefetch of two words, which no manual states.
pub const SKEW_WORDS: u16 = 3;

/// With less than this to spare, a refill would be late on an idle CPU.
const LEAST_MARGIN_WORDS: u16 = 8;

/// The rhythm of refills for one size of ring and of pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    /// Words between interrupts, and in a refill: whole pixels, about a quarter of the ring.
    pub threshold: u16,
    /// Low words before the first pixel. They shift the pixels, so that each interrupt comes just
    /// after a pixel's room has become free. Always 4 more than a multiple of 8, so the ring wraps
    /// in the middle of a byte and nowhere else.
    pub lead: u16,
    /// Words of pixels that go into the ring before the start.
    pub first_fill: u16,
    /// Words left to send when the interrupt comes.
    pub margin: u16,
}

impl Plan {
    pub fn new(ring_words: u16, pixel_bits: u16) -> Option<Self> {
        let threshold = (ring_words / 4 / pixel_bits).max(1) * pixel_bits;
        let with_lead = |lead: u16| {
            // How far the reader is into a pixel at each interrupt, and how far beyond that
            // pixel's start the refill can put the end marker.
            let phase = pixel_bits - lead;
            let reach = (ring_words + phase - SKEW_WORDS - 1) / pixel_bits * pixel_bits;
            let first_fill = reach.saturating_sub(pixel_bits);
            Self { threshold, lead, first_fill, margin: reach.saturating_sub(threshold + phase) }
        };
        let best = (4..pixel_bits).step_by(8).map(with_lead).max_by_key(|plan| plan.margin);
        best.filter(|plan| plan.margin >= LEAST_MARGIN_WORDS)
    }
}
