//! What a program holds: the strip, and ways to see its pixels.

mod any;
mod arithmetic;
mod layout;
mod pixels;
mod stacking;
mod together;
mod view;

pub use any::{AnyOutput, IntoAny};
pub use layout::{Layout, Rotation};
pub use pixels::Strip;
pub use together::{GroupOutput, refresh_together, refresh_together_async};
pub use view::View;
