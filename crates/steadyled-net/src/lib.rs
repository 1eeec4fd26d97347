//! Wi-Fi set-up, saved settings, a web server and updates with rollback, for a program of your own.
//!
//! On a chip, use `steadyled-wifi`, which starts all of this and re-exports the items here. Your
//! program brings its [`Settings`] and its [`Route`]s, and shows the [`Status`] on its LEDs.
//!
//! This crate is the logic alone. It is written against socket, flash and radio traits,
//! and knows nothing of LEDs but the flash gate. Its hidden modules join it to the chip's
//! glue, the controller and the `steadyled` command, and are no public API.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

#[doc(hidden)]
pub mod admin;
#[doc(hidden)]
pub mod arduino_ota;
#[doc(hidden)]
pub mod boot;
#[doc(hidden)]
pub mod button;
#[doc(hidden)]
pub mod device;
#[doc(hidden)]
pub mod flash;
#[doc(hidden)]
pub mod guesses;
#[doc(hidden)]
pub mod http;
#[doc(hidden)]
pub mod image;
#[doc(hidden)]
pub mod keeper;
#[doc(hidden)]
pub mod layout;
#[doc(hidden)]
pub mod mdns;
mod otadata;
#[doc(hidden)]
pub mod portal;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod record;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod shared;
mod status;
#[doc(hidden)]
pub mod storage;
#[doc(hidden)]
pub mod udp;
mod user;
#[doc(hidden)]
pub mod wifi;

#[doc(inline)]
pub use http::{
    exchange::{Reply, Request},
    failure::Failure,
};
pub use status::Status;
#[doc(hidden)]
pub use user::UserProgram;
pub use user::{Handler, Route, Saved, Settings};
