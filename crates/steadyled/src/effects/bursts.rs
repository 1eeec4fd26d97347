//! Things that start at random places and spread. Each of a few slots holds one after another.

use core::array;

use super::{
    Canvas, Gradient, Params,
    palette::gradient,
    space::{Plane, UNIT, bearing, clamped, length},
};
use crate::{
    color::{Rgb, mix},
    error::Error,
    math::{
        hash,
        level::{ONE, scale},
        wave::sin,
    },
};

const SLOTS: usize = 6;
const WATER: Gradient = gradient([0x0060ff, 0x00e0ff, 0x40ffc0, 0x80c0ff, 0x8050ff]);
const SPARKS: Gradient = gradient([0xff3830, 0xffc030, 0x50ff40, 0x30e0ff, 0x6070ff, 0xff40e0]);

#[derive(Clone, Copy, Default)]
struct Burst {
    /// How much of its life is over, as a level.
    age: u32,
    /// Two random numbers within 32768 of 0.
    place: (i32, i32),
    luck: u32,
    color: Rgb,
}

/// Up to `most` bursts, as the intensity asks, which start in turn and live for `life_ms`.
fn bursts(
    params: &Params,
    time_ms: u64,
    life_ms: u32,
    most: usize,
    own: Gradient,
) -> impl Iterator<Item = Burst> {
    let (count, colors) =
        (1 + u32::from(params.intensity()) * most as u32 / 256, params.gradient_or(own));
    let (clock, seed) = (params.phase(time_ms, life_ms).distance(), params.seed());
    (0..count).map(move |slot| {
        // Not quite evenly, which would tick like a clock.
        let clock = clock.wrapping_add(slot * 0x9e37);
        let luck = hash(hash(seed, slot), clock >> 16);
        let (place, luck) = ((i32::from(luck as i16), luck as i32 >> 16), hash(luck, 0));
        Burst { age: clock & 0xffff, place, luck, color: colors.around(luck as u16) }
    })
}

/// The items in an array, and how many there are.
fn collect<T: Default>(mut items: impl Iterator<Item = T>) -> ([T; SLOTS], usize) {
    let mut count = 0;
    (array::from_fn(|_| items.next().inspect(|_| count += 1).unwrap_or_default()), count)
}

#[derive(Default)]
struct Ring {
    center: (i32, i32),
    radius: i32,
    color: Rgb,
}

pub fn ripple(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (plane, background) = (Plane::of(&canvas), params.background());
    // From crest to crest. Two follow each other, the second the weaker.
    let wave = (plane.pitch() * 7 / 2).max(UNIT / 5);
    let step = ONE as i32 / wave;
    let (rings, count) = collect(bursts(params, time_ms, 2600, SLOTS, WATER).map(|drop| Ring {
        center: plane.point(drop.place.0, drop.place.1),
        radius: scale(drop.age, UNIT as u32 + wave as u32 / 2) as i32,
        color: mix(drop.color, Rgb::BLACK, scale(drop.age, drop.age)),
    }));
    canvas.paint(|x, y| {
        let (x, y) = plane.at(x, y);
        let mut sum = background;
        for ring in &rings[..count] {
            let behind = (ring.radius - length(x - ring.center.0, y - ring.center.1)) * step;
            if (0..2 * ONE as i32).contains(&behind) {
                let crest = (0x8000 - sin(behind + 0x4000)) as u32;
                let light = if behind < ONE as i32 { crest } else { crest * 3 / 8 };
                sum = sum.saturating_add(mix(Rgb::BLACK, ring.color, light));
            }
        }
        sum
    })
}

#[derive(Default)]
struct Shell {
    center: (i32, i32),
    /// How far its light reaches.
    radius: i32,
    /// Turns a distance into a level of the radius, with 8 bits of fraction.
    per_radius: i32,
    /// The sparks that fly from it, or 0 while it rises.
    sparks: i32,
    /// The share of its LEDs that are dark for the moment, and which ones.
    crackle: (u32, u32),
    luck: u32,
    color: Rgb,
}

impl Shell {
    /// The share of its life in which it rises.
    const RISE: u32 = ONE / 4;

    fn new(plane: Plane, Burst { age, place, luck, color }: Burst) -> Self {
        let top = plane.point(place.0 * 3 / 4, place.1 * 3 / 8 - 0x2400);
        let least = plane.pitch().max(UNIT / 32) * 5 / 4;
        // Both the rise and the spread slow down.
        let slowing = |done: u32| ONE - scale(ONE - done, ONE - done);
        let (center, radius, sparks, color, dark) = if age < Self::RISE {
            let start =
                if plane.is_line() { (-plane.right, 0) } else { (top.0 * 3 / 4, plane.bottom) };
            let risen = slowing(age * (ONE / Self::RISE)) as i32;
            let between = |from: i32, to: i32| from + (((to - from) * risen) >> 16);
            ((between(start.0, top.0), between(start.1, top.1)), least, 0, color.scale(200), 0)
        } else {
            let age = (age - Self::RISE) * 4 / 3;
            let (size, late) = (UNIT as u32 * 7 / 16 + (luck >> 22), scale(age, age));
            let radius = least + scale(slowing(slowing(age) / 2 + age / 2), size) as i32;
            let center = (top.0, top.1 + scale(late, plane.bottom as u32 / 3) as i32);
            let radius_in_leds = size as i32 / plane.pitch();
            // It starts with a flash.
            let flash = color.saturating_add(color).saturating_add(color);
            let color = mix(mix(flash, color, (age * 4).min(ONE)), Rgb::BLACK, scale(late, late));
            (
                center,
                radius,
                radius_in_leds.clamp(6, 14) + (luck >> 16 & 1) as i32,
                color,
                scale(late, age),
            )
        };
        let crackle = (dark, hash(luck, age >> 11));
        Self {
            center,
            radius,
            per_radius: (ONE << 8) as i32 / radius,
            sparks,
            crackle,
            luck,
            color,
        }
    }

    /// The light at a place within its radius, as a level.
    #[inline]
    fn light(&self, plane: Plane, (x, y): (i32, i32), far: i32, led: usize) -> u32 {
        let out = ((far * self.per_radius) >> 8) as u32;
        if self.sparks == 0 {
            return ONE - scale(out, out);
        }
        if hash(self.crackle.1, led as u32) >> 16 < self.crackle.0 {
            return 0;
        }
        // A spark is brightest near its tip.
        let streak = (scale(out, out) * 2).min((ONE - out) * 6).min(ONE);
        if plane.is_line() {
            return streak;
        }
        let off_course =
            i32::from((bearing(x, y) * self.sparks + i32::from(self.luck as u16)) as i16).abs();
        let aside = off_course / self.sparks * far / plane.pitch().max(UNIT / 32);
        scale(streak, clamped(0x14000 - aside * 9).into())
    }
}

pub fn fireworks(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (plane, width, background) = (Plane::of(&canvas), canvas.width(), params.background());
    // A square has room for half as many as a line.
    let most = (3 + plane.right * 2 / UNIT).clamp(3, SLOTS as i32) as usize;
    let (shells, count) =
        collect(bursts(params, time_ms, 2400, most, SPARKS).map(|burst| Shell::new(plane, burst)));
    canvas.paint(|column, row| {
        let (x, y) = plane.at(column, row);
        let mut sum = background;
        for shell in &shells[..count] {
            let (x, y) = (x - shell.center.0, y - shell.center.1);
            let far = length(x, y);
            if far < shell.radius {
                let light = shell.light(plane, (x, y), far, row * width + column);
                sum = sum.saturating_add(mix(Rgb::BLACK, shell.color, light));
            }
        }
        sum
    })
}
