//! Why set-up or a call fails. Each error carries the facts.

mod config;
mod runtime;

pub use config::ConfigError;
pub use runtime::Error;
