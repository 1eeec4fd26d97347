//! What the DMA outputs share: the memory that DMA reaches, and descriptor chains.

use core::ptr;

use esp_hal::dma::{CHUNK_SIZE, DmaDescriptor};

use crate::chip::CHIP;

/// PSRAM does not count: it is behind the cache, and stands still during a flash write.
pub fn reaches(words: &[u32]) -> bool {
    let (range, ram) = (words.as_ptr_range(), &CHIP.facts().dma_ram);
    ram.start <= range.start.addr() && range.end.addr() <= ram.end
}

/// Links as many of `descriptors` as `words` need, and returns the first. DMA then sees both.
pub fn chain(words: &[u32], descriptors: &mut [DmaDescriptor]) -> *mut DmaDescriptor {
    let mut next: *mut DmaDescriptor = ptr::null_mut();
    for (descriptor, chunk) in descriptors.iter_mut().zip(words.chunks(CHUNK_SIZE / 4)).rev() {
        *descriptor = DmaDescriptor::EMPTY;
        descriptor.set_size(size_of_val(chunk));
        descriptor.set_length(size_of_val(chunk));
        descriptor.reset_for_tx(next.is_null());
        (descriptor.buffer, descriptor.next) = (chunk.as_ptr().cast_mut().cast(), next);
        #[cfg(ram_is_cached)]
        {
            write_back(chunk);
            write_back(descriptor);
        }
        next = descriptor;
    }
    next
}

/// Moves `value` from the cache to the RAM. esp-hal's own call wants whole cache lines.
#[cfg(ram_is_cached)]
fn write_back<T: ?Sized>(value: &T) {
    const CACHE: u32 = CHIP.facts().ram_cache.expect("the cfg comes from this fact");
    unsafe extern "C" {
        fn Cache_WriteBack_Addr(caches: u32, address: usize, bytes: usize) -> i32;
    }
    let address = ptr::from_ref(value).expose_provenance();
    // SAFETY: a write-back changes nothing that the CPU sees. The cores share the registers that
    // it uses, so it has a critical section, as in ESP-IDF.
    critical_section::with(|_| unsafe { Cache_WriteBack_Addr(CACHE, address, size_of_val(value)) });
}
