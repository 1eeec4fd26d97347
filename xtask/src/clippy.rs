//! clippy beside rustc, in a build that links.
//!
//! `cargo clippy` would compile esp-hal a second time for each chip, and clippy in rustc's place
//! would change the code that is linked. So xtask wraps each rustc, and gives clippy its arguments.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::{self, Command};

use anyhow::{Context, Result};

use crate::package::{CHIP_CRATES, NAME, TEST_FIRMWARE};
use crate::paths;

/// Only a wrapper finds this set.
pub const ROLE: &str = "XTASK_CLIPPY";
/// The packages whose code differs from chip to chip. The others are linted once, elsewhere.
const LINTED: [&str; 4] = [CHIP_CRATES[0], CHIP_CRATES[1], NAME, TEST_FIRMWARE];

/// The arguments that make cargo lint as it builds. A warning is an error.
pub fn cargo_args() -> Result<Vec<String>> {
    let xtask = serde_json::to_string(paths::xtask()?)?;
    let wrapper =
        [format!("--config=build.rustc-wrapper={xtask}"), format!("--config=env.{ROLE}='1'")];
    // This is the default. To name it keeps these builds apart from those that were not linted.
    let apart = |name| format!("--config=profile.release.package.{name}.split-debuginfo='off'");
    Ok(wrapper.into_iter().chain(LINTED.map(apart)).collect())
}

/// The wrapper's work. Returns whether it succeeded.
pub fn wrap(command: &[OsString]) -> Result<bool> {
    let (rustc, args) = command.split_first().context("a wrapper needs a compiler to run")?;
    let is_linted = env::var("CARGO_PKG_NAME").is_ok_and(|name| LINTED.contains(&name.as_str()));
    if is_linted && is_unit(args) && !lint(rustc.as_ref(), args, &["-Dwarnings"])? {
        return Ok(false);
    }
    Ok(Command::new(rustc).args(args).status()?.success())
}

/// Whether rustc's `args` are cargo's for a crate, and not a probe of the compiler.
pub fn is_unit(args: &[OsString]) -> bool {
    args.iter().any(|arg| arg.to_string_lossy().starts_with("--json="))
}

/// Runs the clippy that belongs to `rustc` with its `args`. Returns whether it succeeded.
pub fn lint(rustc: &Path, args: &[OsString], flags: &[&str]) -> Result<bool> {
    // `--json` would tell cargo that the crate is ready for those that use it.
    let is_kept = |arg: &&OsString| {
        !["--emit=", "--json="].iter().any(|flag| arg.to_string_lossy().starts_with(flag))
    };
    let metadata = paths::scratch(&format!("clippy-{}.rmeta", process::id()));
    let mut clippy = Command::new(rustc.with_file_name("clippy-driver"));
    clippy.args(args.iter().filter(is_kept)).args(flags);
    let status = clippy.arg(format!("--emit=metadata={}", metadata.display())).status();
    // A crate with errors leaves none.
    let _ = fs::remove_file(metadata);
    Ok(status.context("cannot start clippy-driver")?.success())
}
