//! The controller's routes: WLED's JSON API, and its part of our own. See `docs/http-api.md`.

pub mod api;
pub(crate) mod commands;
mod config;
mod cursor;
pub mod document;
mod info;
mod presets;
mod preview;
pub mod route;
pub mod set_settings;
pub mod socket;
mod state;
