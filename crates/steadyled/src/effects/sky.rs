//! Light that falls or hangs from the top of a matrix.

use super::{
    Canvas, Gradient, Params,
    palette::gradient,
    space::{Plane, UNIT, clamped, times},
};
use crate::{
    color::mix,
    error::Error,
    math::{
        Noise, hash,
        level::{ONE, scale},
    },
};

const CODE: Gradient = gradient([0x005008, 0x009014, 0x00c820, 0x10ff38, 0xd8ffd8]);
const POLAR: Gradient = gradient([0x60ffa0, 0x00ff50, 0x00c890, 0x3050ff, 0xa020e0, 0xe01080]);

pub fn rain(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (colors, background) = (params.gradient_or(CODE), params.background());
    let (width, is_line) = (canvas.width(), canvas.height() == 1);
    // A lane has room for one drop in this many LEDs.
    let pitch = if is_line { width / 2 } else { canvas.height() * 5 / 4 }.clamp(8, 48) as u32;
    let (step, key) = (ONE / pitch, hash(params.seed(), 0));
    let (clock, flicker) =
        (params.phase(time_ms, 9000).distance(), params.phase(time_ms, 400).distance());
    let chance = 40 + u32::from(params.intensity());
    let drop = |lane: usize, fallen: usize| {
        // Each lane has its own speed. Whole multiples of the clock wrap when it does.
        let lane = hash(key, lane as u32);
        let own = clock
            .wrapping_mul(4 + (lane >> 30))
            .wrapping_add(lane)
            .wrapping_sub(times(step, fallen));
        let (luck, age) = (hash(lane, own >> 16), own & 0xffff);
        if luck & 0xff >= chance { 0 } else { ONE.saturating_sub((age * (36 + (luck >> 27))) >> 5) }
    };
    canvas.paint(|x, y| {
        // On a line, the drops of two lanes run to the first LED and overtake each other.
        let left = if is_line { drop(0, width - x).max(drop(1, width - x)) } else { drop(x, y) };
        if left == 0 {
            return background;
        }
        if left > ONE - step * 3 / 2 {
            return colors.at(u16::MAX);
        }
        // On a matrix, the signs in the tail keep changing.
        let sign = hash(key, (y * width + x) as u32);
        let dimmed = if is_line { 0 } else { hash(sign, flicker.wrapping_add(sign) >> 16) >> 18 };
        let light = scale(left, ONE - dimmed);
        mix(background, colors.at((light * 13 / 16) as u16), (light * 2).min(ONE))
    })
}

pub fn aurora(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (colors, background) = (params.gradient_or(POLAR), params.background());
    let plane = Plane::of(&canvas);
    let moved = |period_ms| params.phase(time_ms, period_ms).distance();
    let (wind, shimmer) = (moved(7000), moved(1300));
    let mut hem = Noise::new(params.seed(), moved(4300));
    let mut rays = Noise::new(!params.seed(), moved(1700));
    // A line cuts through the curtain where it has most colours.
    let (low, sway) =
        if plane.is_line() { (UNIT / 5, UNIT) } else { (plane.bottom / 2, plane.bottom * 3 / 2) };
    let tall = (plane.bottom.max(UNIT / 2) * (128 + i32::from(params.intensity()))) >> 7;
    let fall = (ONE as i32 * 16) / tall;
    canvas.paint(|x, y| {
        let (x, y) = plane.at(x, y);
        let above = low + ((hem.signed(wind.wrapping_add_signed(x * 26), 0) * sway) >> 12) - y;
        let ray = u32::from(rays.at16(((x * 110) as u32).wrapping_sub(shimmer), 0));
        // It is brightest at its hem, and thins out upwards.
        let up = (above * fall) >> 4;
        let light = u32::from(clamped((0x10000 + up * 6).min(0x12000 - up)));
        let light = scale(light, (ONE * 3 / 8 + ray).min(ONE));
        mix(background, colors.at(clamped(up * 5 / 4)), light)
    })
}
