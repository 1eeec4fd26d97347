//! What surrounds the chip on a Wi-Fi board: the flash, the radio, and life across restarts.
//!
//! The chip stops at each ROM routine or blob entry that it lacks. The board serves the call, and
//! lets it go on.

mod air;
mod blob;
mod board;
mod entries;
mod flash;
mod link;
mod pins;
mod records;
mod task;
#[cfg(test)]
mod tests;

pub use self::air::{Air, Counts, Faults, Interface, Network, Security};
pub use self::board::{Reset, ResetCause, Usage, WifiBoard};
