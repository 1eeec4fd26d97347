//! Where things are in flash: `firmware/partitions.csv`, which never changes.

use core::ops::Range;

use embedded_storage_async::nor_flash::ReadNorFlash;
use md5::{Digest, Md5};

use crate::flash::{ERASED, FlashError};

pub const TABLE: u32 = 0x8000;
/// The `nvs` partition, which holds a program's file and none of ESP-IDF's data.
pub const FILE: Range<u32> = 0x9000..0xe000;
pub const OTADATA: Range<u32> = 0xe000..0x1_0000;
/// The longest image.
pub const SLOT_SIZE: u32 = 0x1f_0000;
pub const SETTINGS: Range<u32> = 0x3f_0000..0x40_0000;

const ROW: usize = 32;
const ROW_MAGIC: [u8; 2] = [0xaa, 0x50];
const DIGEST_MAGIC: [u8; 2] = [0xeb, 0xeb];
/// The name, ESP-IDF's type and subtype, and the place of each partition.
const PARTITIONS: [(&str, [u8; 2], Range<u32>); 5] = [
    ("nvs", [1, 2], FILE),
    ("otadata", [1, 0], OTADATA),
    ("ota_0", [0, 0x10], Slot::First.range()),
    ("ota_1", [0, 0x11], Slot::Second.range()),
    ("settings", [1, 6], SETTINGS),
];
const ROWS: usize = PARTITIONS.len() * ROW;

/// One of the two places for an image. A cable flash fills the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    First,
    Second,
}

impl Slot {
    pub const fn range(self) -> Range<u32> {
        let start = 0x1_0000 + self as u32 * SLOT_SIZE;
        start..start + SLOT_SIZE
    }

    pub const fn other(self) -> Self {
        match self {
            Self::First => Self::Second,
            Self::Second => Self::First,
        }
    }

    /// The slot that holds this address of the flash.
    pub fn at(address: u32) -> Option<Self> {
        [Self::First, Self::Second].into_iter().find(|slot| slot.range().contains(&address))
    }
}

/// The partition table as a flasher writes it: the rows, then their MD5.
pub fn table() -> [u8; ROWS + ROW] {
    let mut table = [0; _];
    let (rows, digest) = table.split_at_mut(ROWS);
    for (row, (name, kind, place)) in rows.chunks_mut(ROW).zip(PARTITIONS) {
        row[..2].copy_from_slice(&ROW_MAGIC);
        row[2..4].copy_from_slice(&kind);
        row[4..8].copy_from_slice(&place.start.to_le_bytes());
        row[8..12].copy_from_slice(&(place.end - place.start).to_le_bytes());
        row[12..][..name.len()].copy_from_slice(name.as_bytes());
    }
    digest.fill(ERASED);
    digest[..2].copy_from_slice(&DIGEST_MAGIC);
    digest[16..].copy_from_slice(&Md5::digest(rows));
    table
}

/// Whether the table in flash starts with our partitions. A larger flash may have more after them.
pub(crate) async fn is_ours<F: ReadNorFlash>(flash: &mut F) -> Result<bool, FlashError> {
    let mut rows = [0; ROWS];
    flash.read(TABLE, &mut rows).await.map_err(FlashError::of)?;
    Ok(rows == table()[..ROWS])
}

/// Makes `flash` what a cable flash leaves on a new chip, with a stand-in for the firmware.
///
/// # Panics
///
/// If it is shorter than [`crate::flash::SIZE`].
#[cfg(feature = "test-doubles")]
pub fn cable_flash(flash: &mut [u8], chip: steadyled::Chip) {
    flash[..crate::flash::SIZE].fill(ERASED);
    let table = table();
    flash[TABLE as usize..][..table.len()].copy_from_slice(&table);
    crate::image::write_minimal(&mut flash[Slot::First.range().start as usize..][..512], chip, 0);
}
