//! Wi-Fi set-up, saved settings and updates over the air, for an async LED program on an ESP32 chip.
//!
//! One line, [`start!`], gives a program what WiFiManager and ArduinoOTA give a sketch, and rolls
//! back an update that does not work. Switch on one chip feature, as for `steadyled-esp`; the
//! ESP32-H2 and P4 have no Wi-Fi, and so no feature here.
//! `steadyled new NAME --board BOARD --template wifi` writes a whole project.
//!
//! ```ignore
//! #![no_std]
//! #![no_main]
//!
//! use embassy_executor::Spawner;
//! use embassy_time::Timer;
//! use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig, static_buffer};
//! use steadyled_wifi::Status;
//!
//! const CONFIG: StripConfig = StripConfig::new(1);
//!
//! #[esp_rtos::main]
//! async fn main(spawner: Spawner) -> ! {
//!     steadyled_wifi::start!(spawner => wifi, p);
//!     let pixels = static_buffer!(CONFIG.buffer_len());
//!     let rmt = Rmt::new(p.RMT).unwrap();
//!     let mut strip = rmt.strip(p.GPIO8, CONFIG, RmtConfig::new(), pixels).unwrap();
//!     loop {
//!         let color = if wifi.status() == Status::Online { Rgb::GREEN } else { Rgb::BLUE };
//!         strip.fill(color).unwrap();
//!         strip.refresh_async().await.unwrap();
//!         Timer::after_millis(100).await;
//!     }
//! }
//! ```
//!
//! The library brings the panic handler, the heap, the watchdog, the app descriptor and a logger for
//! the `log` crate, so the program must not have its own.
#![no_std]

extern crate alloc;

#[expect(missing_docs, reason = "its public items are hidden in `port`")]
mod datagrams;
mod handle;
mod interfaces;
mod listener;
mod logger;
#[expect(missing_docs, reason = "its public items are hidden in `port`")]
mod network;
mod patient;
mod radio;
#[expect(missing_docs, reason = "its public items are hidden in `port`")]
mod start;
#[expect(missing_docs, reason = "its public items are hidden in `port`")]
mod system;

pub use embassy_net;
pub use handle::Wifi;
pub use steadyled_net::{Failure, Handler, Reply, Request, Route, Saved, Settings, Status};

/// What the macros and the controller need. It is no public API.
#[doc(hidden)]
pub mod port {
    pub use esp_bootloader_esp_idf;
    pub use esp_hal;
    pub use static_cell;
    pub use steadyled_net::UserProgram;

    pub use crate::{
        datagrams::{Groups, Queues},
        network::{Network, serve},
        start::{Peripherals, Setup, Started, init},
        system::spawn,
    };
}
