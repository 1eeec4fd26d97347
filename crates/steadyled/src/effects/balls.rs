//! Balls under gravity. Where one is follows from how long ago it was thrown.

use super::{
    Canvas, Params,
    palette::RAINBOW,
    space::{coarse, times},
};
use crate::{
    color::{Rgb, mix},
    error::Error,
    math::level::{ONE, ease, scale, share},
};

/// From one throw of each ball to its next.
const PERIODS_MS: [u32; 7] = [9000, 7900, 10_300, 7100, 9700, 8300, 11_100];
/// The share of its speed that a ball keeps in a bounce.
const BOUNCE: u32 = ONE * 5 / 6;

/// A ball's height as a level, `age` 65536ths of its period after the throw.
fn height(mut age: u32) -> u32 {
    // The flights get shorter by `BOUNCE`, and those that are high enough to see fill the period.
    let (mut flight, mut peak) = (ONE * 3 / 16, ONE);
    while age >= flight {
        age -= flight;
        (flight, peak) = (scale(flight, BOUNCE), scale(peak, scale(BOUNCE, BOUNCE)));
    }
    let flown = age * ONE / flight;
    scale(peak, 4 * scale(flown, ONE - flown))
}

pub fn balls(canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
    let count = 1 + usize::from(params.intensity()) * PERIODS_MS.len() / 256;
    let (colors, background) = (params.gradient_or(RAINBOW), params.background());
    let is_line = canvas.height() == 1;
    let (across, up) =
        if is_line { (1, canvas.width()) } else { (canvas.width(), canvas.height()) };
    // Places are in 256ths of an LED.
    let radius = 384.max(up * 5).max(if is_line { 0 } else { across.min(up) * 28 });
    let fall = 2 * ONE as usize * 256 / radius;
    // On very few LEDs, a ball flies out of sight.
    let reach = (up as u64 - 1).max(3);
    let drift = params.phase(time_ms, 31_000).turn();
    let mut balls = [(0, 0, Rgb::BLACK); PERIODS_MS.len()];
    for (number, (ball, period_ms)) in balls.iter_mut().zip(PERIODS_MS).take(count).enumerate() {
        let height = height(params.phase(time_ms, period_ms).fraction().into());
        let color = colors.around(coarse(drift.wrapping_add(times(share(count), number))));
        let column = (2 * number + 1) * across / (2 * count);
        *ball = (column * 256, ((reach * u64::from(height)) >> 8) as usize, color);
    }
    canvas.paint(|x, y| {
        let (x, y) = if is_line { (0, x * 256) } else { (x * 256, (up - 1 - y) * 256) };
        let mut sum = background;
        for &(column, height, color) in &balls[..count] {
            let (aside, above) = (x.abs_diff(column), y.abs_diff(height));
            if above < radius && aside < radius {
                // In 256ths of the radius.
                let [aside, above] = [aside, above].map(|far| ((far * fall) >> 17) as u32);
                let light = ONE.saturating_sub(aside * aside + above * above);
                sum = sum.saturating_add(mix(Rgb::BLACK, color, ease(light)));
            }
        }
        sum
    })
}
