//! steadyled's example programs.
//!
//! Each program is written once. The firmware and the virtual board both run this code.
#![no_std]
#![forbid(unsafe_code)]

mod program;
pub mod pulses;
pub mod remote;

pub use program::{Host, Program, UnknownProgram};
pub use steadyled_boards::{Board, PinError, UnknownBoard};
