//! The command line, and one module for each subcommand.

mod check;
mod completions;
mod demo;
mod help;
mod image;
mod new;
mod run;
mod scope;
mod serve;
mod update;

use std::{
    io::{self, BufWriter, Write},
    process::ExitCode,
};

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use self::demo::DemoArgs;
use crate::{
    render::{json, text},
    shared::{exit, report::Report, terminal::Terminal},
};

/// Tools for WS2812 LED strips on ESP32 chips: start a project, run it without a board, and judge
/// a recorded signal against the datasheet. With no command, shows a rainbow on a virtual strip.
#[derive(Parser)]
#[command(name = "steadyled", version, after_help = help::STEADYLED)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Show an effect or an example program, with the real driver on a virtual board
    Demo(DemoArgs),
    /// Start a project for your board: a blinking LED, or a rainbow with Wi-Fi
    New(new::NewArgs),
    /// Run an ESP32-C3 or ESP32-C6 ELF file in the emulator
    Run(run::RunArgs),
    /// Judge a recording from a logic analyser or an oscilloscope
    Check(check::CheckArgs),
    /// Look at a recording as on an oscilloscope, or save it in another format
    Scope(scope::ScopeArgs),
    /// Run the Wi-Fi controller on this computer, with a virtual strip
    Serve(serve::ServeArgs),
    /// Send new firmware to a device over Wi-Fi
    Update(update::UpdateArgs),
    /// Turn an ELF file into the image that a device's web page and ArduinoOTA take
    Image(image::ImageArgs),
    /// Print the script that gives a shell tab completion
    Completions(completions::CompletionsArgs),
}

impl Cli {
    pub fn run(self) -> Result<ExitCode> {
        execute(self.command.unwrap_or(Command::Demo(DemoArgs::rainbow())))
    }
}

fn execute(command: Command) -> Result<ExitCode> {
    let (report, as_json, save) = match command {
        Command::Demo(args) => match args.demo {
            Some(demo) => (demo::run(demo, &args)?, args.json, args.save),
            None => return exit::status(demo::list(args.json), false),
        },
        Command::Check(args) => return check::run(&args),
        Command::Scope(args) => return scope::run(&args).map(|()| ExitCode::SUCCESS),
        Command::Serve(args) => return serve::run(&args).map(|never| match never {}),
        Command::Update(args) => return update::run(&args).map(|()| ExitCode::SUCCESS),
        Command::Image(args) => return image::run(&args).map(|()| ExitCode::SUCCESS),
        Command::New(args) => return new::run(&args).map(|()| ExitCode::SUCCESS),
        Command::Completions(args) => {
            return exit::status(completions::run(&args, Cli::command()), false);
        }
        Command::Run(args) => {
            args.save.refuse_gif()?;
            (run::run(&args)?, args.json, args.save)
        }
    };
    // Saved before the animation, which may be interrupted; a failure still lets the report out.
    let saved = save.save_report(&report);
    let printed = print(&report, as_json);
    saved?;
    exit::status(printed, report.has_error())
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

#[cfg(test)]
mod tests {
    use clap::error::ErrorKind;

    use super::*;

    #[test]
    fn every_command_has_examples_of_itself_that_parse() {
        let cli = Cli::command();
        for command in cli.get_subcommands().chain([&cli]) {
            let (name, help) = (command.get_name(), command.get_after_help().unwrap().to_string());
            let (_, examples) = help.split_once("Examples:\n").expect(name);
            for example in examples.split("\n\n").next().unwrap().lines() {
                let words = shlex::split(example).expect(example);
                assert!(words[0] == "steadyled" && words.contains(&name.into()), "{example}");
                if let Err(error) =
                    Cli::try_parse_from(words.iter().take_while(|&word| word != ">"))
                {
                    assert_eq!(error.kind(), ErrorKind::DisplayHelp, "{example}\n{error}");
                }
            }
        }
    }
}
