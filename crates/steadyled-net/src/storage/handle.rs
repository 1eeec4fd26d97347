//! The flash as all tasks share it: opening it, its records, and the running image's trial.

use core::cell::Cell;

use embassy_sync::{
    blocking_mutex::raw::NoopRawMutex,
    mutex::{Mutex, MutexGuard},
};
use embedded_storage_async::nor_flash::NorFlash;
use steadyled::Chip;

use super::{
    error::StorageError,
    records::{self, Records},
    sizes::CHUNK,
};
use crate::{
    boot,
    flash::FlashError,
    layout::{self, Slot},
    otadata::{Entry, Otadata},
    record::{Bytes, Key, Record, RecordError},
};

/// Aligned, since esp-storage copies any other buffer through 4 KB of stack.
#[repr(align(4))]
pub struct Buffer(pub [u8; CHUNK]);

pub struct Storage<F: NorFlash> {
    records: Mutex<NoopRawMutex, Records<F>>,
    /// Whoever holds it is the one update.
    pub(super) update_buffer: Mutex<NoopRawMutex, Buffer>,
    pub(super) chip: Chip,
    pub(super) running: Slot,
    /// Why the flash must be left alone, if it must.
    pub(super) usable: Cell<Result<(), StorageError>>,
    /// The running image's entry, until it is confirmed.
    trial: Cell<Option<Entry>>,
    /// Whether a save has had to erase the other records.
    started_afresh: Cell<bool>,
    /// How far the update has come, from its start until it fails or the device restarts.
    pub(super) update_percent: Cell<Option<u8>>,
}

impl<F: NorFlash> Storage<F> {
    /// Call [`boot::begin`] first. If the flash cannot be used, the program still runs: loading then
    /// gives the defaults, and each write is refused with the reason.
    pub async fn open(mut flash: F, chip: Chip, running: Slot) -> Self {
        let trial = Self::prepare(&mut flash, running).await;
        if let Err(error) = trial {
            log::error!("{error}");
        }
        Self {
            records: Mutex::new(Records::new(flash)),
            update_buffer: Mutex::new(Buffer([0; CHUNK])),
            chip,
            running,
            usable: Cell::new(trial.map(drop)),
            trial: Cell::new(trial.unwrap_or_default()),
            started_afresh: Cell::new(false),
            update_percent: Cell::new(None),
        }
    }

    /// Gives the running image's entry, if it is on trial.
    async fn prepare(flash: &mut F, running: Slot) -> Result<Option<Entry>, StorageError> {
        if !layout::is_ours(flash).await? {
            return Err(StorageError::ForeignTable);
        }
        records::finish_torn_erase(flash).await.map_err(FlashError::of)?;
        let otadata = Otadata::read(flash).await?;
        if otadata.entries().any(Entry::is_rejected) {
            log::warn!("the last update did not confirm itself, and was rolled back");
        }
        Ok(boot::trial(otadata, running))
    }

    pub fn running_slot(&self) -> Slot {
        self.running
    }

    /// Whether the running image stays after a restart.
    pub fn is_confirmed(&self) -> bool {
        self.trial.get().is_none()
    }

    pub fn update_percent(&self) -> Option<u8> {
        self.update_percent.get()
    }

    /// The record's fields laid over `defaults`.
    pub async fn load_over<R: Record + Clone>(&self, defaults: R) -> R {
        self.load(R::KEY, |bytes| defaults.clone().decode(bytes)).await.unwrap_or(defaults)
    }

    /// What `decode` makes of the record, unless that is missing or cannot be used.
    pub async fn load<T>(
        &self,
        key: Key,
        decode: impl FnOnce(&[u8]) -> Result<T, RecordError>,
    ) -> Option<T> {
        match self.records().await.ok()?.fetch(key).await.map(|bytes| bytes.map(decode)) {
            Ok(Some(Ok(value))) => return Some(value),
            Ok(None) => {}
            Ok(Some(Err(error))) => log::warn!("the {key:?} record is not used: {error}"),
            Err(error) => {
                log::warn!("the {key:?} record cannot be read: {error}");
                // The device now looks new, and a stranger's set-up must not replace a good record.
                if matches!(error, StorageError::Flash(_)) {
                    self.usable.set(Err(error));
                }
            }
        }
        None
    }

    /// # Errors
    ///
    /// Why it is not saved. The old record stays.
    pub async fn save<R: Record>(&self, value: &R) -> Result<(), StorageError> {
        self.save_bytes(R::KEY, &|old| Some(value.encode(old))).await
    }

    /// Saves what `encode` makes of the old record. `None` from it means that it does not fit.
    ///
    /// # Errors
    ///
    /// Why it is not saved. The old record stays.
    pub async fn save_bytes(
        &self,
        key: Key,
        encode: &dyn Fn(&[u8]) -> Option<Bytes>,
    ) -> Result<(), StorageError> {
        let mut records = self.records().await?;
        match records.save(key, encode).await {
            // A log past repair must not block set-up for ever.
            Err(StorageError::Damaged) if key == Key::Settings => {
                log::warn!("the settings partition is damaged, and is started afresh");
                self.started_afresh.set(true);
                records.erase_all().await?;
                records.save(key, encode).await
            }
            result => result,
        }
    }

    pub(crate) fn take_started_afresh(&self) -> bool {
        self.started_afresh.take()
    }

    /// Keeps the running image for good. The keeper does this when the image has proved itself.
    ///
    /// # Errors
    ///
    /// If the flash fails.
    pub async fn confirm(&self) -> Result<(), StorageError> {
        if let Some(entry) = self.trial.get() {
            boot::confirm(self.records().await?.flash(), entry).await?;
            self.trial.set(None);
            log::info!("the new firmware is confirmed");
        }
        Ok(())
    }

    pub(super) async fn records(
        &self,
    ) -> Result<MutexGuard<'_, NoopRawMutex, Records<F>>, StorageError> {
        self.usable.get()?;
        Ok(self.records.lock().await)
    }
}
