//! Fixed-point helpers. A level runs from 0 to [`ONE`].

use crate::color::{Rgb, Rgbw16};

pub const ONE: u32 = 1 << 16;

/// A parameter as a level: 255 is [`ONE`].
#[inline]
pub fn level(value: u8) -> u32 {
    u32::from(value) * 257 + u32::from(value >> 7)
}

/// The product of two levels.
#[inline]
pub fn scale(a: u32, b: u32) -> u32 {
    ((a >> 1) * b) >> 15
}

/// Starts and ends gently.
#[inline]
pub fn ease(level: u32) -> u32 {
    let (level, square) = (u64::from(level), u64::from(level) * u64::from(level));
    ((square * (3 * u64::from(ONE) - 2 * level)) >> 32) as u32
}

/// The share of a cycle of 2^32 that each of `count` LEDs takes.
#[inline]
pub fn share(count: usize) -> u32 {
    u32::MAX / u32::try_from(count).unwrap_or(u32::MAX).max(1)
}

#[inline]
pub fn mix(from: Rgb, to: Rgb, level: u32) -> Rgb {
    let channel = |from: u8, to: u8| {
        let change = (i32::from(to) - i32::from(from)) * level as i32;
        from.wrapping_add(((change + 0x8000) >> 16) as u8)
    };
    Rgb::new(channel(from.r, to.r), channel(from.g, to.g), channel(from.b, to.b))
}

#[inline]
pub fn mix16(from: Rgbw16, to: Rgbw16, level: u32) -> Rgbw16 {
    let channel = |from: u16, to: u16| {
        ((u32::from(from) * (ONE - level) + u32::from(to) * level + 0x8000) >> 16) as u16
    };
    let (r, g, b) = (channel(from.r, to.r), channel(from.g, to.g), channel(from.b, to.b));
    Rgbw16::new(r, g, b, channel(from.w, to.w))
}

/// Random bits from a key and a number. The multipliers are those of MurmurHash3's finaliser.
#[inline]
pub fn hash(key: u32, number: u32) -> u32 {
    let bits = key ^ number.wrapping_add(1).wrapping_mul(0x9e37_79b9);
    let bits = (bits ^ (bits >> 16)).wrapping_mul(0x85eb_ca6b);
    let bits = (bits ^ (bits >> 13)).wrapping_mul(0xc2b2_ae35);
    bits ^ (bits >> 16)
}
