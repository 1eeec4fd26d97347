//! Making an ELF into the image for an update over the air.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::host;
use crate::process::Run;

pub const CONTROLLER: &str = "controller";
/// The firmware that takes updates.
pub const UPDATABLE: [&str; 3] = [CONTROLLER, "wifi", "wifi_settings"];

/// Writes the image beside `elf`, and returns its path.
pub fn write(elf: &Path) -> Result<PathBuf> {
    let image = elf.with_extension("bin");
    // Standard output is kept for the path.
    Command::new(host::command()?)
        .arg("image")
        .args([elf, &image])
        .stdout(std::io::stderr())
        .run()?;
    Ok(image)
}
