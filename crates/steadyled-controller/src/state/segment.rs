//! A part of the strip, or a rectangle of the matrix, with a look of its own.

use heapless::String;
use steadyled::{
    Rgbw,
    effects::{Builtin, Palette},
};

/// Their ids are below this.
pub const MOST_SEGMENTS: usize = 16;

/// The matrix, or all LEDs as one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: u16,
    pub height: u16,
}

/// From `start` up to, but not including, `stop`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: u16,
    pub stop: u16,
}

impl Span {
    /// Its stop follows the end of the strip.
    pub const WHOLE: Self = Self { start: 0, stop: u16::MAX };

    pub fn length(self) -> u16 {
        self.stop.saturating_sub(self.start)
    }

    pub fn within(self, length: u16) -> Self {
        Self { start: self.start.min(length), stop: self.stop.min(length) }
    }

    /// One that reaches the end of `length` stays at the end when that moves.
    pub fn open_ended(self, length: u16) -> Self {
        if self.stop >= length { Self { stop: u16::MAX, ..self } } else { self }
    }
}

/// Where a segment is, and how its picture is laid on its LEDs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub x: Span,
    pub y: Span,
    /// The LEDs that show each pixel: at least one.
    pub grouping: u8,
    /// The LEDs left out after each group.
    pub spacing: u8,
    /// How far the picture is moved along a line. It wraps around.
    pub offset: u16,
    pub reversed: bool,
    pub mirrored: bool,
    pub reversed_y: bool,
    pub mirrored_y: bool,
    pub transposed: bool,
}

impl Shape {
    pub fn within(self, size: Size) -> Self {
        Self { x: self.x.within(size.width), y: self.y.within(size.height), ..self }
    }

    pub fn open_ended(self, size: Size) -> Self {
        Self { x: self.x.open_ended(size.width), y: self.y.open_ended(size.height), ..self }
    }

    pub fn is_empty(self) -> bool {
        self.x.length() == 0 || self.y.length() == 0
    }

    pub fn covers(self, size: Size) -> bool {
        let Self { x, y, .. } = self.open_ended(size);
        x == Span::WHOLE && y == Span::WHOLE
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment {
    pub id: u8,
    pub name: String<32, u8>,
    pub shape: Shape,
    pub on: bool,
    /// Whether requests that name no segment reach it.
    pub selected: bool,
    pub frozen: bool,
    pub brightness: u8,
    /// From warm white at 0 to cold white at 255.
    pub cct: u8,
    pub effect: Builtin,
    pub speed: u8,
    pub intensity: u8,
    /// Its place in [`Palette::ALL`], which takes less room than a palette.
    pub palette: u8,
    pub colors: [Rgbw; 3],
}

impl Segment {
    /// The whole strip in amber.
    pub fn new(id: u8) -> Self {
        Self {
            id,
            name: String::new(),
            shape: Shape {
                x: Span::WHOLE,
                y: Span::WHOLE,
                grouping: 1,
                spacing: 0,
                offset: 0,
                reversed: false,
                mirrored: false,
                reversed_y: false,
                mirrored_y: false,
                transposed: false,
            },
            on: true,
            selected: true,
            frozen: false,
            brightness: u8::MAX,
            cct: 127,
            effect: Builtin::Solid,
            speed: 128,
            intensity: 128,
            palette: 0,
            colors: [Rgbw::new(255, 160, 0, 0), Rgbw::default(), Rgbw::default()],
        }
    }

    /// `None`, with no change, for one that has no number.
    pub fn set_palette(&mut self, palette: Palette) -> Option<()> {
        Palette::ALL.iter().position(|&other| other == palette).map(|at| self.palette = at as u8)
    }
}

/// The palette that [`Segment::palette`] stands for.
pub fn palette_at(place: u8) -> Palette {
    Palette::ALL.get(usize::from(place)).copied().unwrap_or_default()
}
