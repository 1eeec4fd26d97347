//! The limits that bound a reader's time and memory. docs/checker.md lists them.

use super::ReadError;
use crate::{Picos, SECOND};

pub(super) struct Limit {
    pub most: u64,
    words: &'static str,
}

impl Limit {
    pub fn check(&self, amount: u64) -> Result<(), ReadError> {
        self.check_channels(amount, &[])
    }

    /// Lists the channels in the refusal, so that one can be chosen.
    pub fn check_channels(&self, amount: u64, channels: &[String]) -> Result<(), ReadError> {
        if amount <= self.most {
            return Ok(());
        }
        Err(ReadError::TooLarge { limit: self.words, channels: channels.into() })
    }
}

pub(super) const FILE_BYTES: Limit =
    Limit { most: 8 << 30, words: "the file has more than 8 GiB; save a shorter part" };
pub(super) const UNPACKED_BYTES: Limit =
    Limit { most: 16 << 30, words: "its samples unpack to more than 16 GiB; save a shorter part" };
pub(super) const METADATA_BYTES: Limit =
    Limit { most: 1 << 20, words: "its metadata unpacks to more than 1 MiB" };
pub(super) const CHANNELS: Limit =
    Limit { most: 1024, words: "it has more than 1,024 channels; choose one by name" };
pub(super) const EDGES: Limit = Limit {
    most: 50_000_000,
    words: "it has more than 50 million edges; choose one channel, or save a shorter part",
};
pub(super) const LINE_BYTES: Limit =
    Limit { most: 1 << 20, words: "a line of text is longer than 1 MiB" };
pub(super) const NAME_BYTES: Limit =
    Limit { most: 1024, words: "a declaration or a name with its scopes is longer than 1 KiB" };
pub(super) const SIGNALS: Limit =
    Limit { most: 100_000, words: "it declares more than 100,000 signals; dump fewer" };
pub(super) const MEMORY_WORDS: Limit =
    Limit { most: 4_000_000, words: "it declares more than 4 million words of memory; dump fewer" };
/// With more samples in volts than this, only their edges are kept.
pub(super) const KEPT_VOLTS: u64 = 16_000_000;
const DURATION: Limit = Limit { most: 30 * 86_400 * SECOND, words: "it lasts more than 30 days" };

/// A time in picoseconds, if it is within the longest recording.
pub(super) fn time(picos: u128) -> Result<Picos, ReadError> {
    let picos = picos.try_into().unwrap_or(Picos::MAX);
    DURATION.check(picos).map(|()| picos)
}
