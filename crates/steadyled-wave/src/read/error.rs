//! Why a capture could not be read.

use std::{fmt, io};

/// Why a capture could not be read. Its message shows text from the file escaped and shortened.
#[derive(Debug)]
#[non_exhaustive]
pub enum ReadError {
    /// The system could not read the file.
    Io(io::Error),
    /// The file is damaged, cut short, ambiguous or in no known format.
    #[non_exhaustive]
    Invalid {
        /// The line of a text file, counted from 1.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// The capture is past one of the stated limits.
    #[non_exhaustive]
    TooLarge {
        /// The limit in words, and what to do about it.
        limit: &'static str,
        /// The names to choose from, if there are too many channels.
        channels: Vec<String>,
    },
    /// The capture has no channel of the name asked for.
    #[non_exhaustive]
    UnknownChannel {
        /// The name asked for.
        name: String,
        /// The names that it has.
        channels: Vec<String>,
    },
}

impl ReadError {
    pub(super) fn invalid(cause: impl Into<String>) -> Self {
        Self::Invalid { line: None, cause: cause.into() }
    }

    pub(super) fn unknown_format(reason: &str) -> Self {
        Self::invalid(format!("not a sigrok .sr, DSView, Saleae, VCD or CSV capture: {reason}"))
    }
}

/// Text from a file, made safe to print.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).collect();
    let more = if shown.len() < text.len() { "..." } else { "" };
    format!("{shown:?}{more}")
}

fn list(f: &mut fmt::Formatter<'_>, channels: &[String]) -> fmt::Result {
    const LISTED: usize = 64;
    let names: Vec<_> = channels.iter().take(LISTED).map(|name| quoted(name)).collect();
    match channels.len() - names.len() {
        _ if names.is_empty() => Ok(()),
        0 => write!(f, "; the file has {}", names.join(", ")),
        more => write!(f, "; the file has {} and {more} more", names.join(", ")),
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Invalid { line: Some(line), cause } => write!(f, "line {line}: {cause}"),
            Self::Invalid { line: None, cause } => f.write_str(cause),
            Self::TooLarge { limit, channels } => {
                write!(f, "the capture is too large: {limit}")?;
                list(f, channels)
            }
            Self::UnknownChannel { name, channels } => {
                write!(f, "no channel is named {}", quoted(name))?;
                list(f, channels)
            }
        }
    }
}

impl std::error::Error for ReadError {}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}
