//! Things that repeat.

use core::ops::Range;

/// The sine of `angle` 65536ths of a turn, within 32767 of 0.
#[inline]
pub const fn sin(angle: i32) -> i32 {
    let within = (angle & 0x7fff) as u32;
    let x = if within > 0x4000 { 0x8000 - within } else { within };
    // The odd polynomial of degree 7 that strays least from a quarter wave.
    let square = (x * x) >> 13;
    let sum = 5206 - ((284 * square) >> 15);
    let sum = 42_329 - ((sum * square) >> 15);
    let sum = 102_941 - ((sum * square) >> 15);
    let height = ((sum * x) >> 15) as i32;
    if angle & 0x8000 == 0 { height } else { -height }
}

/// The sine as a level, of 1 to 65535.
#[inline]
pub const fn swell(angle: i32) -> u32 {
    (0x8000 + sin(angle)) as u32
}

/// A sine wave: 128 at the angle 0, 255 at 64, and 0 at 192. Add 64 for a cosine.
#[inline]
pub const fn sine(angle: u8) -> u8 {
    super::level::between(0, u8::MAX, sine16((angle as u16) << 8) as u32)
}

/// Like [`sine`]: 32768 at the angle 0, and highest at 16384.
#[inline]
pub const fn sine16(angle: u16) -> u16 {
    swell(angle as i32) as u16
}

/// Straight up from 0 at the angle 0 to 255 at 128, and straight down again.
#[inline]
pub const fn triangle(angle: u8) -> u8 {
    (triangle16((angle as u16) << 8) >> 8) as u8
}

/// Like [`triangle`]: 65535 at 32768.
#[inline]
pub const fn triangle16(angle: u16) -> u16 {
    if angle < 0x8000 { angle << 1 } else { !(angle << 1) }
}

/// An angle that goes round `per_minute` times a minute, for [`sine`] or [`triangle`].
#[inline]
pub const fn beat(per_minute: u16, time_ms: u64) -> u8 {
    (beat16(per_minute, time_ms) >> 8) as u8
}

/// Like [`beat`]. It never drifts, however large the clock.
pub const fn beat16(per_minute: u16, time_ms: u64) -> u16 {
    const MINUTE_MS: u32 = 60_000;
    let within = (time_ms % MINUTE_MS as u64) as u32 * per_minute as u32 % MINUTE_MS;
    ((within << 16) / MINUTE_MS) as u16
}

/// A number that swings through `range` and back `per_minute` times a minute, as a sine does.
///
/// It starts in the middle, on its way up. An empty range gives its start.
pub const fn beat_sine(per_minute: u16, time_ms: u64, range: Range<usize>) -> usize {
    let count = range.end.saturating_sub(range.start) as u128;
    range.start + ((count * sine16(beat16(per_minute, time_ms)) as u128) >> 16) as usize
}
