//! `cargo xtask bench`: prints the tables of `docs/performance.md`, which gives the method.

mod args;
mod cost;
mod image;
mod lab;
mod large_lanes;
mod scene_costs;
#[path = "../../test-firmware/src/scenes.rs"]
mod scenes;
mod sections;
mod stalls;
mod subject;
mod table;
mod target;
mod wire;

use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::args::Options;
use crate::lab::Lab;

fn main() -> ExitCode {
    let (error, status) = match args::parse(std::env::args_os().skip(1)).map(run) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(error)) => (error, 1),
        Err(error) => (error, 2),
    };
    eprintln!("error: {error:#}");
    ExitCode::from(status)
}

fn run(options: Options) -> Result<()> {
    if options.help {
        println!("{}", args::usage());
        return Ok(());
    }
    let mut lab = Lab::new(options.drivers);
    println!(
        "Counted in our emulator, with costs that others measured on an ESP32 and an ESP32-C6."
    );
    for section in options.sections {
        let text =
            (section.run)(&mut lab).with_context(|| format!("section `{}`", section.name))?;
        print!("\n## {}\n\n{text}", section.title);
    }
    Ok(())
}
