//! Miri on the tests in `miri/`.

use std::process::Command;

use anyhow::Result;

use crate::paths;
use crate::process::Run;

/// Runs them with the first of rustup's toolchains that has Miri, or says that there is none.
pub fn check() -> Result<()> {
    let installed = Command::new("rustup").args(["toolchain", "list"]).read().unwrap_or_default();
    let mut names = installed.lines().filter_map(|line| line.split(' ').next());
    let Some(toolchain) = names.find(|name| has_miri(name)) else {
        eprintln!(
            "xtask: Miri is SKIPPED, since no toolchain has it; \
             `rustup toolchain install nightly --component miri,rust-src` installs it"
        );
        return Ok(());
    };
    eprintln!("xtask: running the Miri of {toolchain}");
    let mut cargo = Command::new("rustup");
    cargo.current_dir(paths::root()).args(["run", toolchain, "cargo", "miri", "test"]);
    cargo.args(["--package=steadyled-miri", "--target-dir"]).arg(paths::scratch("miri"));
    // The tests leak their `'static` buffers, and forget futures.
    cargo.env("MIRIFLAGS", "-Zmiri-ignore-leaks");
    // `cargo run` has pointed these at the toolchain that built xtask.
    cargo.env_remove("CARGO").env_remove("LD_LIBRARY_PATH").run()
}

fn has_miri(toolchain: &str) -> bool {
    let mut rustup = Command::new("rustup");
    rustup.args(["component", "list", "--installed", "--toolchain", toolchain]);
    let components = rustup.read().unwrap_or_default();
    ["miri", "rust-src"].iter().all(|name| components.lines().any(|line| line.starts_with(name)))
}
