//! The clock sources that the models and the emulator share.

use steadyled_wave::{Picos, SECOND};

/// The crystal of the ESP32-S3, C3 and C6.
pub const XTAL_HZ: u32 = 40_000_000;
/// Their fast RC oscillator, at its nominal rate.
pub const RC_FAST_HZ: u32 = 17_500_000;

pub const XTAL_PERIOD: Picos = period(XTAL_HZ);
pub const RC_FAST_PERIOD: Picos = period(RC_FAST_HZ);

const fn period(hz: u32) -> Picos {
    SECOND.div_ceil(hz as Picos)
}
