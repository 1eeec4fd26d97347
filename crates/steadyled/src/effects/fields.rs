//! Pictures for a matrix that are one formula of the place. A line shows a cut through them.

use super::{
    Canvas, Gradient, Params,
    palette::{PARTY, RAINBOW, gradient},
    space::{Plane, UNIT, bearing, clamped, length},
};
use crate::{
    color::{Rgb, mix},
    error::Error,
    math::{
        level::{ONE, scale},
        wave::{sin, swell},
    },
};

const LAVA: Gradient =
    gradient([0x040018, 0x200058, 0x8000a0, 0xff1030, 0xff7000, 0xffc010, 0xfff090]);

/// A point that roams the plane, to and fro in a period of its own on each axis.
fn roaming(plane: Plane, params: &Params, time_ms: u64, [across, down]: [u32; 2]) -> (i32, i32) {
    let [x, y] = [across, down].map(|ms| sin(params.angle(time_ms, ms)) * 7 / 8);
    // On a very short line, it goes beyond the ends.
    if plane.is_line() { ((x * plane.right.max(UNIT)) >> 15, 0) } else { plane.point(x, y) }
}

pub fn plasma(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (colors, plane) = (params.gradient_or(PARTY), Plane::of(&canvas));
    let [first, second, rings, drift] =
        [5300, 7100, 3700, 13_000].map(|ms| params.angle(time_ms, ms));
    let eye = roaming(plane, params, time_ms, [11_900, 8300]);
    let fineness = (64 + i32::from(params.intensity())) * if plane.is_line() { 3 } else { 5 };
    canvas.paint(|x, y| {
        let (x, y) = plane.at(x, y);
        let [x, y, far] = [x, y, length(x - eye.0, y - eye.1)].map(|it| (it * fineness) >> 6);
        let down = sin(y + x / 3 - second);
        let sum = sin(x + first + down / 6) + down + sin(far * 3 / 2 - rings);
        // Dark veins set the colours apart.
        let vein = swell(sum / 2 + first);
        mix(
            colors.around((sum * 3 / 8 + drift) as u16),
            Rgb::BLACK,
            scale(scale(vein, vein), ONE * 5 / 8),
        )
    })
}

pub fn metaballs(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (colors, plane) = (params.gradient_or(LAVA), Plane::of(&canvas));
    let paths = [[7300, 5100], [4700, 8900], [10_900, 6100], [6100, 3900]];
    let blobs = paths.map(|periods_ms| roaming(plane, params, time_ms, periods_ms));
    // The blobs are larger where they have more room.
    let room = UNIT + plane.right.max(plane.bottom) / 2;
    let radius = ((96 + i32::from(params.intensity())) * room) / 1500;
    let (core, pull) = (((radius * radius) >> 9) + 1, (radius * radius) << 7);
    canvas.paint(|x, y| {
        let (x, y) = plane.at(x, y);
        let field = |&(blob_x, blob_y): &(i32, i32)| {
            let (x, y) = (x - blob_x, y - blob_y);
            pull / (((x * x + y * y) >> 8) + core)
        };
        colors.at(clamped(blobs.iter().map(field).sum::<i32>() * 3 / 4 - 5000))
    })
}

pub fn octopus(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (colors, plane) = (params.gradient_or(RAINBOW), Plane::of(&canvas));
    let arms = 2 + i32::from(params.intensity()) / 43;
    let [turn, curl, drift] = [1900, 3100, 7000].map(|ms| params.angle(time_ms, ms));
    // A line passes beside the middle, so that it crosses the arms.
    let aside = if plane.is_line() { UNIT / 2 } else { 0 };
    canvas.paint(|x, y| {
        let (x, y) = plane.at(x, y);
        let (far, around) = (length(x, y + aside), bearing(x, y + aside));
        let bend = sin(14 * far - curl) * 3 / 4;
        let arm = swell(arms * around + bend + 8 * far - turn);
        mix(Rgb::BLACK, colors.around((12 * far - drift) as u16), scale(arm, arm))
    })
}

pub fn dna(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (colors, plane) = (params.gradient_or(PARTY), Plane::of(&canvas));
    let (turn, drift) = (params.angle(time_ms, 2600), params.angle(time_ms, 19_000));
    let background = params.background();
    // It winds up and unwinds a little.
    let twist = 16 * (80 + i32::from(params.intensity())) + sin(params.angle(time_ms, 8300)) / 48;
    // Few LEDs across have no room for tight turns.
    let twist = if plane.is_line() { twist } else { twist * 300 / plane.pitch().max(300) };
    // It lies along the longer side. A line sees it edge on, as two colours that take turns in front.
    let upright = plane.bottom > plane.right;
    let reach = plane.right.min(plane.bottom) * 13 / 16;
    let thickness = (plane.pitch() * 9 / 8).max(UNIT / 9);
    let (fall, rungs) = (ONE as i32 / thickness, 1 + (UNIT / 16 / plane.pitch()).max(1).ilog2());
    canvas.paint(|column, row| {
        let (x, y) = plane.at(column, row);
        let (along, across, led) = if upright { (y, x, row) } else { (x, y, column) };
        let wound = ((along * twist) >> 8) + turn;
        let (side, front) = ((sin(wound) * reach) >> 15, sin(wound + 0x4000));
        // A steep strand covers more of its column.
        let fall = (fall * (0x10000 - front.abs() * 7 / 8)) >> 16;
        let mut sum = background;
        for (side, front, hue) in [(side, front, 0), (-side, -front, 0x8000)] {
            let strand = ONE as i32 - (across - side).abs() * fall;
            let on_rung =
                led >> (rungs - 1) & 1 == 0 && (across ^ side) >= 0 && across.abs() < side.abs();
            let cover = clamped((strand * 3 / 2).max(if on_rung { 0x6000 } else { 0 }));
            let near = match plane.is_line() {
                true => (front + 0x2000).max(0) * 8 / 5,
                false => 0xb000 + front * 5 / 8,
            };
            if cover > 0 {
                let color = colors.around((drift + hue + along * 2) as u16);
                sum = sum.saturating_add(mix(Rgb::BLACK, color, scale(cover.into(), near as u32)));
            }
        }
        sum
    })
}
