//! A copy of what some LEDs showed, for a fade whose start no one effect can draw.

use alloc::vec::Vec;

use steadyled::{Output, Rgbw, Strip};

use super::placement::Field;
use crate::state::{Shape, Span};

#[derive(Clone, Copy)]
pub struct Area {
    x: Span,
    y: Span,
}

impl Area {
    pub fn of(Shape { x, y, .. }: Shape) -> Self {
        Self { x, y }
    }

    fn around(self, other: Self) -> Self {
        let around =
            |a: Span, b: Span| Span { start: a.start.min(b.start), stop: a.stop.max(b.stop) };
        Self { x: around(self.x, other.x), y: around(self.y, other.y) }
    }

    pub fn has(self, (x, y): (u16, u16)) -> bool {
        (self.x.start..self.x.stop).contains(&x) && (self.y.start..self.y.stop).contains(&y)
    }

    pub fn places(self) -> impl Iterator<Item = (u16, u16)> {
        let Self { x, y } = self;
        (y.start..y.stop).flat_map(move |y| (x.start..x.stop).map(move |x| (x, y)))
    }
}

pub struct Still {
    /// Where the segment was, and where it is.
    was: Area,
    is: Area,
    /// Empty until it is taken.
    pixels: Vec<Rgbw>,
}

impl Still {
    /// It also covers whatever the `earlier` one did.
    pub fn new(was: Area, is: Area, earlier: Option<&Self>) -> Self {
        Self { was: earlier.map_or(was, |it| it.was.around(was)), is, pixels: Vec::new() }
    }

    pub fn pixels(&self) -> usize {
        self.pixels.len()
    }

    fn places(was: Area, is: Area) -> impl Iterator<Item = (u16, u16)> {
        was.places().chain(is.places().filter(move |&place| !was.has(place)))
    }

    fn leds(was: Area, is: Area, field: &Field) -> impl Iterator<Item = usize> {
        Self::places(was, is).filter_map(|(x, y)| field.led(x.into(), y.into()))
    }

    /// Copies the strip, unless that takes over `most` pixels or more than the heap has.
    pub fn taken<O: Output>(
        &self,
        strip: &Strip<'_, O>,
        field: &Field,
        most: usize,
    ) -> Option<Self> {
        let (count, mut pixels) = (Self::places(self.was, self.is).count(), Vec::new());
        (count <= most && pixels.try_reserve_exact(count).is_ok()).then(|| {
            let leds = Self::leds(self.was, self.is, field);
            pixels.extend(leds.map(|led| strip.pixel(led).unwrap_or_default()));
            Self { pixels, ..*self }
        })
    }

    pub fn draw<O: Output>(&self, strip: &mut Strip<'_, O>, field: &Field, opacity: u8) {
        for (led, &pixel) in Self::leds(self.was, self.is, field).zip(&self.pixels) {
            // It fails only where new settings have taken away the LED or its white.
            let _ = strip.blend_pixel(led, pixel, opacity);
        }
    }
}
