//! `steadyled run`: an ELF file in the emulator.

mod args;
mod elf;
mod plain;
mod verdict;
mod wifi;

pub use self::args::RunArgs;
use crate::report::Report;

pub fn run(args: &RunArgs) -> Result<Report, String> {
    if args.wifi { wifi::run(args) } else { plain::run(args) }
}
