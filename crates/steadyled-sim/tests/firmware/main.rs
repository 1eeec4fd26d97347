//! Linked firmware in the emulator.

mod fast_forward;
mod hal_spi;
mod handler_in_ram;
mod inputs;
mod lanes;
mod lifecycle;
mod printing;
#[path = "../../../steadyled-wave/tests/common/public_captures.rs"]
mod public_captures;
mod pulses;
mod selftest;
mod smart_leds;
mod spi;
mod support;
mod two_strips;
