//! Lets the chip sleep between frames, while esp-hal keeps a peripheral's clock on.
//!
//! esp-hal holds a wake lock while an RMT, SPI, PARL_IO or LCD clock is requested, except on the
//! C5, and for the SPI on the P4. The driver gives that one back, holds its own during frames, and
//! takes it again before the clock stops. Compared with: esp-hal's `request_sclk` and
//! `request_function_clock`.

use core::cell::Cell;

use critical_section::Mutex;
use esp_hal::rtc_cntl::WakeLock;

/// A clock for which esp-hal holds one wake lock, from its first user to its last. The flash gate
/// holds another during each frame, which is all that a strip needs.
///
/// It counts users as esp-hal does, because a forgotten strip stays one.
pub struct IdleClock(Mutex<Cell<u32>>);

impl IdleClock {
    pub const fn new() -> Self {
        Self(Mutex::new(Cell::new(0)))
    }

    /// Call it after esp-hal has taken the clock.
    pub fn let_sleep(&self) {
        critical_section::with(|section| {
            let users = self.0.borrow(section);
            if users.replace(users.get() + 1) == 0 {
                WakeLock::release();
            }
        });
    }

    /// Call it before esp-hal gives the clock back.
    pub fn restore(&self) {
        critical_section::with(|section| {
            let users = self.0.borrow(section);
            if users.replace(users.get() - 1) == 1 {
                WakeLock::acquire();
            }
        });
    }
}
