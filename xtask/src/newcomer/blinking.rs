//! Running the `blink` template's project in the emulator.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::Run;

/// Checks that the emulator shows red, off, red, off on the usual board's LED, and finds no error.
pub fn check(command: &Path, elf: &Path) -> Result<()> {
    let report = Command::new(command).args(["run", "--for", "1.9s", "--json"]).arg(elf).read()?;
    let report: Value = serde_json::from_str(&report)?;
    let channel = &report["channels"][0];
    let frames = channel["frames"].as_array().context("the report has no frames")?;
    let frames: Vec<_> = frames.iter().filter_map(|frame| frame["bytes"].as_str()).collect();
    let pin = &channel["name"];
    ensure!(
        pin == "GPIO8" && frames == ["002000", "000000", "002000", "000000"],
        "the new project does not blink: it sent {frames:?} on {pin}"
    );
    Ok(())
}
