//! `cargo xtask`: builds and flashes the firmware, and runs every check. See `CONTRIBUTING.md`.

mod api;
mod args;
mod bench;
mod clippy;
mod firmware;
mod fit;
mod flash;
mod host;
mod image;
mod install;
mod miri;
mod newcomer;
mod package;
mod paths;
mod process;
mod project;
mod ram;
#[path = "../../crates/steadyled-cli/src/commands/new/revision.rs"]
#[expect(dead_code, reason = "xtask shares the option of `steadyled new`, not its templates")]
mod revision;
mod schedule;
mod steps;
mod toolchain;
mod wifi_lamps;
mod xtensa;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::{Result, ensure};

use crate::args::Task;
use crate::package::Package;
use crate::toolchain::Toolchain;

type Wrapper = fn(&[OsString]) -> Result<bool>;

/// What xtask does when cargo calls it in a compiler's place, by the variable that is then set.
const WRAPPERS: [(&str, Wrapper); 3] = [
    (xtensa::wrapper::ROLE, xtensa::wrapper::wrap),
    (clippy::ROLE, clippy::wrap),
    (api::ROLE, api::wrap),
];

fn main() -> ExitCode {
    // Asked for at once: after a test's build has replaced the file, Linux gives no usable path.
    let _ = paths::xtask();
    let args: Vec<_> = env::args_os().skip(1).collect();
    let outcome = match WRAPPERS.iter().find(|(role, _)| env::var_os(role).is_some()) {
        Some((_, wrap)) => Ok(wrap(&args).map(|succeeded| u8::from(!succeeded).into())),
        None => args::parse(args).map(run),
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
        Task::Steps(steps) => schedule::in_turn(&steps)?,
        Task::Test(steps) => schedule::in_lanes(&steps)?,
        Task::Api(checkout) => api::lines(&checkout)?.iter().for_each(|line| println!("{line}")),
        Task::Installs => newcomer::check_installs()?,
        Task::Bench(args) => return bench::run(&args),
    }
    Ok(ExitCode::SUCCESS)
}

fn build(name: &str, variant: firmware::Variant) -> Result<std::path::PathBuf> {
    let package = Package::read()?;
    let chip = variant.board.chip();
    let program = package.program(name, chip)?;
    ensure!(
        !program.is_example || variant.pin.is_none(),
        "an example takes no --pin; change the pin in firmware/examples/{name}.rs"
    );
    firmware::build(&Toolchain::for_linking(chip)?, &package, &[program], variant)?;
    Ok(variant.elf(name))
}
