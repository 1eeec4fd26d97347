//! The SPI outputs: each LED bit is a few SPI bits, and a frame is one transfer.

mod bus;
mod encoder;
mod encoding;
mod output;

pub use bus::{SpiBusConfig, SpiBusOutput};
pub use encoding::{SPI_SOURCE_HZ, SpiEncoding};
pub use output::{SPI_MAX_TRANSFER, SpiOutput, SpiPort};
