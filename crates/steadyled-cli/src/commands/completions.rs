//! `steadyled completions`: a script that completes our words in a shell.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_complete::Shell;

use super::help;

#[derive(Args)]
#[command(after_help = help::COMPLETIONS)]
pub struct CompletionsArgs {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: &CompletionsArgs, mut command: Command) -> io::Result<()> {
    // Into memory first: the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "steadyled", &mut script);
    io::stdout().write_all(&script)
}
