//! Starting the benchmark. It is a package of its own, so that xtask builds without the simulator.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::paths;

/// Runs the benchmark with `args`. It calls this xtask for each ELF that it needs.
pub fn run(args: &[OsString]) -> Result<ExitCode> {
    let status = Command::new("cargo")
        .current_dir(paths::root())
        .args(["run", "--quiet", "--package", "steadyled-bench", "--"])
        .args(args)
        .env("STEADYLED_XTASK", paths::xtask()?)
        .status()
        .context("cannot start `cargo`")?;
    Ok(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1).into())
}
