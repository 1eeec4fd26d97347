//! Settings, updates and rollback on the strict flash.

mod flash;
mod formats;
mod power;
mod rig;
mod settings;
mod updates;
mod user_settings;
