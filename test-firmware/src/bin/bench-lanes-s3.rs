//! The benchmark's work on the lanes of an ESP32-S3. It is only fitted to the RAM, not run.
#![no_std]
#![no_main]

#[path = "../bench/lanes.rs"]
mod lanes;
