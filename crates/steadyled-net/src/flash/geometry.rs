//! The flash chip's measures.

/// The bytes of flash that the layout uses.
pub const SIZE: usize = 4 << 20;
/// The bytes in one erase.
pub const SECTOR: u32 = 4096;
/// Reads and writes start and end on a multiple of this.
pub const WORD: usize = 4;
pub const ERASED: u8 = 0xff;
