//! `cargo xtask`: builds and flashes the firmware, and runs every check. See `docs/building.md`.

mod args;
mod bench;
mod firmware;
mod fit;
mod flash;
mod host;
mod image;
mod install;
mod newcomer;
mod package;
mod paths;
mod process;
mod project;
mod ram;
mod steps;
mod toolchain;
mod wifi_lamps;
mod xtensa;

use std::process::ExitCode;

use anyhow::Result;

use crate::args::Task;
use crate::package::Package;
use crate::toolchain::Toolchain;

fn main() -> ExitCode {
    let outcome = match xtensa::wrapper::run() {
        Some(outcome) => Ok(outcome),
        None => args::parse(std::env::args_os().skip(1)).map(run),
    };
    let (error, status) = match outcome {
        Ok(Ok(status)) => return status,
        Ok(Err(error)) => (error, 1),
        Err(error) => (error, 2),
    };
    eprintln!("error: {error:#}");
    ExitCode::from(status)
}

fn run(task: Task) -> Result<ExitCode> {
    match task {
        Task::Help => println!("{}", args::usage()),
        Task::Firmware { name, variant } => println!("{}", build(&name, variant)?.display()),
        Task::Image { name, variant } => {
            println!("{}", image::write(&build(&name, variant)?)?.display());
        }
        Task::Flash { name, variant, espflash_args } => {
            flash::require_espflash()?;
            flash::flash(variant.board.chip(), &name, &build(&name, variant)?, &espflash_args)?;
        }
        Task::Fit { name, variant } => fit::print(&name, variant)?,
        Task::Test(steps) => steps::run(&steps)?,
        Task::Installs => newcomer::check_installs()?,
        Task::Bench(args) => return bench::run(&args),
    }
    Ok(ExitCode::SUCCESS)
}

fn build(name: &str, variant: firmware::Variant) -> Result<std::path::PathBuf> {
    let package = Package::read()?;
    let chip = variant.board.chip();
    let program = package.program(name, chip)?;
    firmware::build(&Toolchain::for_linking(chip)?, &package, &[program], variant)?;
    Ok(variant.elf(name))
}
