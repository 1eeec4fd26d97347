//! `steadyled run`: an ELF file in the emulator.

mod args;
mod costs;
mod elf;
mod findings;
mod input;
mod plain;
mod wifi;

use anyhow::Result;

pub use self::args::RunArgs;
use crate::shared::report::Report;

pub fn run(args: &RunArgs) -> Result<Report> {
    if args.wifi { wifi::run(args) } else { plain::run(args) }
}
