//! One DMA transfer at a time, on a peripheral whose handler tells of its end.

use core::{
    mem,
    task::{Context, Poll, Waker},
};

use super::FlashGate;

/// What the ports of the SPI and of lanes have in common.
pub trait TransferPort {
    /// The chip's one gate.
    fn gate(&self) -> &FlashGate;

    /// Whether DMA can read `words`.
    fn reaches(&self, words: &[u32]) -> bool;

    /// Runs `f` with the interrupt handler held off.
    fn lock<R>(&self, f: impl FnOnce(&mut Transfer) -> R) -> R;

    /// Returns when `done` says so. The handler must get to run even if interrupts are masked.
    fn wait_until(&self, done: impl FnMut(&Transfer) -> bool);

    /// Drops what an earlier owner left.
    fn forget_transfers(&self) {
        drop(self.lock(|transfer| mem::replace(transfer, Transfer::new())));
    }

    /// Counts a transfer as running, unless `start` says that it could not start one.
    fn run(&mut self, start: impl FnOnce(&mut Self) -> bool) -> bool {
        self.lock(|transfer| transfer.read = Some(0));
        let started = start(self);
        if !started {
            self.lock(|transfer| transfer.read = None);
        }
        started
    }

    /// Returns when no transfer is on the wire.
    fn wait_for_end(&self) {
        self.wait_until(|transfer| !transfer.is_running());
    }

    /// The transfers that have ended, resets aside.
    fn frames(&self) -> u32 {
        self.lock(|transfer| transfer.frames)
    }

    /// Waits for a reset that has entered the gate, and that must not add to these `frames`.
    fn end_rest(&self, started: bool, frames: u32) {
        if !started {
            self.gate().leave();
        }
        self.wait_for_end();
        self.lock(|transfer| transfer.frames = frames);
    }

    /// Is ready when DMA has read so many words, or the transfer has ended.
    fn poll_read(&self, words: usize, context: &mut Context<'_>) -> Poll<()> {
        // A waker's clone and drop are other people's code, which must not run under the lock.
        let mut waker = Some(context.waker().clone());
        self.lock(|transfer| {
            if transfer.words_read() >= words {
                return Poll::Ready(());
            }
            transfer.awaited = words;
            mem::swap(&mut transfer.waker, &mut waker);
            Poll::Pending
        })
    }
}

/// The state that a strip shares with its interrupt handler.
#[derive(Debug, Default)]
pub struct Transfer {
    /// The words that DMA is known to have read, while a transfer is on the wire.
    read: Option<u32>,
    frames: u32,
    waker: Option<Waker>,
    /// The words that the waker waits for.
    awaited: usize,
}

impl Transfer {
    /// Nothing is running.
    pub const fn new() -> Self {
        Self { read: None, frames: 0, waker: None, awaited: 0 }
    }

    /// Whether a transfer is on the wire.
    pub fn is_running(&self) -> bool {
        self.read.is_some()
    }

    pub(crate) fn words_read(&self) -> usize {
        self.read.map_or(usize::MAX, |words| words as usize)
    }

    /// Notes that DMA has finished reading the transfer's first `words`. Wake what it returns
    /// outside the lock.
    pub fn read(&mut self, words: usize) -> Option<Waker> {
        self.read = self.read.map(|_| words as u32);
        self.waker.take_if(|_| words >= self.awaited)
    }

    /// Notes the end. Call what it returns outside the lock: that tells the gate and the waiting task.
    pub fn end(&mut self) -> impl FnOnce(&FlashGate) + use<> {
        let (ended, waker) = (self.read.take().is_some(), self.waker.take());
        self.frames = self.frames.wrapping_add(ended.into());
        move |gate| {
            if ended {
                gate.leave();
            }
            if let Some(waker) = waker {
                waker.wake();
            }
        }
    }
}
