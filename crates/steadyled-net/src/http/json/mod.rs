//! JSON without a heap.

mod read;
mod write;

pub use read::{Field, SyntaxError, Value};
pub use write::{AsText, Json, LONGEST_VALUE, List, Members, Quoted, comma};
