//! The RMT model against outside sources. Every offset and field comes from Espressif's register
//! crates, and every expectation from them or from the technical reference manuals.

#[path = "../common/access.rs"]
mod access;
mod dma;
mod esp32p4;
mod misuse;
mod modes;
mod pac;
mod receiving;
mod registers;
mod rig;
mod sending;
