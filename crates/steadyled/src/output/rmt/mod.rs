//! The RMT output. `docs/architecture.md` explains how it keeps the promise.
//!
//! # Where it departs from ESP-IDF
//!
//! - The threshold is about a quarter of the memory, not half, and need not divide it. Each refill
//!   has more time, and is whole pixels.
//! - Free space comes from the read pointer, not from counting events. Events can merge or come
//!   astray.
//! - The memory always ends in an end marker, and a strip never uses `tx_stop`. A late refill or a
//!   dropped frame then stops between pixels.
//! - The error interrupt is on, except with DMA. Without DMA, esp-hal heeds that flag too. With DMA
//!   no other driver does, and a false error would cut a frame.
//! - A start by itself clears `tx_sim`. A resend must not wait for the rest of its group.
//! - All chips but the ESP32 get carrier counts less one. Their manuals say that the chip adds one.
//!   ESP-IDF writes them as they are, and takes 0 for 65,536, so 0 is never written.
//! - A sender always idles low, and the pin's inverter makes that high. One write then hands the
//!   pin back with no pulse.
//! - Counted repeats are refills, not the loop counter. The ESP32 has no counter, and the C3's does
//!   not stop the channel.
//! - A receiver's memory is marked as unwritten, and is read and marked again while the receiver
//!   owns it. No flag shows an overwritten word. esp-hal also reads without changing the owner.
//! - DMA gets the whole frame as one chain, with end-of-frame on the last descriptor only. Nothing
//!   is left to refill. ESP-IDF marks each of its two descriptors to get an interrupt.
//!
//! # Errata that do no harm
//!
//! - RMT-176: the idle level after continuous mode is undefined (S3, C6). The level always comes
//!   from the register.
//! - CPU-3.3: of two writes in a row to one address, one may be lost (ESP32 v0.0). It is about
//!   consecutive instructions, and a read stands between two writes to a register.
//! - CPU-3.16: reads of peripherals are speculative (ESP32). Every access is volatile, and the
//!   RMT's FIFO is not used.

mod channel;
mod config;
mod dma;
mod engine;
mod memory;
mod output;
mod plan;
mod pulses;
mod registers;
mod ring;
mod table;
mod ticks;

pub use channel::Channel;
pub use config::RmtConfig;
pub use dma::{RmtDmaOutput, RmtDmaPort};
pub use engine::Engine;
pub(crate) use output::Start;
pub use output::{RmtOutput, RmtPort};
pub use plan::SKEW_WORDS;
pub use pulses::{
    Jobs, PulseConfig, PulsePort, PulseReceiver, PulseSender, Received, ReceiverConfig, Unit,
};
pub use registers::Bus;
pub use ticks::Ticks;

use crate::chip::RmtLayout;
