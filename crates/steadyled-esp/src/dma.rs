//! What the DMA outputs share: the memory that DMA reaches, and descriptor chains.

use core::ptr;

use esp_hal::dma::{CHUNK_SIZE, DmaDescriptor};

use crate::chip::CHIP;

/// PSRAM does not count: it is behind the cache, and stands still during a flash write.
pub fn reaches(words: &[u32]) -> bool {
    let (range, ram) = (words.as_ptr_range(), &CHIP.facts().dma_ram);
    ram.start <= range.start.addr() && range.end.addr() <= ram.end
}

/// Links as many of `descriptors` as `words` need, and returns the first.
pub fn chain(words: &[u32], descriptors: &mut [DmaDescriptor]) -> *mut DmaDescriptor {
    let mut next: *mut DmaDescriptor = ptr::null_mut();
    for (descriptor, chunk) in descriptors.iter_mut().zip(words.chunks(CHUNK_SIZE / 4)).rev() {
        *descriptor = DmaDescriptor::EMPTY;
        descriptor.set_size(size_of_val(chunk));
        descriptor.set_length(size_of_val(chunk));
        descriptor.reset_for_tx(next.is_null());
        (descriptor.buffer, descriptor.next) = (chunk.as_ptr().cast_mut().cast(), next);
        next = descriptor;
    }
    next
}
