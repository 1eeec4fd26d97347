//! A playlist that is running.

use alloc::{boxed::Box, vec::Vec};

use embassy_time::{Duration, Instant};

use crate::presets::{Entry, Playlist};

pub struct Player {
    /// The playlist's preset, or 0 if it is not saved.
    id: u8,
    entries: Vec<Entry>,
    next: u8,
    next_at: Instant,
    /// After this one. `None` is for ever.
    rounds_left: Option<u8>,
    end: u8,
    shuffled: bool,
    /// The playlist that goes on after this one. It is an array, since only a `Vec` asks the heap
    /// without a panic.
    outer: Option<Box<[Player; 1]>>,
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
            outer: None,
        })
    }

    pub fn id(&self) -> u8 {
        self.id
    }

    /// That of the playlist that was started, which may hold this one.
    pub fn outermost_id(&self) -> u8 {
        self.outer.as_deref().map_or(self.id, |[outer]| outer.id)
    }

    pub fn is_nested(&self) -> bool {
        self.outer.is_some()
    }

    /// Plays `inner`, and then goes on, unless that is endless. `None` if the heap has no room.
    pub fn nest(&mut self, inner: Self) -> Option<()> {
        if inner.rounds_left.is_none() {
            *self = inner;
        } else {
            let mut outer = Vec::new();
            outer.try_reserve_exact(1).ok()?;
            outer.push(core::mem::replace(self, inner));
            self.outer = outer.try_into().ok();
        }
        Some(())
    }

    pub fn is_due(&self, now: Instant) -> bool {
        now >= self.next_at
    }

    pub fn skip(&mut self) {
        self.next_at = Instant::MIN;
    }

    /// `below` draws a number below its argument.
    pub fn step(&mut self, now: Instant, below: impl FnOnce(usize) -> usize) -> Next {
        if usize::from(self.next) == self.entries.len() {
            if self.rounds_left == Some(0) {
                let Some([outer]) = self.outer.take().map(|outer| *outer) else {
                    return Next::End(self.end);
                };
                *self = outer;
                return self.step(now, below);
            }
            (self.next, self.rounds_left) = (0, self.rounds_left.map(|rounds| rounds - 1));
        }
        let rest = &mut self.entries[self.next.into()..];
        if self.shuffled {
            rest.swap(0, below(rest.len()));
        }
        let entry = rest[0];
        self.next += 1;
        self.next_at = match entry.duration {
            0 => Instant::MAX,
            tenths => now + Duration::from_millis(100 * u64::from(tenths)),
        };
        Next::Entry(entry)
    }
}
