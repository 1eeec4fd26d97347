//! Patterns that travel along the strip. Places in a cycle are out of 2^32, and wrap.

use super::{Canvas, Gradient, Params, palette::RAINBOW};
use crate::{
    color::{Rgb, mix},
    error::Error,
    math::{
        hash,
        level::{ONE, level, scale, share},
    },
};

/// On a longer strip than this, a rainbow or a comet repeats instead of stretching.
const LONGEST_PATTERN: usize = 150;

#[inline]
fn times(step: u32, count: usize) -> u32 {
    step.wrapping_mul(count as u32)
}

#[inline]
fn coarse(place: u32) -> u16 {
    (place >> 16) as u16
}

pub fn steps(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (frame, width) = (params.phase(time_ms, 20).cycles() as u8, canvas.width());
    canvas.paint(|x, y| {
        let byte = frame.wrapping_add((y * width + x) as u8);
        Rgb::new(byte, byte.wrapping_add(85), byte.wrapping_add(170))
    })
}

pub fn rainbow(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let colors = params.gradient_or(RAINBOW);
    let diagonal = canvas.width() + canvas.height() - 1;
    let step = times(share(diagonal.min(LONGEST_PATTERN)) / 128, params.intensity().into());
    let start = params.phase(time_ms, 5000).turn().wrapping_neg();
    canvas.paint(|x, y| colors.around(coarse(start.wrapping_add(times(step, x + y)))))
}

pub fn wipe(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (phase, step) = (params.phase(time_ms, 2000), share(canvas.width()));
    let coats = [params.ink(), Gradient::new([params.background()])];
    let accent = params.accent().map(|accent| Gradient::new([accent]));
    let count = 2 + u32::from(accent.is_some());
    let coat = |number: u32| *coats.get(number as usize).or(accent.as_ref()).unwrap_or(&coats[0]);
    let number = phase.cycles() % count;
    let (old, new) = (coat((number + count - 1) % count), coat(number));

    // In 2^24ths of the length. The edge is one LED wide, and up to a quarter of the length more.
    let softness = level(params.intensity());
    let edge = (step >> 8).max(1) + scale(softness, softness) * 64;
    let travel = u64::from((1 << 24) - (step >> 8) + edge);
    let front = ((u64::from(phase.turn()) * travel) >> 32) as u32;
    let slope = u32::MAX / edge;
    canvas.paint(|x, _| {
        let place = times(step, x);
        let (depth, place) = (front.saturating_sub(place >> 8), coarse(place));
        match depth {
            0 => old.around(place),
            _ if depth >= edge => new.around(place),
            _ => mix(old.around(place), new.around(place), (depth * slope) >> 16),
        }
    })
}

pub fn chase(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    // In 2^16ths of an LED. A dash and its gap take eight.
    const PITCH: u32 = 8 * ONE;
    let moved = params.phase(time_ms, 125).distance();
    let length = ONE + 5 * level(params.intensity());
    let (ink, background, accent) = (params.ink(), params.background(), params.accent());
    canvas.paint(|x, y| {
        let behind = moved.wrapping_add(ONE).wrapping_sub(times(ONE, x + y));
        let (dash, within) = (behind / PITCH, behind % PITCH);
        let covered = within.min((length + ONE).saturating_sub(within)).min(ONE);
        if covered == 0 {
            return background;
        }
        let color = match accent {
            Some(accent) if dash % 2 == 1 => accent,
            _ => ink.around((dash << 13) as u16),
        };
        mix(background, color, covered)
    })
}

/// A light that comes on over `head` of a cycle, and fades over `tail` of it.
struct Trail {
    head: u32,
    tail: u32,
    rise: u32,
    fall: u32,
}

impl Trail {
    fn new(head: u32, tail: u32) -> Self {
        let (head, tail) = ((head >> 16).max(1), (tail >> 16).max(1));
        Self { head, tail, rise: u32::MAX / head, fall: u32::MAX / tail }
    }

    /// The level at a place that the light's centre passed `age` ago.
    #[inline]
    fn level(&self, age: u32) -> u32 {
        let age = u32::from(coarse(age).wrapping_add(self.head as u16));
        if age < self.head {
            return (age * self.rise) >> 16;
        }
        let left = (self.tail.saturating_sub(age - self.head) * self.fall) >> 16;
        (left + scale(left, left)) / 2
    }
}

pub fn comet(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let step = share(canvas.width().clamp(8, LONGEST_PATTERN));
    let trail = Trail::new(step, share(8) + times(share(400), params.intensity().into()));
    let (ink, background) = (params.ink(), params.background());
    let head_color = params.accent().unwrap_or(Rgb::WHITE);
    let now = params.phase(time_ms, 2500).turn();
    let drift = params.phase(time_ms, 11_000).turn();
    let seed = params.seed();
    canvas.paint(|x, y| {
        // Each row of a matrix has a comet of its own.
        let lead = if y == 0 { 0 } else { hash(seed, y as u32) };
        let level = trail.level(now.wrapping_add(lead).wrapping_sub(times(step, x)));
        if level == 0 {
            return background;
        }
        let color = ink.around(coarse(drift.wrapping_add(lead).wrapping_add(times(step / 2, x))));
        let glare = level.saturating_sub(ONE * 3 / 4) * 3;
        mix(background, mix(color, head_color, glare), level)
    })
}

pub fn scanner(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    // The way out takes half of the cycle, and turns on the last LED.
    let step = share(canvas.width().max(2) - 1) / 2;
    let head = step.clamp(share(100), share(8));
    let trail = Trail::new(head, head + times(share(800), params.intensity().into()));
    let (ink, background) = (params.ink(), params.background());
    let now = params.phase(time_ms, 3000).turn();
    canvas.paint(|x, _| {
        let place = times(step, x);
        let level = trail.level(now.wrapping_sub(place)).max(trail.level(now.wrapping_add(place)));
        if level == 0 {
            return background;
        }
        mix(background, ink.around((place >> 15) as u16), level)
    })
}
