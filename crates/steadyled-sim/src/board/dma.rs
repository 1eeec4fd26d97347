//! A GDMA channel of the virtual board, and the way from it to the program's buffers.

use std::ptr::NonNull;

use crate::gdma::{GdmaModel, Ram};

/// What ESP-IDF and esp-hal put into one descriptor.
const CHUNK_BYTES: usize = 4092;
/// From one descriptor to the next. The ESP32-P4 wants them at multiples of 8.
const STRIDE: usize = 16;
/// The descriptors lie at the start of the RAM, and have room for all the rest.
const DESCRIPTOR_BYTES: usize = STRIDE * 192;

/// Internal RAM: the descriptors, and then the program's own buffer, which is read in place.
pub struct Window {
    size: usize,
    descriptors: Vec<u8>,
    buffer: NonNull<[u8]>,
}

impl Ram for Window {
    fn size(&self) -> usize {
        self.size
    }

    fn load(&self, at: usize) -> u8 {
        match at.checked_sub(DESCRIPTOR_BYTES) {
            None => self.descriptors[at],
            // SAFETY: it is in bounds, and the caller of `start` keeps the buffer until `stop`.
            Some(at) if at < self.buffer.len() => unsafe { self.buffer.cast().add(at).read() },
            Some(_) => 0,
        }
    }

    fn store(&mut self, at: usize, byte: u8) {
        if let Some(place) = self.descriptors.get_mut(at) {
            *place = byte;
        }
    }
}

/// Out channel 0 of a controller of its own, because channels do not affect each other.
pub struct DmaChannel {
    pub model: GdmaModel,
    pub ram: Window,
}

impl DmaChannel {
    pub fn new(model: GdmaModel) -> Self {
        let (size, descriptors) = (model.ram_addresses().len(), vec![0; DESCRIPTOR_BYTES]);
        Self { model, ram: Window { size, descriptors, buffer: NonNull::from_ref(&[]) } }
    }

    /// Any buffer counts as internal, unless it is larger than the RAM.
    pub fn reaches(&self, words: &[u32]) -> bool {
        DESCRIPTOR_BYTES + size_of_val(words) <= self.ram.size
    }

    /// Links descriptors to `words`, and starts on them.
    ///
    /// # Safety
    ///
    /// `words` stay valid until the peripheral has taken them all, or until [`Self::stop`].
    pub unsafe fn start(&mut self, words: &[u32]) {
        const OWNED_BY_DMA: u32 = 1 << 31;
        const EOF: u32 = 1 << 30;
        let (base, bytes) = (self.model.ram_addresses().start, size_of_val(words));
        self.stop();
        self.ram.buffer = NonNull::slice_from_raw_parts(NonNull::from_ref(words).cast(), bytes);
        let places = self.ram.descriptors.as_chunks_mut::<STRIDE>().0.iter_mut();
        for ((index, place), from) in (1..).zip(places).zip((0..bytes).step_by(CHUNK_BYTES)) {
            let length = CHUNK_BYTES.min(bytes - from) as u32;
            let (eof, next) = if from + CHUNK_BYTES < bytes {
                (0, base + STRIDE as u32 * index)
            } else {
                (EOF, 0)
            };
            let flags = OWNED_BY_DMA | eof | length << 12 | length;
            let descriptor = [flags, base + (DESCRIPTOR_BYTES + from) as u32, next, 0];
            place.copy_from_slice(descriptor.map(u32::to_le_bytes).as_flattened());
        }
        self.model.start_channel(base);
        self.model.fill(&mut self.ram);
    }

    /// Resets the channel, and lets go of the buffer.
    pub fn stop(&mut self) {
        self.model.reset_channel();
        self.ram.buffer = NonNull::from_ref(&[]);
    }
}
