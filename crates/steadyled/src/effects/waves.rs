//! Sines that roll along the strip. One that bends another's angle keeps it from looking regular.

use super::{
    Canvas, Gradient, Params,
    palette::{PARTY, RAINBOW, gradient},
    space::{LONGEST_PATTERN, angle, clamped},
};
use crate::{
    color::{Rgb, mix},
    error::Error,
    math::{
        level::{ONE, level, scale, share},
        wave::{sin, swell},
    },
};

const DUSK: Gradient =
    gradient([0x2010ff, 0xa000e0, 0xff1060, 0xff6010, 0xffc030, 0xff4050, 0x8020e0, 0x00b0e0]);
const SEA: Gradient = gradient([0x000c28, 0x002060, 0x0048a0, 0x0080b8, 0x10c0b8, 0xc0fff0]);

/// The step that takes one cycle along the canvas, or along the longest pattern.
fn once_along(canvas: &Canvas<'_>) -> u32 {
    share((canvas.width() + canvas.height() - 1).clamp(24, LONGEST_PATTERN))
}

pub fn running(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let step = share(4 + usize::from(params.intensity()) / 10);
    let (ink, background) = (params.ink(), params.background());
    let (now, drift) = (params.angle(time_ms, 900), params.angle(time_ms, 7200));
    canvas.paint(|x, y| {
        let color = ink.around((angle(step / 8, x + y) - drift) as u16);
        mix(background, color, swell(angle(step, x + y) - now))
    })
}

pub fn color_waves(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let colors = params.gradient_or(DUSK);
    let step = once_along(&canvas) / 192 * (64 + u32::from(params.intensity()));
    let [drift, stretch, roll, sway] =
        [17_000, 7300, 2900, 11_300].map(|ms| params.angle(time_ms, ms));
    canvas.paint(|x, y| {
        let bend = sin(angle(step / 4 * 3, x) - angle(step, y) + stretch);
        let color = colors.around((angle(step / 3 * 2, x + y) - drift + bend / 3) as u16);
        let lull = sin(angle(step, x + y) + sway);
        let shade = swell(angle(step * 3, x + y) - roll + lull / 2 + bend / 2);
        mix(color, Rgb::BLACK, scale(scale(shade, shade), ONE * 3 / 4))
    })
}

pub fn pride(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let colors = params.gradient_or(RAINBOW);
    let step = once_along(&canvas);
    let stripes = step / 48 * (96 + u32::from(params.intensity()));
    let [drift, stretch, fold, run] =
        [5900, 13_700, 9100, 1300].map(|ms| params.angle(time_ms, ms));
    // The stripes rush, slow down and turn back, and their shadows come and go.
    let run = run + 4 * sin(params.angle(time_ms, 15_100));
    let depth = ONE * 5 / 8 + swell(params.angle(time_ms, 19_300)) * 5 / 16;
    canvas.paint(|x, y| {
        let bend = sin(angle(step / 2, x + y) + stretch);
        let color = colors.around((angle(step / 4 * 5, x + y) + drift + bend / 2) as u16);
        let bunch = sin(angle(step, x) - angle(step, y) - fold);
        let light = swell(angle(stripes, x + y) - run + bunch);
        mix(color, Rgb::BLACK, scale(ONE - scale(light, ONE + light) / 2, depth))
    })
}

pub fn pacifica(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let colors = params.gradient_or(SEA);
    let step = once_along(&canvas);
    let [long, back, short, tide, gust] =
        [6700, 4900, 2300, 17_900, 10_300].map(|ms| params.angle(time_ms, ms));
    let height = 96 + i32::from(params.intensity()) * 3 / 4 + (sin(gust) >> 10);
    canvas.paint(|x, y| {
        let bend = sin(angle(step / 5 * 4, x) + angle(step, y) + tide);
        let long = sin(angle(step / 2 * 3, x + 2 * y) - long + bend / 4);
        let back = sin(angle(step / 3 * 8, x) - angle(step * 3, y) + back - bend / 3);
        let short = sin(angle(step * 6, x + y) - short + long / 4);
        // Squared, so that troughs are wide and crests narrow.
        let water = ((3 * long + 3 * back + 2 * short) >> 4) + 0x4000;
        colors.at(clamped(7000 + ((((water * water) >> 14) * height * 3) >> 9)))
    })
}

pub fn bpm(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (colors, step) = (params.gradient_or(PARTY), once_along(&canvas));
    let (width, height) = (canvas.width(), canvas.height());
    let (beat, drift) = (params.angle(time_ms, 1000), params.angle(time_ms, 8000));
    // The colours lurch outwards with each beat.
    let pushed = drift + sin(beat) / 20;
    let depth = ONE / 2 + level(params.intensity()) / 2;
    canvas.paint(|x, y| {
        // In halves of an LED.
        let out = (2 * x + 1).abs_diff(width) + (2 * y + 1).abs_diff(height);
        let age = u32::from((beat - angle(step / 3, out)) as u16);
        let glow = (age * 12).min((ONE - age) * 12 / 11);
        let color = colors.around((angle(step / 3 * 2, out) - pushed) as u16);
        mix(color, Rgb::BLACK, scale(ONE - glow, depth))
    })
}
