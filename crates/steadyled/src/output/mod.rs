//! From bytes to pulses on a pin.

mod buffers;
pub(crate) mod dma;
mod double;
mod gate;
pub mod lanes;
mod one_of;
mod reach;
pub mod rmt;
pub mod spi;
mod traits;
pub mod transfer;

pub use dma::DmaOutput;
pub use double::{DoubleBuffered, Unreported};
pub use gate::FlashGate;
pub use traits::{AsyncOutput, BackgroundOutput, BlockingOutput, Lent, Output, Sealed, Stats};
