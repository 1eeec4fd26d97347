//! The two sectors that tell ESP-IDF's bootloader which slot to start.
//!
//! They are written here, since esp-bootloader-esp-idf 0.6 can choose the running slot when they
//! are blank.

use embedded_storage_async::nor_flash::NorFlash;

use crate::{
    flash::{ERASED, FlashError, SECTOR, WORD},
    layout::{OTADATA, Slot},
};

/// The values of ESP-IDF's `esp_ota_img_states_t`.
pub mod state {
    pub const NEW: u32 = 0;
    #[cfg(any(test, feature = "test-doubles"))]
    pub const PENDING_VERIFY: u32 = 1;
    pub const VALID: u32 = 2;
    pub const INVALID: u32 = 3;
    pub const ABORTED: u32 = 4;
}

/// The bootloader reads this much of a sector. The word after it is ours: see [`Entry::tried`].
const ENTRY: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// 0 or 1.
    pub sector: u32,
    pub sequence: u32,
    pub state: u32,
    /// Whether the image has been started since the entry was written.
    pub tried: bool,
}

impl Entry {
    pub fn new(sector: u32, sequence: u32, state: u32) -> Self {
        Self { sector, sequence, state, tried: false }
    }

    pub fn slot(self) -> Slot {
        if self.sequence % 2 == 1 { Slot::First } else { Slot::Second }
    }

    pub fn is_rejected(self) -> bool {
        matches!(self.state, state::INVALID | state::ABORTED)
    }

    /// Replaces whatever is in the entry's sector.
    pub async fn write<F: NorFlash>(self, flash: &mut F) -> Result<(), FlashError> {
        let mut bytes = [ERASED; ENTRY];
        bytes[..4].copy_from_slice(&self.sequence.to_le_bytes());
        bytes[24..28].copy_from_slice(&self.state.to_le_bytes());
        bytes[28..].copy_from_slice(&crc(self.sequence).to_le_bytes());
        erase(flash, self.sector).await?;
        flash.write(address(self.sector), &bytes).await.map_err(FlashError::of)
    }

    /// Needs no erase, so that the entry is never at risk.
    pub async fn mark_tried<F: NorFlash>(self, flash: &mut F) -> Result<(), FlashError> {
        flash.write(address(self.sector) + ENTRY as u32, &[0; WORD]).await.map_err(FlashError::of)
    }
}

/// The entries that are whole.
#[derive(Clone, Copy, Debug)]
pub struct Otadata([Option<Entry>; 2]);

impl Otadata {
    pub async fn read<F: NorFlash>(flash: &mut F) -> Result<Self, FlashError> {
        let mut entries = [None; 2];
        for (sector, entry) in (0..2).zip(&mut entries) {
            let mut words = [[0; WORD]; ENTRY / WORD + 1];
            flash.read(address(sector), words.as_flattened_mut()).await.map_err(FlashError::of)?;
            let [sequence, .., state, check, tried] = words.map(u32::from_le_bytes);
            let is_whole = sequence != u32::MAX && check == crc(sequence);
            *entry =
                is_whole.then_some(Entry { sector, sequence, state, tried: tried != u32::MAX });
        }
        Ok(Self(entries))
    }

    pub fn entries(self) -> impl DoubleEndedIterator<Item = Entry> {
        self.0.into_iter().flatten()
    }

    /// The entry that the bootloader follows: the highest that is not rejected, the first of equals.
    pub fn active(self) -> Option<Entry> {
        self.entries().rev().filter(|entry| !entry.is_rejected()).max_by_key(|entry| entry.sequence)
    }

    /// The highest entry that would start `slot`.
    pub fn starting(self, slot: Slot) -> Option<Entry> {
        Self(self.0.map(|entry| entry.filter(|entry| entry.slot() == slot))).active()
    }
}

pub async fn erase<F: NorFlash>(flash: &mut F, sector: u32) -> Result<(), FlashError> {
    flash.erase(address(sector), address(sector + 1)).await.map_err(FlashError::of)
}

fn address(sector: u32) -> u32 {
    OTADATA.start + sector * SECTOR
}

/// The ROM's `crc32_le(u32::MAX, sequence)`: CRC-32, with its register starting at zero.
fn crc(sequence: u32) -> u32 {
    !(0..32).fold(sequence, |crc, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320))
}
