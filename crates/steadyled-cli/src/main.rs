//! The `steadyled` command. `docs/command.md` is its manual.
//!
//! Each folder uses only those below it:
//!
//! | Folder | Holds |
//! |---|---|
//! | `commands` | the command line, and one module for each subcommand |
//! | `flags` | the flags that several commands take |
//! | `render` | a report or a recording as text, JSON or a picture |
//! | `files` | the files that several commands read or write |
//! | `shared` | the report, the terminal, and the exit statuses |
#![forbid(unsafe_code)]

mod commands;
mod files;
mod flags;
mod render;
mod shared;

use std::process::ExitCode;

use clap::Parser;

use crate::{commands::Cli, shared::exit};

fn main() -> ExitCode {
    match Cli::try_parse() {
        Ok(cli) => cli.run().unwrap_or_else(|error| exit::refuse([&*format!("error: {error:#}")])),
        Err(error) if error.use_stderr() => exit::refuse(error.to_string().lines()),
        Err(help) => help.exit(),
    }
}
