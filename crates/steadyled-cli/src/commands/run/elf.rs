//! Reads the ELF file to run.

use std::path::Path;

use anyhow::{Result, anyhow};
use steadyled_sim::emulator::Firmware;

use crate::files::elf_image;

/// The program, and the file's bytes.
pub fn load(path: &Path) -> Result<(Firmware, Vec<u8>)> {
    let bytes = elf_image::read_file(path)?;
    let refused = |error| anyhow!("cannot run {}: it is {error}", path.display());
    Ok((Firmware::parse(&bytes).map_err(refused)?, bytes))
}
