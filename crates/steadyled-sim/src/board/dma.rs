//! A GDMA channel of the virtual board, and the way from it to the program's buffers.

use std::ptr::NonNull;

use steadyled_wave::{MICROSECOND, Picos};

use crate::gdma::{GdmaModel, Ram};

/// The time that setting up a transfer takes.
pub const SET_UP: Picos = 2 * MICROSECOND;

/// A descriptor's flags. The model has its own copy, so that the two can disagree.
const OWNED_BY_DMA: u32 = 1 << 31;
const EOF: u32 = 1 << 30;
/// What ESP-IDF and esp-hal put into one descriptor.
const CHUNK_BYTES: usize = 4092;
/// From one descriptor to the next. The ESP32-P4 wants them at multiples of 8.
const STRIDE: usize = 16;
/// The descriptors lie at the start of the RAM, and have room for all the rest.
const DESCRIPTOR_BYTES: usize = STRIDE * 192;

/// Internal RAM: the descriptors, and then the program's own buffers, which are read in place.
pub struct Window {
    size: usize,
    descriptors: Vec<u8>,
    parts: Vec<NonNull<[u8]>>,
}

impl Ram for Window {
    fn size(&self) -> usize {
        self.size
    }

    fn load(&self, at: usize) -> u8 {
        let Some(mut at) = at.checked_sub(DESCRIPTOR_BYTES) else { return self.descriptors[at] };
        for part in &self.parts {
            match at.checked_sub(part.len()) {
                Some(beyond) => at = beyond,
                // SAFETY: it is in bounds, and the caller of `start` keeps the parts until `stop`.
                None => return unsafe { part.cast().add(at).read_volatile() },
            }
        }
        0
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
        Self { model, ram: Window { size, descriptors, parts: Vec::new() } }
    }

    /// Any buffer counts as internal, unless it is larger than the RAM.
    pub fn reaches(&self, words: &[u32]) -> bool {
        DESCRIPTOR_BYTES + size_of_val(words) <= self.ram.size
    }

    /// Links descriptors to each of `parts` in turn, and starts on them.
    ///
    /// # Safety
    ///
    /// `parts` stay valid until the peripheral has taken them all, or until [`Self::stop`].
    pub unsafe fn start(&mut self, parts: &[&[u32]]) {
        self.stop();
        self.ram.parts.extend(parts.iter().map(|&words| {
            NonNull::slice_from_raw_parts(NonNull::from_ref(words).cast(), size_of_val(words))
        }));
        let chunks = parts.iter().flat_map(|words| words.chunks(CHUNK_BYTES / 4));
        let mut lengths = chunks.map(|chunk| size_of_val(chunk) as u32).peekable();
        let base = self.model.ram_addresses().start;
        let mut buffer = base + DESCRIPTOR_BYTES as u32;
        self.ram.descriptors.fill(0);
        for (index, place) in (1..).zip(self.ram.descriptors.as_chunks_mut::<STRIDE>().0) {
            let Some(length) = lengths.next() else { break };
            let (eof, next) =
                if lengths.peek().is_some() { (0, base + STRIDE as u32 * index) } else { (EOF, 0) };
            let descriptor = [OWNED_BY_DMA | eof | length << 12 | length, buffer, next, 0];
            place.copy_from_slice(descriptor.map(u32::to_le_bytes).as_flattened());
            buffer += length;
        }
        self.model.start_channel(base);
        self.model.fill(&mut self.ram);
    }

    /// The words in the descriptors that the channel has handed back.
    pub fn words_read(&self) -> usize {
        let descriptors = self.ram.descriptors.as_chunks::<4>().0.iter().step_by(STRIDE / 4);
        let flags = descriptors.map(|&first_word| u32::from_le_bytes(first_word));
        let read = flags.take_while(|flags| flags & OWNED_BY_DMA == 0);
        read.map(|flags| (flags >> 12 & 0xfff) as usize / 4).sum()
    }

    /// Resets the channel, and lets go of the buffers.
    pub fn stop(&mut self) {
        self.model.reset_channel();
        self.ram.parts.clear();
    }
}
