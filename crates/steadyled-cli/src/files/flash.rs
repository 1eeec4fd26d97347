//! A virtual device's flash, and the file that keeps it.

use std::{
    fs::{self, File, OpenOptions, TryLockError},
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
};

use anyhow::{Context, Result};
use embedded_storage::nor_flash::NorFlash;
use steadyled::Chip;
use steadyled_net::{
    flash::{Access, ERASED, SIZE, StrictFlash},
    layout,
};
use steadyled_wave::{MICROSECOND, MILLISECOND, Picos};

/// Typical for a W25Q16. Interrupts are masked for as long.
const SECTOR_ERASE: Picos = 30 * MILLISECOND;
const PAGE_WRITE: Picos = 700 * MICROSECOND;
const PAGE: usize = 256;

pub struct FlashFile {
    bytes: Vec<u8>,
    file: Option<File>,
    is_new: bool,
}

impl FlashFile {
    /// Without a folder, the flash is in memory only.
    pub fn open(folder: Option<&Path>, chip: Chip) -> Result<Self> {
        let mut bytes = vec![ERASED; SIZE];
        layout::cable_flash(&mut bytes, chip);
        let mut flash = Self { bytes, file: None, is_new: true };
        if let Some(folder) = folder {
            let path = folder.join("flash.bin");
            let kept = fs::create_dir_all(folder).and_then(|()| flash.keep_in(&path));
            kept.with_context(|| format!("cannot use {}", path.display()))?;
        }
        Ok(flash)
    }

    fn keep_in(&mut self, path: &Path) -> io::Result<()> {
        let mut options = OpenOptions::new();
        // It holds the Wi-Fi password.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = options.read(true).write(true).create(true).truncate(false).open(path)?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                io::Error::other("another `steadyled serve` or `run` is using it")
            }
            TryLockError::Error(error) => error,
        })?;
        match file.metadata()?.len() {
            0 => file.write_all(&self.bytes)?,
            length if length == SIZE as u64 => {
                file.read_exact(&mut self.bytes)?;
                self.is_new = false;
            }
            length => {
                return Err(io::Error::other(format!(
                    "it has {length} bytes, and a flash has {SIZE}"
                )));
            }
        }
        self.file = Some(file);
        Ok(())
    }

    pub fn is_new(&self) -> bool {
        self.is_new
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Replaces bytes, for a chip that is modelled elsewhere.
    pub fn store(&mut self, address: usize, bytes: &[u8]) -> Result<()> {
        self.bytes[address..][..bytes.len()].copy_from_slice(bytes);
        write_at(&mut self.file, address as u64, bytes).context("cannot write the flash file")
    }

    /// The flash as a chip: each change goes to the file at once, and `stall` is told how long it takes.
    pub fn as_chip<'a>(&'a mut self, stall: impl Fn(Picos) + 'a) -> impl NorFlash + 'a {
        let file = &mut self.file;
        StrictFlash::with_hook(&mut self.bytes[..], move |access, address, bytes: &[u8]| {
            stall(match access {
                Access::Erase => SECTOR_ERASE,
                Access::Write => bytes.len().div_ceil(PAGE) as u64 * PAGE_WRITE,
            });
            if let Err(error) = write_at(file, address.into(), bytes) {
                log::error!("cannot write the flash file, so this change will be lost: {error}");
            }
        })
    }
}

fn write_at(file: &mut Option<File>, address: u64, bytes: &[u8]) -> io::Result<()> {
    let Some(file) = file else { return Ok(()) };
    file.seek(SeekFrom::Start(address))?;
    file.write_all(bytes)
}
