//! What the `bench-*` programs share. They and the `test-*` programs are made for the emulator.
#![no_std]

pub mod bench;
pub mod scenes;
