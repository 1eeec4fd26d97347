//! The models of GDMA and of the buses that it feeds, against outside sources. Every offset and
//! field comes from Espressif's register crates, and every expectation from them or from the
//! technical reference manuals.

#[path = "../common/access.rs"]
mod access;
mod esp32s2;
mod gdma;
mod pac;
mod parallel;
mod rig;
mod spi;
