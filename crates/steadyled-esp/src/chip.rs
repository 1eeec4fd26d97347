//! The chosen chip. `build.rs` writes what needs esp-hal's names.

use esp_hal::gpio::{InputSignal, OutputSignal};
use steadyled::Chip;

include!(concat!(env!("OUT_DIR"), "/chip.rs"));

pub const FIRST_RMT_RECEIVER: u8 = CHIP.facts().rmt.first_receiver();
