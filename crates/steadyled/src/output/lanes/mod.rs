//! Many strips at once, on the lines of one parallel bus that DMA feeds.
//!
//! An LED's bit is four *slots* on the bus, and a *column* is the next byte of every lane.

mod encoder;
mod frame;
mod output;
mod transpose;

pub use output::{LanePort, LanesOutput};
