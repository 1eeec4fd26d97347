//! `steadyled run`: an ELF file in the emulator.

mod args;
mod costs;
mod elf;
mod findings;
mod input;
mod plain;
mod wifi;

use anyhow::Result;
use steadyled::Chip;

pub use self::args::RunArgs;
use crate::shared::report::Report;

/// The chips that the emulator has.
pub const EMULATED_CHIPS: [Chip; 2] = [Chip::Esp32c3, Chip::Esp32c6];

pub fn run(args: &RunArgs) -> Result<Report> {
    if args.wifi { wifi::run(args) } else { plain::run(args) }
}
