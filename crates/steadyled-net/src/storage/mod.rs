//! All that is kept in flash: records, a program's file and updates.

mod error;
mod file;
mod handle;
mod records;
mod sizes;
mod update;

use embedded_storage_async::nor_flash::NorFlash;
pub use error::StorageError;
pub use handle::Storage;
pub use sizes::LONGEST_FILE;
pub use update::{Update, UpdateError};

pub use crate::layout::Slot;
use crate::record::{self, Key};

impl<F: NorFlash> Storage<F> {
    /// Empties every record and the file, and wipes the outdated ones with their passwords.
    pub(crate) async fn wipe(&self) -> Result<(), StorageError> {
        let mut records = self.records().await?;
        let in_order = async {
            for key in Key::ALL {
                records.store(key as u8, &[record::VERSION]).await?;
            }
            records.wipe_history().await
        };
        if in_order.await.is_err() {
            records.erase_all().await?;
        }
        Ok(file::wipe(records.flash()).await?)
    }
}
