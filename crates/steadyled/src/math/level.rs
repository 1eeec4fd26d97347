//! The fixed point beneath the public functions. A level runs from 0 to [`ONE`], so that a product
//! takes a shift and no division.

pub const ONE: u32 = 1 << 16;

/// A parameter as a level: 255 is [`ONE`].
#[inline]
pub const fn level(value: u8) -> u32 {
    value as u32 * 257 + (value >> 7) as u32
}

/// Like [`level`]: 65535 is [`ONE`].
#[inline]
pub const fn level16(value: u16) -> u32 {
    value as u32 + (value >> 15) as u32
}

/// The product of two levels.
#[inline]
pub fn scale(a: u32, b: u32) -> u32 {
    ((a >> 1) * b) >> 15
}

/// Starts and ends gently.
#[inline]
pub const fn ease(level: u32) -> u32 {
    let (level, square) = (level as u64, level as u64 * level as u64);
    ((square * (3 * ONE as u64 - 2 * level)) >> 32) as u32
}

/// The share of a cycle of 2^32 that each of `count` LEDs takes.
#[inline]
pub fn share(count: usize) -> u32 {
    u32::MAX / u32::try_from(count).unwrap_or(u32::MAX).max(1)
}

/// The nearest value to `level` of the way between two.
#[inline]
pub const fn between(from: u8, to: u8, level: u32) -> u8 {
    let change = (to as i32 - from as i32) * level as i32;
    from.wrapping_add(((change + 0x8000) >> 16) as u8)
}

/// Like [`between`].
#[inline]
pub const fn between16(from: u16, to: u16, level: u32) -> u16 {
    ((from as u32 * (ONE - level) + to as u32 * level + 0x8000) >> 16) as u16
}
