//! A playlist that is running.

use alloc::vec::Vec;

use embassy_time::{Duration, Instant};

use crate::presets::{Entry, Playlist};

pub struct Player {
    /// The playlist's preset, or 0 if it is not saved.
    id: u8,
    entries: Vec<Entry>,
    next: usize,
    next_at: Instant,
    /// After this one. `None` is for ever.
    rounds_left: Option<u8>,
    end: u8,
    shuffled: bool,
}

pub enum Next {
    Entry(Entry),
    /// With the preset that follows, or 0.
    End(u8),
}

impl Player {
    /// `None` if the heap has no room. `current` is the preset that the state is.
    pub fn new(id: u8, playlist: Playlist<'_>, current: u8) -> Option<Self> {
        let mut entries = Vec::new();
        entries.try_reserve_exact(playlist.entries().len()).ok()?;
        entries.extend(playlist.entries());
        Some(Self {
            id,
            entries,
            next: 0,
            next_at: Instant::MIN,
            rounds_left: playlist.rounds.checked_sub(1),
            end: if playlist.end == Playlist::BACK { current } else { playlist.end },
            shuffled: playlist.shuffled,
        })
    }

    pub fn id(&self) -> u8 {
        self.id
    }

    pub fn is_due(&self, now: Instant) -> bool {
        now >= self.next_at
    }

    pub fn skip(&mut self) {
        self.next_at = Instant::MIN;
    }

    /// `below` draws a number below its argument.
    pub fn step(&mut self, now: Instant, below: impl FnOnce(usize) -> usize) -> Next {
        if self.next == self.entries.len() {
            if self.rounds_left == Some(0) {
                return Next::End(self.end);
            }
            (self.next, self.rounds_left) = (0, self.rounds_left.map(|rounds| rounds - 1));
        }
        if self.shuffled {
            let drawn = self.next + below(self.entries.len() - self.next);
            self.entries.swap(self.next, drawn);
        }
        let entry = self.entries[self.next];
        self.next += 1;
        self.next_at = match entry.duration {
            0 => Instant::MAX,
            tenths => now + Duration::from_millis(100 * u64::from(tenths)),
        };
        Next::Entry(entry)
    }
}
