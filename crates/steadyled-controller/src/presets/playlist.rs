//! A preset that goes through others.

use crate::state::packed::take;

pub const MOST_ENTRIES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub preset: u8,
    /// In tenths of a second; 0 lasts until a request moves on.
    pub duration: u32,
    /// In tenths of a second.
    pub transition: u16,
}

impl Entry {
    pub fn to_bytes(self) -> [u8; 7] {
        let ([a, b, c, d], [e, f]) = (self.duration.to_le_bytes(), self.transition.to_le_bytes());
        [self.preset, a, b, c, d, e, f]
    }
}

#[derive(Clone, Copy)]
pub struct Playlist<'a> {
    /// How often it runs; 0 is for ever.
    pub rounds: u8,
    /// The preset that follows it, or 0, or [`Playlist::BACK`].
    pub end: u8,
    pub shuffled: bool,
    entries: &'a [[u8; 7]],
}

impl<'a> Playlist<'a> {
    /// As its `end`: the preset from before it.
    pub const BACK: u8 = 255;

    pub fn read(mut bytes: &'a [u8]) -> Option<Self> {
        let [rounds, end, shuffled] = take(&mut bytes)?;
        let (entries, _) = bytes.as_chunks();
        let playlist = Self { rounds, end, shuffled: shuffled != 0, entries };
        (1..=MOST_ENTRIES).contains(&entries.len()).then_some(playlist)
    }

    pub fn entries(self) -> impl ExactSizeIterator<Item = Entry> + Clone {
        self.entries.iter().map(|&[preset, a, b, c, d, e, f]| Entry {
            preset,
            duration: u32::from_le_bytes([a, b, c, d]),
            transition: u16::from_le_bytes([e, f]),
        })
    }
}
