//! The capture readers.

mod analog;
mod binary;
mod csv;
mod layouts;
#[path = "../common/public_captures.rs"]
mod public_captures;
mod real;
mod sigrok;
mod support;
mod vcd;
