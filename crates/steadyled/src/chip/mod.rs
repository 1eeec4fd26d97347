//! The chips, one table row each.

pub mod facts;
mod rmt_layout;
mod table;

pub use rmt_layout::RmtLayout;
pub use table::Chip;
