//! What is true of a kind of LED: its timing, the order and depth of its channels, and its current.

mod current;
mod model;
mod order;
mod settings;
mod timing;

pub use current::LedCurrent;
pub use model::{Depth, Model, UnknownModel};
pub use order::{ColorOrder, InvalidOrder};
pub use timing::{Limits, Pulse, Timing, Window};
