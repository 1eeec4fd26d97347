//! The programs that may run, and which of them an image in the flash is.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use steadyled_sim::emulator::Firmware;

use crate::{commands::run::elf, files::elf_image};

pub struct Program {
    pub path: PathBuf,
    pub firmware: Firmware,
    pub image: Vec<u8>,
}

impl Program {
    pub fn load(path: &Path) -> Result<Self> {
        let (firmware, file) = elf::load(path)?;
        let refused = || format!("cannot flash {}", path.display());
        let image = elf_image::from_elf(&file).with_context(refused)?.bytes;
        Ok(Self { path: path.into(), firmware, image })
    }

    /// Whether the slot's image loads this program.
    pub fn is_in(&self, slot: &[u8]) -> bool {
        slot.starts_with(&self.image) || elf_image::load_the_same(slot, &self.image)
    }
}
