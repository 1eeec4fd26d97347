//! The single LEDs that clients have set. They last while their segment is frozen, and are not saved.

use alloc::vec::Vec;

use steadyled::Rgbw;

use crate::state::MOST_SEGMENTS;

/// In all segments together. It bounds the heap where segments overlap.
const MOST_PIXELS: usize = 4096;

/// The pixels of each segment, by its id. Those that show their effect have none.
#[derive(Default)]
pub struct Painted([Vec<Rgbw>; MOST_SEGMENTS]);

impl Painted {
    pub fn get(&self, id: u8) -> &[Rgbw] {
        &self.0[usize::from(id)]
    }

    /// The pixels of a segment that has `count`, black at first. `None` if there is no room.
    pub fn open(&mut self, id: u8, count: usize) -> Option<&mut [Rgbw]> {
        let others = self.0.iter().map(Vec::len).sum::<usize>() - self.get(id).len();
        let pixels = &mut self.0[usize::from(id)];
        (others + count <= MOST_PIXELS).then_some(())?;
        pixels.try_reserve_exact(count.saturating_sub(pixels.len())).ok()?;
        pixels.resize(count, Rgbw::default());
        Some(pixels)
    }

    pub fn take(&mut self, id: u8) -> Vec<Rgbw> {
        core::mem::take(&mut self.0[usize::from(id)])
    }
}
