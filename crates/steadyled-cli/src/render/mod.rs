//! A report or a recording as text, JSON or a picture.

pub mod gif;
pub mod json;
mod matrix;
pub mod overview;
mod raw;
pub mod scope;
pub mod strip;
pub mod text;
pub mod widths;
