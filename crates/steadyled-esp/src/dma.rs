//! What the DMA outputs share: the memory that DMA reaches, and descriptor chains.

use core::ptr;

use esp_hal::dma::{BurstConfig, CHUNK_SIZE, DmaDescriptor, DmaTxBuffer, Preparation};

use crate::chip::CHIP;

/// PSRAM does not count: it is behind the cache, and stands still during a flash write.
pub fn reaches(words: &[u32]) -> bool {
    let (range, ram) = (words.as_ptr_range(), const { &CHIP.facts().dma_ram });
    ram.start <= range.start.addr() && range.end.addr() <= ram.end
}

pub fn descriptors_for(words: &[u32]) -> usize {
    size_of_val(words).div_ceil(CHUNK_SIZE)
}

/// Links as many of `descriptors` as `words` need, and returns the first. DMA then sees both.
pub fn chain(words: &[u32], descriptors: &mut [DmaDescriptor]) -> *mut DmaDescriptor {
    chain_before(words, descriptors, ptr::null_mut())
}

/// As [`chain`], and goes on with the chain at `next`.
pub fn chain_before(
    words: &[u32],
    descriptors: &mut [DmaDescriptor],
    mut next: *mut DmaDescriptor,
) -> *mut DmaDescriptor {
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

/// A chain of descriptors, as esp-hal's drivers take it.
pub struct Chain {
    first: *mut DmaDescriptor,
    hands_back: bool,
}

impl Chain {
    pub fn new(first: *mut DmaDescriptor) -> Self {
        Self { first, hands_back: false }
    }

    /// One in which DMA clears the owner bit of each descriptor that it has finished.
    pub fn handed_back(first: *mut DmaDescriptor) -> Self {
        Self { first, hands_back: true }
    }

    #[cfg(lane_bus = "i2s")]
    pub fn address(&self) -> usize {
        self.first.expose_provenance()
    }
}

// SAFETY: it is only an address, which nothing but DMA follows.
unsafe impl Send for Chain {}

// SAFETY: the descriptors are never freed, and whoever starts a transfer keeps the words that they
// point to.
unsafe impl DmaTxBuffer for Chain {
    type View = Self;
    type Final = Self;

    fn prepare(&mut self) -> Preparation {
        Preparation {
            start: self.first,
            #[cfg(dma_reaches_psram)]
            accesses_psram: false,
            burst_transfer: BurstConfig::default(),
            check_owner: None,
            auto_write_back: self.hands_back,
        }
    }

    fn into_view(self) -> Self {
        self
    }

    fn from_view(view: Self) -> Self {
        view
    }
}
