//! Effects that give every LED the same colour.

use super::{Canvas, Params};
use crate::{
    color::{Color, Rgb, mix16},
    error::Error,
    math::level::{ONE, ease, level, scale},
};

pub fn solid(canvas: Canvas<'_>, params: &Params, _: u64) -> Result<(), Error> {
    fill(canvas, params.color())
}

pub fn blink(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    // Even the least and the most intensity leave a flash, and a gap.
    let lit_for = 2048 + 240 * u16::from(params.intensity());
    let lit = params.phase(time_ms, 1000).fraction() < lit_for;
    fill(canvas, if lit { drifting_color(params, time_ms) } else { params.background() })
}

pub fn breathe(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let out = 2 * u32::from(params.phase(time_ms, 4000).fraction());
    let shallow = scale(ONE - level(params.intensity()), ONE * 7 / 8);
    let depth = scale(ease(out.min(2 * ONE - out)), ONE - scale(shallow, shallow));
    // In 16 bits, for strips and pipelines that can show the steps between dim levels.
    let color = drifting_color(params, time_ms).to_rgbw16();
    fill(canvas, mix16(color, params.background().to_rgbw16(), depth))
}

fn drifting_color(params: &Params, time_ms: u64) -> Rgb {
    params.ink().around(params.phase(time_ms, 23_000).fraction())
}

fn fill(canvas: Canvas<'_>, color: impl Color) -> Result<(), Error> {
    canvas.paint(|_, _| color)
}
