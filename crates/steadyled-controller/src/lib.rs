//! The logic of steadyled's Wi-Fi controller: lights, WLED's API and live data, on `steadyled-net`.
//!
//! The `controller` firmware and `steadyled serve` are thin shells around it. What users rely on is
//! its routes and its stored formats, which `docs/controller.md` describes. Its Rust items join it
//! to those two shells, change with them, and are no public API.
#![no_std]
#![forbid(unsafe_code)]
#![doc(hidden)]

extern crate alloc;

pub mod artnet;
pub mod backup;
pub mod change;
pub mod color;
pub mod controller;
pub mod ddp;
pub mod e131;
pub mod http;
mod json_strings;
pub mod lights;
pub mod listener;
pub mod live;
pub mod presets;
mod program;
pub mod running;
pub mod settings;
pub mod show;
pub mod state;
pub mod store;
pub mod wled_udp;
