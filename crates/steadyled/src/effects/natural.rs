//! Effects that look random, and follow from the seed.

use super::{
    Canvas, Gradient, Params,
    palette::{AURORA, HEAT, RAINBOW},
    space::{LONGEST_PATTERN, clamped, coarse, times},
};
use crate::{
    color::{Rgb, mix},
    error::Error,
    math::{
        Noise, hash,
        level::{ONE, level, scale, share},
    },
};

/// A longer strip than this has several flames, back to back.
const LONGEST_FLAME: usize = 100;

pub fn twinkle(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (clock, width) = (params.phase(time_ms, 24_000).distance(), canvas.width());
    let (ink, background, accent) = (params.ink(), params.background(), params.accent());
    let chance = 8 + u32::from(params.intensity());
    let key = hash(params.seed(), 0);
    canvas.paint(|x, y| {
        // Each LED has its own clock. Whole multiples of ours wrap when it does.
        let star = hash(key, (y * width + x) as u32);
        let own = clock.wrapping_mul(8 + (star >> 29)).wrapping_add(star);
        let (luck, age) = (hash(star, own >> 16), own & 0xffff);
        if luck & 0xff >= chance {
            return background;
        }
        let glow = (age * 5).min((ONE - age) * 5 / 4);
        let color = match accent {
            Some(accent) if luck & 0x300 == 0 => accent,
            _ => ink.around((luck >> 16) as u16),
        };
        mix(background, color, scale(glow, glow))
    })
}

pub fn fire(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let colors = params.gradient_or(HEAT);
    let (width, height) = (canvas.width(), canvas.height());
    let risen = |period_ms| params.phase(time_ms, period_ms).distance();
    let (slow, fast) = (risen(420), risen(170));
    let mut tongues = Noise::new(params.seed(), risen(900));
    let mut flicker = Noise::new(!params.seed(), risen(370));
    let cooling = (480 - 5 * i32::from(params.intensity()) / 4).max(0);
    // Heat falls with `up`, the level above the base, and the noise tells more as it does.
    let color = |up: u32, noise: i32| {
        let stirred = (noise * (1024 + (up >> 6) as i32)) >> 8;
        colors.at(clamped(62_000 - ((up as i32 * cooling) >> 8) + stirred))
    };

    if height > 1 {
        let (rung, across) = (ONE / height as u32, 4 * ONE / height.clamp(12, 40) as u32);
        return canvas.paint(|x, y| {
            let (x, up) =
                (across.wrapping_mul(x as u32), (height - 1 - y) as u32 * rung + rung / 2);
            let broad = tongues.signed(x, (2 * up).wrapping_sub(slow));
            let fine = flicker.signed(x.wrapping_mul(2), (4 * up).wrapping_sub(fast));
            color(up, 2 * broad + fine)
        });
    }
    let length = width.div_ceil(width.div_ceil(LONGEST_FLAME));
    let rung = ONE / length as u32;
    canvas.paint(|x, _| {
        let (flame, along) = (x / length, x % length);
        let up = if flame % 2 == 0 { along } else { length - 1 - along } as u32 * rung + rung / 4;
        // Two flames that share a base mirror each other, which leaves no seam.
        let apart = (flame.div_ceil(2) as u32).wrapping_mul(3 * ONE);
        let broad = tongues.signed((3 * up).wrapping_sub(slow), apart);
        let fine = flicker.signed((7 * up).wrapping_sub(fast), apart);
        color(up, 2 * broad + fine)
    })
}

pub fn noise(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let colors = params.gradient_or(AURORA);
    // A cloud is this many LEDs across at the usual intensity.
    let size = if canvas.height() > 1 {
        canvas.width().max(canvas.height()) / 2
    } else {
        canvas.width() / 4
    };
    let step = ONE / size.clamp(5, 24) as u32 * (ONE / 4 + level(params.intensity()) * 3 / 2) / ONE;
    let moved = |period_ms| params.phase(time_ms, period_ms).distance();
    let (left, top) = (moved(9000), moved(13_000));
    let mut clouds = Noise::new(params.seed(), moved(3000));
    canvas.paint(|x, y| {
        let x = left.wrapping_add(step.wrapping_mul(x as u32));
        let y = top.wrapping_add(step.wrapping_mul(y as u32));
        colors.at(clouds.at16(x, y))
    })
}

pub fn glitter(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (colors, width) = (params.gradient_or(RAINBOW), canvas.width());
    let step = share((width + canvas.height() - 1).clamp(8, LONGEST_PATTERN));
    let start = params.phase(time_ms, 9000).turn();
    let (clock, key) = (params.phase(time_ms, 220).distance(), hash(params.seed(), 0));
    let (chance, sparkle) =
        (8 + u32::from(params.intensity()), params.accent().unwrap_or(Rgb::WHITE));
    canvas.paint(|x, y| {
        // Dimmed, for the sparkles to stand out.
        let color = colors.around(coarse(start.wrapping_add(times(step, x + y)))).scale(170);
        let speck = hash(key, (y * width + x) as u32);
        let own = clock.wrapping_add(speck);
        if hash(speck, own >> 16) & 0x3ff >= chance {
            return color;
        }
        mix(color, sparkle, (3 * (ONE - (own & 0xffff)) / 2).min(ONE))
    })
}

pub fn candle(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    // A flame reddens as it sinks.
    let flame = params.color();
    let low = Rgb::new(flame.r, flame.g - flame.g / 3, flame.b / 2).scale(170);
    let colors = params.gradient_or(Gradient::new([params.background(), low, flame]));
    let moved = |period_ms| params.phase(time_ms, period_ms).distance();
    let mut draught = Noise::new(params.seed(), moved(1100));
    let mut flicker = Noise::new(!params.seed(), moved(110));
    let depth = 40 + i32::from(params.intensity());
    canvas.paint(|x, y| {
        let (x, y) = (times(ONE / 12, x), times(ONE / 12, y));
        // It burns calmly, and gutters while a draught blows.
        let unrest = (draught.signed(x, y) + 1400).max(300);
        let sunk = (unrest * (flicker.signed(x, y) + 1800)) >> 12;
        colors.at(clamped(0xffff - ((sunk * depth) >> 3)).max(0x4800))
    })
}
