//! What starts an image, on a chip that is not there.

use embedded_storage_async::nor_flash::NorFlash;
use steadyled::Chip;

use super::rollback::{Start, begin};
use crate::{
    flash::FlashError,
    image::{ImageError, Verifier},
    layout::Slot,
    otadata::{Entry, Otadata, state},
};

/// A model of ESP-IDF's bootloader, for fakes and tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bootloader {
    /// As espflash flashes it.
    Plain,
    /// Built with `CONFIG_BOOTLOADER_APP_ROLLBACK_ENABLE`.
    WithRollback,
}

impl Bootloader {
    /// Starts a device, and restarts it while [`begin`] asks for that. Returns the slot that runs,
    /// or `None` if neither holds an image.
    ///
    /// # Errors
    ///
    /// If the flash fails.
    pub async fn power_on<F: NorFlash>(
        self,
        flash: &mut F,
        chip: Chip,
    ) -> Result<Option<Slot>, FlashError> {
        loop {
            let Some(slot) = self.choose(flash, chip).await? else { return Ok(None) };
            if begin(flash, slot).await? == Start::Run {
                return Ok(Some(slot));
            }
        }
    }

    /// The bootloader's part alone.
    ///
    /// # Errors
    ///
    /// If the flash fails.
    pub async fn choose<F: NorFlash>(
        self,
        flash: &mut F,
        chip: Chip,
    ) -> Result<Option<Slot>, FlashError> {
        let rolls_back = self == Self::WithRollback;
        for entry in Otadata::read(flash).await?.entries() {
            if rolls_back && entry.state == state::PENDING_VERIFY {
                Entry { state: state::ABORTED, ..entry }.write(flash).await?;
            }
        }
        let otadata = Otadata::read(flash).await?;
        if let Some(entry) = otadata.active().filter(|it| rolls_back && it.state == state::NEW) {
            Entry { state: state::PENDING_VERIFY, ..entry }.write(flash).await?;
        }
        let wanted = otadata.active().map_or(Slot::First, Entry::slot);
        for slot in [wanted, wanted.other()] {
            if holds_image(flash, slot, chip).await? {
                if otadata.entries().next().is_none() {
                    Entry::new(0, slot as u32 + 1, state::VALID).write(flash).await?;
                }
                return Ok(Some(slot));
            }
        }
        Ok(None)
    }
}

async fn holds_image<F: NorFlash>(
    flash: &mut F,
    slot: Slot,
    chip: Chip,
) -> Result<bool, FlashError> {
    let (mut verifier, mut bytes) = (Verifier::new(chip), [0; 1024]);
    for at in slot.range().step_by(bytes.len()) {
        flash.read(at, &mut bytes).await.map_err(FlashError::of)?;
        if let Err(error) = verifier.push(&bytes) {
            return Ok(matches!(error, ImageError::TooLong(_)));
        }
    }
    Ok(verifier.finish().is_ok())
}
