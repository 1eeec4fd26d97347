//! A virtual ESP32 board and LED strip.

mod board;
mod data_lines;
mod defect;
pub mod emulator;
#[doc(hidden)]
pub mod gdma;
mod line;
mod oscillators;
#[doc(hidden)]
pub mod parallel;
mod recording;
mod registers;
pub mod rmt;
#[doc(hidden)]
pub mod spi;
mod stall;
mod strip;
mod violations;
mod words;

pub use board::{AnyStrip, BoardOutput, VirtualBoard, VirtualChannel, VirtualLanes, VirtualSpi};
#[doc(hidden)]
pub use defect::Defect;
pub use recording::{LogLine, Recording};
pub use stall::{EndlessStall, Stalls};
pub use strip::{Latch, VirtualStrip};
