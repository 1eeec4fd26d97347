//! The benchmark's work on our lanes.
#![no_std]
#![no_main]

#[path = "../bench/lanes.rs"]
mod lanes;
