//! The capture readers.

mod analog;
mod csv;
#[path = "../common/public_captures.rs"]
mod public_captures;
mod real;
mod sigrok;
mod support;
mod vcd;
