//! The sizes of what is stored.

use crate::flash::SECTOR;

/// Each of the file's two copies.
pub const COPY_BYTES: u32 = 2 * SECTOR;
/// A copy's number and length, and an MD5 of those and of its contents.
pub const HEAD: usize = 8 + 16;
/// The longest file.
pub const LONGEST_FILE: usize = COPY_BYTES as usize - HEAD;
/// What an update writes at once. It divides a sector.
pub const CHUNK: usize = 1024;
