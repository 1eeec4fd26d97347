//! A new image's one trial, its confirmation and its rollback.

use embedded_storage_async::nor_flash::NorFlash;

use crate::{
    flash::FlashError,
    layout::{self, Slot},
    otadata::{self, Entry, Otadata, state},
};

/// What the firmware must do after [`begin`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Start {
    Run,
    /// This image has had its trial. The next start is the old image's.
    Restart,
}

/// The app's part in rollback. Call it once at each start, before anything that could crash or hang.
///
/// # Errors
///
/// If the flash fails.
pub async fn begin<F: NorFlash>(flash: &mut F, running: Slot) -> Result<Start, FlashError> {
    if !layout::is_ours(flash).await? {
        return Ok(Start::Run);
    }
    match trial(Otadata::read(flash).await?, running) {
        Some(entry) if entry.tried => {
            Entry { state: state::ABORTED, ..entry }.write(flash).await?;
            return Ok(Start::Restart);
        }
        Some(entry) => entry.mark_tried(flash).await?,
        None => {}
    }
    Ok(Start::Run)
}

/// The running image's entry, if it is unconfirmed and there is an image to go back to.
pub(crate) fn trial(otadata: Otadata, running: Slot) -> Option<Entry> {
    otadata.starting(running.other())?;
    // A torn write can leave any state, so all but one count as unconfirmed.
    otadata.active().filter(|entry| entry.slot() == running && entry.state != state::VALID)
}

pub(crate) async fn confirm<F: NorFlash>(flash: &mut F, entry: Entry) -> Result<(), FlashError> {
    Entry { state: state::VALID, ..entry }.write(flash).await
}

/// Leaves one entry, which starts `running`, so that the other slot may be written. Returns the
/// entry that will switch to that slot.
pub(crate) async fn free_other_slot<F: NorFlash>(
    flash: &mut F,
    running: Slot,
) -> Result<Entry, FlashError> {
    let otadata = Otadata::read(flash).await?;
    let found = otadata.starting(running);
    let kept = match found.filter(|it| it.state == state::VALID && it.sequence < u32::MAX - 1) {
        Some(entry) => entry,
        None => {
            let sector = found.or(otadata.active()).map_or(0, |entry| 1 - entry.sector);
            let entry = Entry::new(sector, running as u32 + 1, state::VALID);
            entry.write(flash).await?;
            entry
        }
    };
    otadata::erase(flash, 1 - kept.sector).await?;
    Ok(Entry::new(1 - kept.sector, kept.sequence + 1, state::NEW))
}
