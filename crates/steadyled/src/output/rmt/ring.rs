//! A channel's memory, as a ring of words. Places in it are addresses, and lengths are in bytes.

use super::{Bus, RmtLayout, plan::SKEW_WORDS};

pub(super) const END_MARKER: u32 = 0;
pub(super) const WORD: u32 = 4;
pub(super) const SKEW: u32 = SKEW_WORDS as u32 * WORD;

#[derive(Clone, Copy, Debug)]
pub(super) struct Ring {
    pub start: u32,
    pub size: u32,
}

impl Ring {
    pub const EMPTY: Self = Self { start: 0, size: 0 };

    pub fn of(layout: &RmtLayout, channel: u8, blocks: u8) -> Self {
        let size = u32::from(blocks) * u32::from(layout.block_words) * WORD;
        Self { start: layout.block_address(channel), size }
    }

    pub fn words(self) -> u16 {
        (self.size / WORD) as u16
    }

    pub fn fill(self, bus: impl Bus, word: u32) {
        (self.start..self.end()).step_by(WORD as usize).for_each(|at| bus.write(at, word));
    }

    #[inline(always)]
    pub fn end(self) -> u32 {
        self.start + self.size
    }

    #[inline(always)]
    pub fn after(self, at: u32) -> u32 {
        if at + WORD == self.end() { self.start } else { at + WORD }
    }

    #[inline(always)]
    pub fn before(self, at: u32) -> u32 {
        if at == self.start { self.end() - WORD } else { at - WORD }
    }

    /// The space from `from` on to `to`. From a stopped channel's pointer it means nothing.
    #[inline(always)]
    pub fn distance(self, from: u32, to: u32) -> u32 {
        let ahead = to.wrapping_sub(from);
        ahead.wrapping_add(self.size & (ahead as i32 >> 31) as u32)
    }

    /// Whether a reader this far before a marker has not fetched it yet, or has gone past it.
    #[inline(always)]
    pub fn is_clear_of_marker(self, distance: u32) -> bool {
        distance > SKEW && distance < self.size - SKEW
    }
}
