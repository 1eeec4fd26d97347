//! Which image runs: the app's part, and a fake of the bootloader's.

#[cfg(feature = "test-doubles")]
mod bootloader;
mod rollback;

#[cfg(feature = "test-doubles")]
pub use bootloader::Bootloader;
pub use rollback::{Start, begin};
pub(crate) use rollback::{confirm, free_other_slot, trial};
