//! Why something is not stored.

use super::sizes::LONGEST_FILE;
use crate::{flash::FlashError, record, settings::InvalidSettings};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StorageError {
    /// The one error that is the sender's fault.
    #[error(transparent)]
    Invalid(#[from] InvalidSettings),
    #[error(
        "nothing can be stored, because the flash has another partition table; flash it once \
         by cable with partitions.csv, as `cargo run` and `cargo xtask flash` do"
    )]
    ForeignTable,
    #[error("the program's settings take more than {} bytes as JSON", record::LONGEST - 1)]
    TooLong,
    #[error("the store is full: it holds {LONGEST_FILE} bytes")]
    Full,
    #[error("the device has no memory to spare for that just now")]
    NoMemory,
    #[error("the settings partition is damaged")]
    Damaged,
    #[error(transparent)]
    Flash(#[from] FlashError),
}
