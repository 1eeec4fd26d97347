//! The end of a DMA output's transfer, which a handler shares with the strip.

use core::cell::RefCell;

use critical_section::Mutex;
use steadyled::port::Transfer;

use crate::{flash_gate, handler};

/// One peripheral's. It is static, so that a forgotten strip leaves nothing dangling.
pub struct Completion {
    transfer: Mutex<RefCell<Transfer>>,
    /// Says once that the last word has left the pins, and quiets the interrupt.
    take_done: fn() -> bool,
}

impl Completion {
    pub const fn new(take_done: fn() -> bool) -> Self {
        Self { transfer: Mutex::new(RefCell::new(Transfer::new())), take_done }
    }

    pub fn lock<R>(&self, f: impl FnOnce(&mut Transfer) -> R) -> R {
        critical_section::with(|section| f(&mut self.transfer.borrow_ref_mut(section)))
    }

    /// Returns when `done` says so. It calls `serve` for the handlers, which may be masked.
    pub fn wait_until(&self, mut done: impl FnMut(&Transfer) -> bool, serve: impl Fn()) {
        let mut step = |transfer: &mut Transfer| {
            let finished = done(transfer);
            if cfg!(sleeps_while_waiting) && !finished {
                handler::sleep();
            }
            finished
        };
        while !self.lock(&mut step) {
            handler::pause_between_polls();
            serve();
        }
    }

    /// The handler's work.
    pub fn serve(&self) {
        if let Some(announce) = self.lock(|transfer| (self.take_done)().then(|| transfer.end())) {
            announce(flash_gate());
        }
    }
}
