//! Streams an image to the slot that is not running, checks it there, and switches to it.

use embassy_sync::{blocking_mutex::raw::NoopRawMutex, mutex::MutexGuard};
use embedded_storage_async::nor_flash::NorFlash;
use md5::{Digest, Md5};

use super::{
    error::StorageError,
    handle::{Buffer, Storage},
    sizes::CHUNK,
};
use crate::{
    boot,
    flash::{ERASED, FlashError, SECTOR, WORD},
    image::{self, ImageError, Verifier},
    layout::SLOT_SIZE,
    otadata::Entry,
};

/// The percentage of an update at which the image is written. Checking it is the rest.
const WRITING: u8 = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum UpdateError {
    #[error("another update is under way")]
    Busy,
    #[error(
        "the running firmware is new and has not confirmed itself; try again when it has joined its network"
    )]
    Unconfirmed,
    #[error("the file is empty")]
    Empty,
    #[error(
        "the file is too large: it has {size} bytes, and a slot holds {SLOT_SIZE}; an ELF file or \
         a merged (full-flash) image is not an update image"
    )]
    TooLarge { size: u64 },
    #[error("the upload is longer than the {size} bytes that were announced")]
    Overrun { size: u32 },
    #[error("the upload was cut short after {received} of {size} bytes")]
    Incomplete { received: u32, size: u32 },
    #[error("the upload is damaged: its MD5 does not match")]
    Md5,
    #[error(transparent)]
    Image(#[from] ImageError),
    /// The one error that is the device's fault.
    #[error(transparent)]
    Storage(#[from] StorageError),
}

impl From<FlashError> for UpdateError {
    fn from(error: FlashError) -> Self {
        Self::Storage(error.into())
    }
}

/// An update under way. Dropping it calls it off, and the running image stays.
pub struct Update<'a, F: NorFlash> {
    storage: &'a Storage<F>,
    buffer: MutexGuard<'a, NoopRawMutex, Buffer>,
    size: u32,
    received: u32,
    /// What will switch to the new image. It is there once the slot may be written.
    switch: Option<Entry>,
    failure: Option<UpdateError>,
    installed: bool,
}

impl<F: NorFlash> Drop for Update<'_, F> {
    fn drop(&mut self) {
        self.storage.update_percent.set(self.installed.then_some(100));
    }
}

impl<F: NorFlash> Storage<F> {
    /// Starts an update of `size` bytes. The flash is untouched until the image's start has passed
    /// its checks.
    ///
    /// # Errors
    ///
    /// Why there can be no such update now.
    pub fn begin_update(&self, size: u64) -> Result<Update<'_, F>, UpdateError> {
        self.usable.get()?;
        if size == 0 {
            return Err(UpdateError::Empty);
        } else if size > SLOT_SIZE.into() {
            return Err(UpdateError::TooLarge { size });
        } else if !self.is_confirmed() {
            // The other slot holds the only image that is known to work.
            return Err(UpdateError::Unconfirmed);
        }
        let buffer = self.update_buffer.try_lock().map_err(|_| UpdateError::Busy)?;
        let size = size as u32;
        self.update_percent.set(Some(0));
        let (received, switch, failure, installed) = (0, None, None, false);
        Ok(Update { storage: self, buffer, size, received, switch, failure, installed })
    }
}

impl<F: NorFlash> Update<'_, F> {
    /// Takes the next piece of the image, of any length.
    ///
    /// # Errors
    ///
    /// Why the update is refused. Each later call gives the same error.
    pub async fn write(&mut self, bytes: &[u8]) -> Result<(), UpdateError> {
        if self.failure.is_none() {
            self.failure = self.take(bytes).await.err();
        }
        self.failure.map_or(Ok(()), Err)
    }

    /// Checks the image as it is in flash, and has the next start try it.
    ///
    /// # Errors
    ///
    /// Why the running image stays.
    pub async fn finish(self) -> Result<(), UpdateError> {
        self.check_and_switch(None).await
    }

    /// As [`Self::finish`], and the image must also have this MD5.
    ///
    /// # Errors
    ///
    /// Why the running image stays.
    pub async fn finish_with_md5(self, md5: [u8; 16]) -> Result<(), UpdateError> {
        self.check_and_switch(Some(md5)).await
    }

    async fn take(&mut self, mut bytes: &[u8]) -> Result<(), UpdateError> {
        if bytes.len() > (self.size - self.received) as usize {
            return Err(UpdateError::Overrun { size: self.size });
        }
        while !bytes.is_empty() {
            let held = self.received as usize % CHUNK;
            let (piece, rest) = bytes.split_at(bytes.len().min(CHUNK - held));
            let filled = held + piece.len();
            self.buffer.0[held..filled].copy_from_slice(piece);
            self.received += piece.len() as u32;
            if filled == CHUNK || self.received == self.size {
                self.flush(filled).await?;
                self.storage.update_percent.set(Some(share(self.received, self.size, WRITING)));
            }
            bytes = rest;
        }
        Ok(())
    }

    async fn flush(&mut self, length: usize) -> Result<(), UpdateError> {
        let Storage { chip, running, .. } = self.storage;
        let mut records = self.storage.records().await?;
        let flash = records.flash();
        if self.switch.is_none() {
            image::check_start(&self.buffer.0[..length], *chip)?;
            self.switch = Some(boot::free_other_slot(flash, *running).await?);
        }
        let at = running.other().range().start + self.received - length as u32;
        if at.is_multiple_of(SECTOR) {
            flash.erase(at, at + SECTOR).await.map_err(FlashError::of)?;
        }
        self.buffer.0[length..].fill(ERASED);
        let words = &self.buffer.0[..length.next_multiple_of(WORD)];
        Ok(flash.write(at, words).await.map_err(FlashError::of)?)
    }

    async fn check_and_switch(mut self, md5: Option<[u8; 16]>) -> Result<(), UpdateError> {
        let Self { storage, size, received, .. } = self;
        self.failure.map_or(Ok(()), Err)?;
        let switch = self.switch.filter(|_| received == size);
        let switch = switch.ok_or(UpdateError::Incomplete { received, size })?;
        let (mut verifier, mut digest) = (Verifier::new(storage.chip), Md5::new());
        for done in (0..size).step_by(CHUNK) {
            let at = storage.running.other().range().start + done;
            let mut records = storage.records().await?;
            records.flash().read(at, &mut self.buffer.0).await.map_err(FlashError::of)?;
            let bytes = &self.buffer.0[..CHUNK.min((size - done) as usize)];
            verifier.push(bytes)?;
            digest.update(bytes);
            storage.update_percent.set(Some(WRITING + share(done, size, 100 - WRITING)));
        }
        verifier.finish()?;
        if md5.is_some_and(|md5| digest.finalize()[..] != md5) {
            return Err(UpdateError::Md5);
        }
        switch.write(storage.records().await?.flash()).await?;
        self.installed = true;
        Ok(())
    }
}

fn share(done: u32, whole: u32, of: u8) -> u8 {
    (done * u32::from(of) / whole) as u8
}
