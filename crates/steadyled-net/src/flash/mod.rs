//! The flash chip: the real one behind the gate, and a strict fake.

mod gated;
mod geometry;
#[cfg(feature = "test-doubles")]
mod strict;

use embedded_storage::nor_flash::{NorFlashError, NorFlashErrorKind};
use embedded_storage_async::nor_flash::NorFlash;
pub use gated::Gated;
pub use geometry::{ERASED, SECTOR, SIZE, WORD};
#[cfg(feature = "test-doubles")]
pub use strict::{Access, Refused, StrictFlash, Tear};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the flash failed: {0}")]
pub struct FlashError(NorFlashErrorKind);

impl FlashError {
    pub(crate) fn of(error: impl NorFlashError) -> Self {
        Self(error.kind())
    }
}

/// Erases the sector at `address`, unless that would change nothing.
pub(crate) async fn make_blank<F: NorFlash>(flash: &mut F, address: u32) -> Result<(), F::Error> {
    let mut bytes = [0; 256];
    for at in (address..address + SECTOR).step_by(bytes.len()) {
        flash.read(at, &mut bytes).await?;
        if bytes.iter().any(|&byte| byte != ERASED) {
            return flash.erase(address, address + SECTOR).await;
        }
    }
    Ok(())
}
