//! The `steadyled` command. `docs/command.md` is its manual.
#![forbid(unsafe_code)]

mod args;
mod capture;
mod check;
mod completions;
mod demo;
mod device_args;
mod duration;
mod elf_image;
mod film;
mod help;
mod image;
mod input;
mod json;
mod matrix_view;
mod new;
mod progress;
mod raw;
mod report;
mod run;
mod save;
mod scope;
mod serve;
mod strip_view;
mod terminal;
mod text;
mod update;
mod widths_view;

use std::{
    io::{self, BufWriter, Write},
    process::ExitCode,
};

use clap::Parser;

use crate::{
    args::{Cli, Command, DemoArgs},
    report::Report,
    terminal::{Terminal, harmless},
};

const ERROR_FINDING: u8 = 1;
const WRONG_CALL: u8 = 2;

fn main() -> ExitCode {
    match Cli::try_parse() {
        Ok(cli) => execute(cli.command.unwrap_or(Command::Demo(DemoArgs::rainbow())))
            .unwrap_or_else(|message| refuse([format!("error: {message}").as_str()])),
        Err(error) if error.use_stderr() => refuse(error.to_string().lines()),
        Err(help) => help.exit(),
    }
}

fn execute(command: Command) -> Result<ExitCode, String> {
    let (report, as_json, save) = match command {
        Command::Demo(args) => match args.demo {
            Some(demo) => (demo::run(demo, &args)?, args.json, args.save),
            None => return exit_status(demo::list(args.json), false),
        },
        Command::Check(args) => return check::run(&args),
        Command::Scope(args) => return scope::run(&args).map(|()| ExitCode::SUCCESS),
        Command::Serve(args) => return serve::run(&args).map(|never| match never {}),
        Command::Update(args) => return update::run(&args).map(|()| ExitCode::SUCCESS),
        Command::Image(args) => return image::run(&args).map(|()| ExitCode::SUCCESS),
        Command::New(args) => return new::run(&args).map(|()| ExitCode::SUCCESS),
        Command::Completions(args) => return exit_status(completions::run(&args), false),
        Command::Run(args) => {
            args.save.refuse_gif()?;
            (run::run(&args)?, args.json, args.save)
        }
    };
    // Saved before the animation, which may be interrupted; a failure still lets the report out.
    let saved = save.save_report(&report);
    let printed = print(&report, as_json);
    saved?;
    exit_status(printed, report.has_error())
}

fn exit_status(printed: io::Result<()>, has_error: bool) -> Result<ExitCode, String> {
    match printed {
        // A reader that has seen enough, like `head`, does not change the verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ if has_error => Ok(ExitCode::from(ERROR_FINDING)),
        _ => Ok(ExitCode::SUCCESS),
    }
}

fn print(report: &Report, as_json: bool) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    if as_json {
        json::write(&mut out, report)?;
    } else {
        text::write(&mut out, report, Terminal::detect())?;
    }
    out.flush()
}

fn refuse<'a>(lines: impl IntoIterator<Item = &'a str>) -> ExitCode {
    for line in lines {
        // With standard error closed, only the status is left to tell.
        let _ = writeln!(io::stderr(), "{}", harmless(line));
    }
    ExitCode::from(WRONG_CALL)
}
