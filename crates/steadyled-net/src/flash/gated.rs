//! Flash access in short steps, each between two frames.

use embedded_storage::nor_flash as blocking;
use embedded_storage_async::nor_flash::{ErrorType, NorFlash, ReadNorFlash};
use steadyled::FlashGate;

/// The most bytes read or written in one step: four pages, which typically take 3 ms to write.
const STEP: usize = 1024;

/// Makes a blocking flash async. Each sector's erase, and each short read or write, passes the gate
/// on its own.
pub struct Gated<'a, F> {
    flash: F,
    gate: &'a FlashGate,
}

impl<'a, F> Gated<'a, F> {
    pub const fn new(flash: F, gate: &'a FlashGate) -> Self {
        Self { flash, gate }
    }
}

impl<F: ErrorType> ErrorType for Gated<'_, F> {
    type Error = F::Error;
}

impl<F: blocking::ReadNorFlash> ReadNorFlash for Gated<'_, F> {
    const READ_SIZE: usize = F::READ_SIZE;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), F::Error> {
        for (part, at) in bytes.chunks_mut(STEP).zip((offset..).step_by(STEP)) {
            self.gate.run(|| self.flash.read(at, part)).await?;
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.flash.capacity()
    }
}

impl<F: blocking::NorFlash> NorFlash for Gated<'_, F> {
    const WRITE_SIZE: usize = F::WRITE_SIZE;
    const ERASE_SIZE: usize = F::ERASE_SIZE;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), F::Error> {
        for at in (from..to).step_by(F::ERASE_SIZE) {
            let end = to.min(at.saturating_add(F::ERASE_SIZE as u32));
            self.gate.run(|| self.flash.erase(at, end)).await?;
        }
        Ok(())
    }

    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), F::Error> {
        for (part, at) in bytes.chunks(STEP).zip((offset..).step_by(STEP)) {
            self.gate.run(|| self.flash.write(at, part)).await?;
        }
        Ok(())
    }
}
