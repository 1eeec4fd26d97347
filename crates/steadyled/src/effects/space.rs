//! Where an LED stands in a pattern: in a cycle of 2^32 along a line, or on a plane.

use super::Canvas;

/// On a longer strip than this, a rainbow or a comet repeats instead of stretching.
pub const LONGEST_PATTERN: usize = 150;

#[inline]
pub fn times(step: u32, count: usize) -> u32 {
    step.wrapping_mul(count as u32)
}

#[inline]
pub fn coarse(place: u32) -> u16 {
    (place >> 16) as u16
}

/// How far `count` steps come round, as an angle for `sin`. Sums of these do not overflow.
#[inline]
pub fn angle(step: u32, count: usize) -> i32 {
    coarse(times(step, count)).into()
}

#[inline]
pub fn clamped(value: i32) -> u16 {
    value.clamp(0, 0xffff) as u16
}

/// The size of a picture on a [`Plane`].
pub const UNIT: i32 = 4096;

/// Coordinates that are alike on any canvas, with 0 in its middle and `y` downwards.
///
/// A [`UNIT`] is the shorter side of a matrix, or a quarter of a line or of a long matrix. So no
/// coordinate is further than two units from 0.
#[derive(Clone, Copy)]
pub struct Plane {
    /// From one LED to the next, with 16 bits of fraction.
    step: u32,
    /// The coordinate of the last column.
    pub right: i32,
    /// The coordinate of the last row: 0 on a line.
    pub bottom: i32,
}

impl Plane {
    pub fn of(canvas: &Canvas<'_>) -> Self {
        let (width, height) = (canvas.width(), canvas.height());
        let unit = width.min(height).max(width.max(height).div_ceil(4)).max(6);
        let step = (((UNIT as usize) << 16) / unit) as u32;
        let half = |leds: usize| (times(step, leds - 1) >> 17) as i32;
        Self { step, right: half(width), bottom: half(height) }
    }

    #[inline]
    pub fn at(self, x: usize, y: usize) -> (i32, i32) {
        (angle(self.step, x) - self.right, angle(self.step, y) - self.bottom)
    }

    /// From one LED to the next.
    pub fn pitch(self) -> i32 {
        (self.step >> 16).max(1) as i32
    }

    pub fn is_line(self) -> bool {
        self.bottom == 0
    }

    /// The point that is `x` and `y` 32768ths of the way from the middle to the edges.
    pub fn point(self, x: i32, y: i32) -> (i32, i32) {
        ((x * self.right) >> 15, (y * self.bottom) >> 15)
    }
}

/// The distance of a point from 0, to about 1%, without a root.
#[inline]
pub fn length(x: i32, y: i32) -> i32 {
    let (long, short) = (x.abs().max(y.abs()), x.abs().min(y.abs()));
    (128 * long + 20 * short).max(108 * long + 71 * short) >> 7
}

/// The direction of a point from 0, in 65536ths of a turn, to a quarter of a degree.
#[inline]
pub fn bearing(x: i32, y: i32) -> i32 {
    let (long, short) = (x.abs().max(y.abs()), x.abs().min(y.abs()));
    let slope = (short << 13) / long.max(1);
    let eighth = slope + ((slope * (0x2000 - slope)) >> 13) * 89 / 256;
    let quarter = if y.abs() > x.abs() { 0x4000 - eighth } else { eighth };
    let half = if x < 0 { 0x8000 - quarter } else { quarter };
    if y < 0 { -half } else { half }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use super::*;

    #[test]
    fn length_and_bearing_are_those_of_floating_point() {
        let places = || (-4 * UNIT..=4 * UNIT).step_by(331);
        for (x, y) in places().flat_map(|x| places().map(move |y| (x, y))) {
            let (real_x, real_y) = (f64::from(x), f64::from(y));
            // It is rounded down to a whole number, which near 0 is an error of its own.
            let real = real_x.hypot(real_y);
            assert!((f64::from(length(x, y)) - real).abs() < 0.013 * real + 1.0, "{x}, {y}");
            let degrees = f64::from(bearing(x, y)) * 360.0 / 65536.0;
            assert!((degrees - real_y.atan2(real_x).to_degrees()).abs() < 0.25, "{x}, {y}");
        }
    }
}
