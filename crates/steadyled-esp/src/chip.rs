//! The chosen chip. `build.rs` writes what needs esp-hal's names.

use esp_hal::gpio::{InputSignal, OutputSignal};
use steadyled::Chip;

include!(concat!(env!("OUT_DIR"), "/chip.rs"));

pub const FIRST_RMT_RECEIVER: u8 = CHIP.facts().rmt.first_receiver();
#[cfg(any(lane_bus = "parl_io", lane_bus = "lcd_cam"))]
pub const LANE_BUS: &steadyled::port::facts::LaneBus =
    CHIP.facts().lanes.as_ref().expect("the cfg comes from this fact");
