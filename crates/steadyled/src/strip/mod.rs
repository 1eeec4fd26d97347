//! What a program holds: the strip, and ways to see its pixels.

mod any;
mod arithmetic;
mod arrangement;
mod layout;
mod map;
mod pixels;
mod stacking;
mod surface;
mod tiles;
mod together;
mod view;
mod wall;

pub use any::{AnyOutput, IntoAny};
pub use arrangement::{Arrangement, Run};
pub use layout::{Layout, Rotation};
pub use map::Map;
pub use pixels::Strip;
pub(crate) use surface::{Coat, Surface};
pub use tiles::Tiles;
pub use together::{GroupOutput, refresh_together, refresh_together_async};
pub use view::View;
pub use wall::{Wall, WallStrip};
