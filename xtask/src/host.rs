//! Cargo for this computer, and the `steadyled` command that it builds.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::paths;
use crate::process::Run;

/// Libraries only: the `steadyled` command would overwrite the pages of the `steadyled` crate.
pub const DOC: &str = "doc --workspace --lib --all-features --no-deps";

/// The host's cargo at the top of the repository, with these space-separated arguments.
pub fn cargo(args: &str) -> Command {
    let mut cargo = Command::new("cargo");
    cargo.current_dir(paths::root()).args(args.split(' '));
    cargo
}

pub fn target_dir() -> Result<PathBuf> {
    let metadata: Value =
        serde_json::from_str(&cargo("metadata --no-deps --format-version=1").read()?)?;
    Ok(metadata["target_directory"].as_str().context("cargo names no target folder")?.into())
}

/// Builds the `steadyled` command, and returns its path.
pub fn command() -> Result<PathBuf> {
    // Naming a test gives the features of `cargo test`, so that one build serves both.
    cargo("build --workspace --bin steadyled --test new").run()?;
    Ok(target_dir()?.join("debug").join(format!("steadyled{EXE_SUFFIX}")))
}
