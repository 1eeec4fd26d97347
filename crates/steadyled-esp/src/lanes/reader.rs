//! How far DMA has read a frame.
//!
//! DMA clears the owner bit of each descriptor that it has finished, and interrupts. Counting those
//! bits loses nothing when interrupts merge.

use core::{cell::RefCell, ptr};

use critical_section::Mutex;
use esp_hal::{
    dma::{
        Channel, DmaChannelExt, DmaDescriptor, DmaInterrupt, DmaTxInterrupt, InterruptAccess, Owner,
    },
    interrupt::InterruptHandler,
};

use crate::completion::Completion;

struct Progress {
    /// Clears the DMA channel's interrupt, while a reader has one.
    acknowledge: Option<fn()>,
    /// The address of the first descriptor that DMA still had, and how many lie from there on.
    next: usize,
    left: usize,
    words: usize,
}

static PROGRESS: Mutex<RefCell<Progress>> =
    Mutex::new(RefCell::new(Progress { acknowledge: None, next: 0, left: 0, words: 0 }));

fn lock<R>(f: impl FnOnce(&mut Progress) -> R) -> R {
    critical_section::with(|section| f(&mut PROGRESS.borrow_ref_mut(section)))
}

/// The interrupt of the lanes' DMA channel.
pub struct Reader {
    unlisten: fn(),
}

impl Reader {
    /// The bus's driver must have the channel already, since taking one unbinds its interrupt.
    pub fn new<D: DmaChannelExt>(dma: D, handler: InterruptHandler) -> Self {
        lock(|progress| {
            progress.left = 0;
            progress.acknowledge = Some(|| D::tx_interrupts().clear(DmaTxInterrupt::Done));
        });
        let mut channel = Channel::new(dma);
        channel.set_interrupt_handler(handler);
        channel.listen(DmaInterrupt::TxDone);
        Self { unlisten: || D::tx_interrupts().unlisten(DmaTxInterrupt::Done) }
    }

    pub fn stop_following(&mut self) {
        lock(|progress| progress.left = 0);
    }

    /// Begins to count, for a transfer that is about to start.
    ///
    /// # Safety
    ///
    /// So many descriptors lie from `first` on, and stay readable.
    pub unsafe fn follow(&mut self, first: *mut DmaDescriptor, count: usize, end: &Completion) {
        // A late interrupt may have reported the frame before.
        let waker = end.lock(|transfer| {
            lock(|it| (it.next, it.left, it.words) = (first.expose_provenance(), count, 0));
            transfer.read(0)
        });
        if let Some(waker) = waker {
            waker.wake();
        }
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        lock(|progress| {
            (self.unlisten)();
            (progress.acknowledge, progress.left) = (None, 0);
        });
    }
}

/// The handler's work: tells the transfer what DMA has read since.
pub fn serve(end: &Completion) {
    let waker = end.lock(|transfer| {
        lock(|progress| {
            progress.acknowledge?();
            let before = progress.words;
            while progress.left > 0 && transfer.is_running() {
                let next = ptr::with_exposed_provenance::<DmaDescriptor>(progress.next);
                // SAFETY: the caller of `follow` keeps it readable.
                let descriptor = unsafe { next.read_volatile() };
                if descriptor.owner() == Owner::Dma {
                    break;
                }
                progress.words += descriptor.len() / 4;
                progress.next += size_of::<DmaDescriptor>();
                progress.left -= 1;
            }
            if progress.words > before { transfer.read(progress.words) } else { None }
        })
    });
    if let Some(waker) = waker {
        waker.wake();
    }
}
