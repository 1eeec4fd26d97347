//! Patterns that travel along the strip. Places in a cycle are out of 2^32, and wrap.

use super::{
    Canvas, Gradient, Params,
    palette::RAINBOW,
    space::{LONGEST_PATTERN, coarse, times},
};
use crate::{
    color::{Rgb, mix},
    error::Error,
    math::level::{ONE, level, scale, share},
};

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
