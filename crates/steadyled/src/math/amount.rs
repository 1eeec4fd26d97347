//! Scaling, blending and easing of single values.

use super::level::{self, between, between16, level, level16};

/// `value` times `by` / 255. It rounds down, so that scaling again and again ends at 0.
#[inline]
pub const fn scale(value: u8, by: u8) -> u8 {
    // This divides any product of two bytes by 255.
    (((value as u32 * by as u32 + 1) * 257) >> 16) as u8
}

/// Like [`scale`], by `by` / 65535.
#[inline]
pub const fn scale16(value: u16, by: u16) -> u16 {
    let product = value as u32 * by as u32;
    ((product + (product >> 16) + 1) >> 16) as u16
}

/// The value that is `amount` / 255 of the way between two.
#[inline]
pub const fn blend(from: u8, to: u8, amount: u8) -> u8 {
    between(from, to, level(amount))
}

/// Like [`blend`], by `amount` / 65535.
#[inline]
pub const fn blend16(from: u16, to: u16, amount: u16) -> u16 {
    between16(from, to, level16(amount))
}

/// Makes a rise from 0 to 255 start and end gently: 3x² − 2x³.
#[inline]
pub const fn ease(amount: u8) -> u8 {
    between(0, u8::MAX, level::ease(level(amount)))
}

/// Like [`ease`].
#[inline]
pub const fn ease16(amount: u16) -> u16 {
    between16(0, u16::MAX, level::ease(level16(amount)))
}

/// Makes a rise from 0 to 255 start gently: x².
#[inline]
pub const fn ease_in(amount: u8) -> u8 {
    scale(amount, amount)
}

/// Like [`ease_in`].
#[inline]
pub const fn ease_in16(amount: u16) -> u16 {
    scale16(amount, amount)
}

/// Makes a rise from 0 to 255 end gently: 1 − (1 − x)².
#[inline]
pub const fn ease_out(amount: u8) -> u8 {
    !ease_in(!amount)
}

/// Like [`ease_out`].
#[inline]
pub const fn ease_out16(amount: u16) -> u16 {
    !ease_in16(!amount)
}
