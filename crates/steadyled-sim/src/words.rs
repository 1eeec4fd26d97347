//! Takes 32-bit words apart, and pairs them.

pub const fn bit(word: u32, at: u32) -> bool {
    word >> at & 1 != 0
}

pub const fn field(word: u32, low: u32, width: u32) -> u32 {
    word >> low & ((1 << width) - 1)
}

pub fn join(low: u32, high: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// The low word, and then the high one.
pub fn split(value: u64) -> [u32; 2] {
    [value as u32, (value >> 32) as u32]
}
