//! A change of the lights while it is being made.

use alloc::vec::Vec;

use embassy_time::Instant;
use steadyled_net::{Failure, storage::StorageError};

use super::notes::Notes;
use crate::{
    presets::{Playlist, Presets, Scene},
    running::{Player, Running},
    show::{Field, Painted},
    state::{LightState, Segment, Shape},
};

/// What a request does to the presets' file.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct PresetEdit {
    /// An id, and the preset's bytes.
    pub save: Option<(u8, Vec<u8>)>,
    pub delete: Option<u8>,
    pub boot_preset: Option<u8>,
}

/// Who asks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    Client,
    Preset,
    /// A playlist's entry, which neither ends the playlist nor brings a transition of its own.
    Playlist,
}

pub struct Draft<'a> {
    pub state: LightState,
    pub running: &'a mut Running,
    pub painted: &'a mut Painted,
    pub presets: &'a Presets,
    pub field: Field,
    pub now: Instant,
    pub notes: Notes,
    pub author: Author,
    /// Stands in for the state's transition, this once.
    pub fade: Option<u16>,
    /// The preset to apply when the request has been read.
    pub next_preset: Option<u8>,
    pub edit: PresetEdit,
    /// Why the preset that was to be saved is not. It is told whatever else was done.
    pub unsaved: Option<Failure>,
    pub restarts: bool,
    pub ends_stream: bool,
    /// Whether the client wants the new state back.
    pub verbose: bool,
}

impl Draft<'_> {
    /// As in WLED, switching on thaws the segments, but for those with a bit in `stay_frozen`.
    pub fn switch(&mut self, on: bool, stay_frozen: u16) {
        if on && !self.state.on {
            self.state
                .segments
                .iter_mut()
                .for_each(|it| it.frozen &= stay_frozen >> it.id & 1 == 1);
        }
        self.state.on = on;
        self.running.stream.is_dark = !on && self.running.stream.is_coming;
    }

    /// As in WLED, 0 keeps the brightness for later. It gives whether the lights are to be on.
    pub fn dim(&mut self, level: u8) -> bool {
        self.state.brightness = if level > 0 { level } else { self.state.brightness };
        level > 0
    }

    pub fn stop_playlist(&mut self) {
        if self.author != Author::Playlist {
            self.running.player = None;
        }
    }

    pub fn play(&mut self, id: u8, playlist: Playlist<'_>) {
        if !playlist.entries().any(|entry| self.presets.ids().any(|id| id == entry.preset)) {
            return self.notes.refuse("none of the playlist's presets is there");
        }
        let (new, player) =
            (Player::new(id, playlist, self.running.preset), &mut self.running.player);
        let started = match player.as_mut().filter(|_| self.author == Author::Playlist) {
            Some(outer) if outer.is_nested() => {
                return self.notes.refuse("a playlist inside another cannot hold a third");
            }
            Some(outer) => new.and_then(|inner| outer.nest(inner)),
            None => new.map(|new| *player = Some(new)),
        };
        match started {
            Some(()) => self.notes.has_acted = true,
            None => self.notes.fail(StorageError::NoMemory),
        }
    }

    pub fn set_scene(&mut self, scene: Scene<'_>) {
        let (head, size, mut ids) = (scene.head, self.field.size, 0u16);
        for segment in scene.segments() {
            let old = self.state.segment(segment.id);
            let shape = match old.map(|old| old.shape) {
                _ if head.has_bounds => segment.shape.open_ended(size),
                Some(Shape { x, y, .. }) => Shape { x, y, ..segment.shape },
                None => continue,
            };
            if !shape.within(size).is_empty() {
                ids |= 1 << segment.id;
                self.state.put(Segment { shape, ..segment });
            }
        }
        if ids == 0 {
            return self.notes.refuse("none of the preset's segments is on this strip");
        }
        if head.removes_others {
            self.state.segments.retain(|segment| ids >> segment.id & 1 == 1);
        }
        if self.state.is_undivided(size) && self.state.segments[0].brightness < u8::MAX {
            // The segment's brightness becomes the strip's, and must not add up over several times.
            self.state.brightness = u8::MAX;
        }
        let lit = head.brightness.map(|level| self.dim(level));
        if let Some(on) = head.on.or(lit) {
            self.switch(on, ids);
        }
        if self.author != Author::Playlist {
            self.state.transition = head.transition.unwrap_or(self.state.transition);
        }
        (self.state.main_segment, self.notes.has_acted) = (head.main_segment, true);
        self.state.fit(size);
    }
}
