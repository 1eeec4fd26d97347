//! Lights with tails. Each LED works out how long ago the light passed it.

use super::{
    Canvas, Params,
    palette::RAINBOW,
    space::{LONGEST_PATTERN, coarse, times},
};
use crate::{
    color::{Rgb, mix},
    error::Error,
    math::{
        hash,
        level::{ONE, level, scale, share},
    },
};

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

    /// Whether [`level`](Self::level) can be above 0, which is quicker to tell.
    #[inline]
    fn reaches(&self, age: u32) -> bool {
        u32::from(coarse(age).wrapping_add(self.head as u16)) < self.head + self.tail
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

pub fn meteor(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let (width, key) = (canvas.width(), hash(params.seed(), 0));
    let step = share(width.clamp(8, LONGEST_PATTERN));
    let head = Trail::new(step, step + share(10));
    // How many times an ember of the slowest kind could burn out in one pass, in 256ths.
    let cooling = 256 * ONE / (ONE / 4 + level(params.intensity()) * 3 / 4);
    let (ink, background) = (params.ink(), params.background());
    let head_color = params.accent().unwrap_or(Rgb::WHITE);
    let now = params.phase(time_ms, 3000).distance();
    canvas.paint(|x, y| {
        let lead = if y == 0 { 0 } else { hash(key, y as u32) };
        let since = now.wrapping_add(lead).wrapping_sub((step >> 16).wrapping_mul(x as u32));
        let (pass, age) = (since >> 16, since & 0xffff);
        let luck = hash(key ^ pass, (y * width + x) as u32);
        // Most embers die early, and a few linger.
        let ember = ONE.saturating_sub((((age * cooling) >> 8) * (64 + (luck & 127))) >> 6);
        let fireball = head.level(age << 16);
        if ember == 0 && fireball == 0 {
            return background;
        }
        let color = ink.around((lead.wrapping_add(pass * 0x2400) ^ (luck >> 20)) as u16);
        let color = mix(color, head_color, scale(fireball, fireball));
        mix(background, color, ember.max(fireball))
    })
}

pub fn juggle(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    const PERIODS_MS: [u32; 7] = [5200, 4300, 3700, 3200, 2850, 2550, 2300];
    let count = 1 + usize::from(params.intensity()) * PERIODS_MS.len() / 256;
    let (colors, background) = (params.gradient_or(RAINBOW), params.background());
    let drift = params.phase(time_ms, 29_000).turn();
    let mut dots = [(0, Rgb::BLACK); PERIODS_MS.len()];
    for (number, (dot, period_ms)) in dots.iter_mut().zip(PERIODS_MS).take(count).enumerate() {
        let color = colors.around(coarse(drift.wrapping_add(times(share(count), number))));
        *dot = (params.phase(time_ms, period_ms).turn(), color);
    }
    let (step, lag) = (share(canvas.width()), share(4 * canvas.height().max(8)));
    let head = (step / 2).clamp(share(200), share(8));
    let trail = Trail::new(head, head + share(6 + 2 * count));
    canvas.paint(|x, y| {
        // When, in the half cycle of the way out, a dot gets here. It is slowest at the ends.
        let side = i32::from(coarse(times(step, x) + step / 2)) - 0x8000;
        let square = (side * side) >> 15;
        let steep = (((square * square) >> 15) * side) >> 15;
        let when = ((0x4000 + ((11 * side + 5 * steep) >> 5)) as u32) << 16;
        let mut sum = background;
        for &(now, color) in &dots[..count] {
            let now = now.wrapping_sub(times(lag, y));
            let (out, back) = (now.wrapping_sub(when), now.wrapping_add(when));
            if trail.reaches(out) || trail.reaches(back) {
                let level = trail.level(out).max(trail.level(back));
                sum = sum.saturating_add(mix(Rgb::BLACK, color, level));
            }
        }
        sum
    })
}
