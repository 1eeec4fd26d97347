//! One file of a program's, too large for a record. It has two copies in the `nvs` partition, and
//! the older is replaced, so a power cut leaves the file as it was or as it is meant to be.

use alloc::vec::Vec;

use embedded_storage_async::nor_flash::NorFlash;
use md5::{Digest, Md5};

use super::{
    error::StorageError,
    handle::Storage,
    sizes::{COPY_BYTES, HEAD, LONGEST_FILE},
};
use crate::{
    flash::{self, ERASED, FlashError, SECTOR, WORD},
    layout::FILE,
};

const COPIES: [u32; 2] = [FILE.start, FILE.start + COPY_BYTES];

/// A copy that is whole. The one with the higher number is the file.
#[derive(Clone, Copy)]
struct Found {
    at: u32,
    number: u32,
    length: usize,
}

impl<F: NorFlash> Storage<F> {
    /// The file, which is empty if none has been saved.
    ///
    /// # Errors
    ///
    /// If the flash fails, or the heap has no room.
    pub async fn load_file(&self) -> Result<Vec<u8>, StorageError> {
        let (mut records, mut bytes) = (self.records().await?, Vec::new());
        if let Some(Found { at, length, .. }) = newest(records.flash()).await? {
            let padded = length.next_multiple_of(WORD);
            bytes.try_reserve_exact(padded).map_err(|_| StorageError::NoMemory)?;
            bytes.resize(padded, 0);
            records.flash().read(at + HEAD as u32, &mut bytes).await.map_err(FlashError::of)?;
            bytes.truncate(length);
        }
        Ok(bytes)
    }

    /// # Errors
    ///
    /// Why it is not saved. The old file stays.
    pub async fn save_file(&self, bytes: &[u8]) -> Result<(), StorageError> {
        if bytes.len() > LONGEST_FILE {
            return Err(StorageError::Full);
        }
        let mut records = self.records().await?;
        let flash = records.flash();
        let (at, number) = match newest(flash).await? {
            Some(old) => (COPIES[usize::from(old.at == COPIES[0])], old.number.saturating_add(1)),
            None => (COPIES[0], 0),
        };
        let mut head = [0; HEAD];
        head[..8]
            .copy_from_slice([number, bytes.len() as u32].map(u32::to_le_bytes).as_flattened());
        let digest = Md5::new().chain_update(&head[..8]).chain_update(bytes).finalize();
        head[8..].copy_from_slice(&digest);
        write(flash, at, &head, bytes).await.map_err(FlashError::of)?;
        let is_there = newest(flash).await?.is_some_and(|found| found.at == at);
        if is_there { Ok(()) } else { Err(StorageError::Damaged) }
    }
}

async fn write<F: NorFlash>(
    flash: &mut F,
    at: u32,
    head: &[u8],
    bytes: &[u8],
) -> Result<(), F::Error> {
    erase(flash, at).await?;
    let (words, tail) = bytes.split_at(bytes.len() / WORD * WORD);
    flash.write(at + HEAD as u32, words).await?;
    if !tail.is_empty() {
        let mut last = [ERASED; WORD];
        last[..tail.len()].copy_from_slice(tail);
        flash.write(at + (HEAD + words.len()) as u32, &last).await?;
    }
    flash.write(at, head).await
}

async fn erase<F: NorFlash>(flash: &mut F, copy: u32) -> Result<(), F::Error> {
    for sector in (copy..copy + COPY_BYTES).step_by(SECTOR as usize) {
        flash::make_blank(flash, sector).await?;
    }
    Ok(())
}

/// The older copy goes first, so that a power cut cannot bring it back.
pub(super) async fn wipe<F: NorFlash>(flash: &mut F) -> Result<(), FlashError> {
    let last = newest(flash).await?.map_or(COPIES[1], |found| found.at);
    for copy in [COPIES[usize::from(last == COPIES[0])], last] {
        erase(flash, copy).await.map_err(FlashError::of)?;
    }
    Ok(())
}

async fn newest<F: NorFlash>(flash: &mut F) -> Result<Option<Found>, FlashError> {
    let mut newest = None::<Found>;
    for at in COPIES {
        let found = check(flash, at).await.map_err(FlashError::of)?;
        newest = newest.into_iter().chain(found).max_by_key(|found| found.number);
    }
    Ok(newest)
}

async fn check<F: NorFlash>(flash: &mut F, at: u32) -> Result<Option<Found>, F::Error> {
    let (mut head, mut piece) = ([0; HEAD], [0; 256]);
    flash.read(at, &mut head).await?;
    let [number, length] = [0, 1].map(|word| u32::from_le_bytes(head.as_chunks().0[word]));
    let (length, mut digest) = (length as usize, Md5::new().chain_update(&head[..8]));
    if length > LONGEST_FILE {
        return Ok(None);
    }
    for done in (0..length).step_by(piece.len()) {
        flash.read(at + (HEAD + done) as u32, &mut piece).await?;
        digest.update(&piece[..piece.len().min(length - done)]);
    }
    Ok((digest.finalize()[..] == head[8..]).then_some(Found { at, number, length }))
}
