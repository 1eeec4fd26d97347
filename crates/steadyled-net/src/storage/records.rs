//! The log of records in the settings partition.

use embedded_storage_async::nor_flash::{ErrorType, NorFlash, ReadNorFlash};
use sequential_storage::{
    Error,
    cache::{
        Cache, key_pointers::ArrayKeyPointers, page_pointers::ArrayPagePointers,
        page_states::ArrayPageStates,
    },
    map::{MapConfig, MapStorage},
};

use super::error::StorageError;
use crate::{
    flash::{self, FlashError, SECTOR},
    layout::SETTINGS,
    record::{self, Key},
};

const PAGES: usize = ((SETTINGS.end - SETTINGS.start) / SECTOR) as usize;
const FILLER_KEY: u8 = 0;

/// Each read may wait for a frame, so it pays to remember where things are.
type Places = Cache<
    ArrayPageStates<PAGES>,
    ArrayPagePointers<PAGES>,
    ArrayKeyPointers<u8, { Key::ALL.len() + 1 }>,
    u8,
>;

type Map<F> = MapStorage<u8, Pages<F>, Places>;

fn open<F: NorFlash>(flash: F) -> Map<F> {
    let places =
        Cache::new(ArrayPageStates::new(), ArrayPagePointers::new(), ArrayKeyPointers::new());
    MapStorage::new(Pages { flash, turned: false }, MapConfig::new(SETTINGS), places)
}

pub struct Records<F: NorFlash> {
    /// `None` only while it is being reopened.
    map: Option<Map<F>>,
    /// Keys that the log lacks, which it takes a read of every record to find out.
    absent: heapless::Vec<u8, { Key::ALL.len() }>,
    /// A key and a record, in whole words.
    buffer: [u8; record::LONGEST + 8],
}

impl<F: NorFlash> Records<F> {
    pub fn new(flash: F) -> Self {
        Self { map: Some(open(flash)), absent: heapless::Vec::new(), buffer: [0; _] }
    }

    fn parts(&mut self) -> (&mut Map<F>, &mut [u8]) {
        (self.map.as_mut().expect("the map is put back at once"), &mut self.buffer)
    }

    pub fn flash(&mut self) -> &mut F {
        &mut self.parts().0.flash().flash
    }

    pub async fn fetch(&mut self, key: Key) -> Result<Option<&[u8]>, StorageError> {
        let key = key as u8;
        let Some(map) = self.map.as_mut().filter(|_| !self.absent.contains(&key)) else {
            return Ok(None);
        };
        let found = map.fetch_item(&mut self.buffer, &key).await.map_err(explain::<F>)?;
        self.absent.extend(found.is_none().then_some(key));
        Ok(found)
    }

    /// Writes what `encode` makes of the old record unless it is the same, and reads it back.
    pub async fn save(
        &mut self,
        key: Key,
        encode: &dyn Fn(&[u8]) -> Option<record::Bytes>,
    ) -> Result<(), StorageError> {
        if self.is_unused().await? {
            // It may hold another firmware's data.
            self.erase_all().await?;
        }
        let old = self.fetch(key).await?.unwrap_or_default();
        let mut bytes = encode(old).ok_or(StorageError::TooLong)?;
        if bytes == old {
            return Ok(());
        }
        self.store(key as u8, &bytes).await?;
        if self.fetch(key).await? != Some(&bytes) {
            return Err(StorageError::Damaged);
        }
        // The value is safe now, and the next page brings another try.
        if let Err(error) = self.renew(&mut bytes).await {
            log::warn!("the records are not renewed: {error}");
        }
        Ok(())
    }

    async fn is_unused(&mut self) -> Result<bool, StorageError> {
        for key in Key::ALL {
            match self.fetch(key).await {
                Ok(Some(_)) => return Ok(false),
                Ok(None) | Err(StorageError::Damaged) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }

    /// Copies the records to each new page, so that none is ever on the page that is erased next.
    /// The log would move it from there, but its repair trusts a half-erased page over the copy.
    async fn renew(&mut self, bytes: &mut record::Bytes) -> Result<(), StorageError> {
        if core::mem::take(&mut self.parts().0.flash().turned) {
            for key in Key::ALL {
                bytes.clear();
                if self.fetch(key).await?.is_some_and(|old| bytes.extend_from_slice(old).is_ok()) {
                    self.store(key as u8, bytes).await?;
                }
            }
        }
        Ok(())
    }

    pub async fn store(&mut self, key: u8, bytes: &[u8]) -> Result<(), StorageError> {
        self.absent.retain(|&absent| absent != key);
        let (map, buffer) = self.parts();
        map.store_item(buffer, &key, &bytes).await.map_err(explain::<F>)
    }

    /// Wipes every outdated record by taking the log once round. Unlike erasing the pages, this
    /// cannot bring an old record back if the power fails half-way.
    pub async fn wipe_history(&mut self) -> Result<(), StorageError> {
        for _ in 0..(PAGES + 1) * SECTOR as usize / record::LONGEST {
            self.store(FILLER_KEY, &[0; record::LONGEST]).await?;
            self.renew(&mut record::Bytes::new()).await?;
        }
        Ok(())
    }

    pub async fn erase_all(&mut self) -> Result<(), StorageError> {
        // Its own `erase_all` would leave it remembering the old places.
        self.map = self.map.take().map(|map| open(map.destroy().0.flash));
        for page in SETTINGS.step_by(SECTOR as usize) {
            flash::make_blank(self.flash(), page).await.map_err(FlashError::of)?;
        }
        Ok(())
    }
}

/// Finishes an erase that lost power when it had cleared only a page's end mark. The page then looks
/// like a second one in use, after the true one, and the log could take its old records for new.
pub async fn finish_torn_erase<F: NorFlash>(flash: &mut F) -> Result<(), F::Error> {
    let mut follows_one_in_use = false;
    for page in SETTINGS.step_by(SECTOR as usize).cycle().take(PAGES + 1) {
        let end = page + SECTOR - flash::WORD as u32;
        let in_use = is_marked(flash, page).await? && !is_marked(flash, end).await?;
        if in_use && follows_one_in_use {
            return flash.erase(page, page + SECTOR).await;
        }
        follows_one_in_use = in_use;
    }
    Ok(())
}

/// By the log's own rule.
async fn is_marked<F: NorFlash>(flash: &mut F, address: u32) -> Result<bool, F::Error> {
    let mut word = [0; flash::WORD];
    flash.read(address, &mut word).await?;
    Ok(u32::from_le_bytes(word).count_zeros() >= 4)
}

fn explain<F: NorFlash>(error: Error<F::Error>) -> StorageError {
    match error {
        Error::Storage { value, .. } => FlashError::of(value).into(),
        _ => StorageError::Damaged,
    }
}

/// The log takes a page for blank if its first and last words are, which an erase that lost power
/// can leave. This makes sure, when the log starts on a page.
struct Pages<F> {
    flash: F,
    /// Set when the log starts on a page.
    turned: bool,
}

impl<F: ErrorType> ErrorType for Pages<F> {
    type Error = F::Error;
}

impl<F: ReadNorFlash> ReadNorFlash for Pages<F> {
    const READ_SIZE: usize = flash::WORD;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), F::Error> {
        self.flash.read(offset, bytes).await
    }

    fn capacity(&self) -> usize {
        self.flash.capacity()
    }
}

// The sizes shape the stored format, so they do not follow the driver's.
impl<F: NorFlash> NorFlash for Pages<F> {
    const WRITE_SIZE: usize = flash::WORD;
    const ERASE_SIZE: usize = SECTOR as usize;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), F::Error> {
        self.flash.erase(from, to).await
    }

    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), F::Error> {
        if offset.is_multiple_of(SECTOR) {
            flash::make_blank(&mut self.flash, offset).await?;
            self.turned = true;
        }
        self.flash.write(offset, bytes).await
    }
}
