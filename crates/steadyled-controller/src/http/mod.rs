//! The controller's routes: WLED's JSON API, and its part of our own, as `docs/api.md` has them.

pub mod api;
pub mod document;
pub mod route;
pub mod set_lights;
pub mod set_settings;
mod wled;
