//! Handing an ELF to espflash.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use steadyled::Chip;

use crate::image::UPDATABLE;
use crate::paths;
use crate::process::Run;

pub fn require_espflash() -> Result<()> {
    ensure!(
        Command::new("espflash").arg("--version").succeeds(),
        "flashing needs espflash on PATH; install it with `cargo install espflash --locked`"
    );
    Ok(())
}

/// Flashes `elf` and shows the board's log until the user ends it.
pub fn flash(chip: Chip, name: &str, elf: &Path, options: &[OsString]) -> Result<()> {
    // With `--chip`, espflash refuses a board that has another chip.
    let mut espflash = Command::new("espflash");
    espflash.args(["flash", "--monitor", "--chip", chip.id()]);
    if UPDATABLE.contains(&name) {
        espflash.arg("--partition-table").arg(paths::firmware().join("partitions.csv"));
        // espflash writes the first slot, and an earlier update may have chosen the second.
        espflash.args(["--erase-parts", "otadata"]);
    }
    espflash.args(options).arg(elf).run()
}
