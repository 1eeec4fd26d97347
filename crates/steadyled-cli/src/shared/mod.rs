//! What the commands and the rendering both use.

pub mod duration;
pub mod exit;
pub mod progress;
pub mod report;
pub mod terminal;
pub mod wording;
