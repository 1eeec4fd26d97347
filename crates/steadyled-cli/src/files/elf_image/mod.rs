//! ESP-IDF's app image, made from an ELF file: what a flasher or an update writes to a slot.

mod elf;
mod pack;

use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, bail};
use steadyled::Chip;
use steadyled_net::image::UPDATABLE_MARK;

pub use self::{
    elf::{is_elf, refuse_host_program},
    pack::{is_image, load_the_same},
};

/// The controller of release 0.1.0 has no mark. This is one of its refusals of an update.
const FIRST_CONTROLLER_MARK: &[u8] = b"or a bootloader; an update is the app alone";
/// Eight times the largest flash, which leaves room for debug information.
const LARGEST_FILE: u64 = 128 << 20;

/// An app image, and the chip that it is for.
pub struct Image {
    pub chip: Chip,
    pub bytes: Vec<u8>,
}

/// Makes the image, with the ELF file's SHA-256 in its app descriptor as esptool puts it.
/// The error says what the file is or lacks, and does not name it.
pub fn from_elf(file: &[u8]) -> Result<Image> {
    let program = elf::read(file)?;
    Ok(Image { chip: program.chip, bytes: pack::pack(&program, file)? })
}

/// Whether a device that runs this image takes the next update, and can roll this one back.
pub fn takes_updates(image: &[u8]) -> bool {
    [UPDATABLE_MARK, FIRST_CONTROLLER_MARK]
        .iter()
        .any(|mark| image.windows(mark.len()).any(|window| window == *mark))
}

/// Why an image that fails [`takes_updates`] is a bad update.
pub const LAST_UPDATE: &str = "does not use steadyled-wifi, so a device that runs it could not \
    be updated again or rolled back, except by cable";

/// Makes an update of the ELF file that was read from `path`, unless it would be the last one.
pub fn for_update(path: &Path, file: &[u8], force: bool) -> Result<Image> {
    let name = path.display();
    let image = from_elf(file).with_context(|| format!("cannot use {name}"))?;
    if force || takes_updates(&image.bytes) {
        Ok(image)
    } else {
        bail!("{name} {LAST_UPDATE}; --force takes it all the same")
    }
}

/// Reads an ELF file or an image.
pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes));
    let reason = match read.map(|length| length as u64) {
        Ok(0) => "it is empty".into(),
        Ok(1..=LARGEST_FILE) => return Ok(bytes),
        Ok(_) => format!("it is over {} MiB, so it is no firmware", LARGEST_FILE >> 20),
        Err(error) => error.to_string(),
    };
    bail!("cannot read {}: {reason}", path.display())
}
