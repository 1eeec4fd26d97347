//! The RMT output. `docs/architecture.md` explains how it keeps the promise.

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
pub use output::{RmtOutput, RmtPort};
pub use plan::SKEW_WORDS;
pub use pulses::{
    Jobs, PulseConfig, PulsePort, PulseReceiver, PulseSender, Received, ReceiverConfig, Unit,
};
pub use registers::Bus;
pub use ticks::Ticks;

use crate::chip::RmtLayout;
