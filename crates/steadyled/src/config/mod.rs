//! One strip's length and kind, and how that lays colours out in bytes.

mod format;
mod lanes;
mod strip_config;

pub(crate) use format::Format;
pub use lanes::Lanes;
pub use strip_config::StripConfig;
