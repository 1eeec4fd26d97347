//! What the lights are doing.

pub mod packed;
pub mod record;
mod segment;

use heapless::Vec;
pub use segment::{MOST_SEGMENTS, Segment, Shape, Size, Span, palette_at};

/// It changes often, and is saved once it has come to rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LightState {
    pub on: bool,
    pub brightness: u8,
    /// The length of a fade to a new state, in tenths of a second.
    pub transition: u16,
    /// At least one, in the order of their ids. Later ones cover earlier ones.
    pub segments: Vec<Segment, MOST_SEGMENTS>,
    /// The id of the segment whose controls a client shows first.
    pub main_segment: u8,
    /// The saved playlist that is running, or 0.
    pub playlist: u8,
    pub nightlight: NightlightSettings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NightlightSettings {
    pub minutes: u8,
    pub mode: NightlightMode,
    /// The brightness at its end; 0 is off.
    pub target: u8,
}

/// The numbers are WLED's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NightlightMode {
    Wait = 0,
    Fade = 1,
    /// The main colour turns into the background meanwhile.
    ColorFade = 2,
    /// Lights that are off rise through red, and those that are on set.
    Sun = 3,
}

impl NightlightMode {
    pub const ALL: [Self; 4] = [Self::Wait, Self::Fade, Self::ColorFade, Self::Sun];
}

impl Default for NightlightSettings {
    fn default() -> Self {
        Self { minutes: 60, mode: NightlightMode::Fade, target: 0 }
    }
}

impl Default for LightState {
    fn default() -> Self {
        Self {
            on: true,
            brightness: 128,
            transition: 7,
            segments: Vec::from_iter([Segment::new(0)]),
            main_segment: 0,
            playlist: 0,
            nightlight: NightlightSettings::default(),
        }
    }
}

impl LightState {
    /// The brightness, or 0 while the lights are off.
    pub fn level(&self) -> u8 {
        if self.on { self.brightness } else { 0 }
    }

    pub fn segment(&self, id: u8) -> Option<&Segment> {
        self.segments.iter().find(|segment| segment.id == id)
    }

    /// Adds it, or replaces the one with its id.
    pub fn put(&mut self, segment: Segment) {
        match self.segments.binary_search_by_key(&segment.id, |it| it.id) {
            Ok(at) => self.segments[at] = segment,
            // There is a place for each id.
            Err(at) => drop(self.segments.insert(at, segment)),
        }
    }

    /// The one that requests without a segment's id start from.
    pub fn first_selected(&self) -> &Segment {
        let selected = self.segments.iter().find(|segment| segment.selected);
        selected.or(self.segment(self.main_segment)).unwrap_or(&self.segments[0])
    }

    /// Whether one segment covers all. Its power and brightness are then the strip's.
    pub fn is_undivided(&self, size: Size) -> bool {
        matches!(&self.segments[..], [only] if only.shape.covers(size))
    }

    /// Drops the segments that lie outside `size`. If all do, the first gets the whole of it.
    pub fn fit(&mut self, size: Size) {
        let mut first = self.segments.first().cloned().unwrap_or(Segment::new(0));
        self.segments.retain(|segment| !segment.shape.within(size).is_empty());
        if self.segments.is_empty() {
            (first.shape.x, first.shape.y) = (Span::WHOLE, Span::WHOLE);
            self.put(first);
        }
        if self.segment(self.main_segment).is_none() {
            self.main_segment = self.segments[0].id;
        }
        if self.is_undivided(size) {
            let only = &mut self.segments[0];
            self.on &= only.on;
            self.brightness = steadyled::math::scale(self.brightness, only.brightness).max(1);
            (only.on, only.brightness) = (true, u8::MAX);
        }
    }
}
