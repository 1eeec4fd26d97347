//! The exit statuses.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use anyhow::{Context, Result};

use super::terminal::harmless;

const ERROR_FINDING: u8 = 1;
const WRONG_CALL: u8 = 2;

/// The status of a command that has tried to print its verdict.
pub fn status(printed: io::Result<()>, has_error: bool) -> Result<ExitCode> {
    match printed {
        // A reader that has seen enough, like `head`, does not change the verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write the output")
        }
        _ if has_error => Ok(ExitCode::from(ERROR_FINDING)),
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// Prints why a call is wrong.
pub fn refuse<'a>(lines: impl IntoIterator<Item = &'a str>) -> ExitCode {
    for line in lines {
        // With standard error closed, only the status is left to tell.
        let _ = writeln!(io::stderr(), "{}", harmless(line));
    }
    ExitCode::from(WRONG_CALL)
}
