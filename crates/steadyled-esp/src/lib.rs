//! WS2812 strips that never show a wrong colour, on ESP32 chips with esp-hal.
//!
//! Switch on one chip's feature, such as `esp32c3`, and esp-hal's `unstable`
//! feature. Everything in the `steadyled` crate is re-exported here. Start with [`Rmt`],
//! [`spi_strip`] or [`lanes_strip`].
//!
//! This blinks the LED of an ESP32-C3 DevKit. `steadyled new` writes a whole project like it.
//!
//! ```ignore
//! #![no_std]
//! #![no_main]
//!
//! use esp_backtrace as _;
//! use esp_hal::delay::Delay;
//! use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig};
//!
//! esp_bootloader_esp_idf::esp_app_desc!();
//!
//! const CONFIG: StripConfig = StripConfig::new(1);
//!
//! #[esp_hal::main]
//! fn main() -> ! {
//!     let p = esp_hal::init(esp_hal::Config::default());
//!     let rmt = Rmt::new(p.RMT).unwrap();
//!     let mut pixels = [0; CONFIG.buffer_len()];
//!     let mut strip = rmt.strip(p.GPIO8, CONFIG, RmtConfig::new(), &mut pixels).unwrap();
//!     loop {
//!         for color in [Rgb::RED, Rgb::BLACK, Rgb::GREEN, Rgb::BLACK] {
//!             strip.fill(color).unwrap();
//!             strip.refresh().unwrap();
//!             Delay::new().delay_millis(1000);
//!         }
//!     }
//! }
//! ```
#![no_std]

mod any;
mod chip;
mod completion;
mod dma;
mod gate;
mod hal_driver;
mod handler;
mod idle_clock;
mod lanes;
mod pin;
mod pulses;
mod rmt;
mod rmt_dma;
mod spi;
mod spi_driver;
mod spi_handler;

pub use any::{AnyStrip, ChipOutput};
pub use chip::{CHIP, LaneBus};
pub use gate::flash_gate;
pub use lanes::{LaneDma, LanesChannel, LanesStrip, lanes_strip};
pub use pulses::PulseChannel;
pub use rmt::{Rmt, RmtChannel, RmtStrip};
pub use rmt_dma::{RmtDmaChannel, RmtDmaStrip, StripDma};
pub use spi::{SpiChannel, SpiStrip, StripSpi, spi_strip};
pub use steadyled::*;
