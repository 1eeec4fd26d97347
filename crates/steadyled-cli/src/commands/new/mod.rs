//! `steadyled new`: a small project to start from. `docs/first-light.md` is its manual.

mod folder;
mod project;
mod revision;
mod source;
mod template;

use std::path::Path;

use anyhow::{Result, bail};
use clap::Args;
use steadyled_programs::Board;

use self::{project::Project, revision::Revision, source::Source, template::Template};
use super::help;
use crate::{
    flags::one_of,
    shared::terminal::{say, warn},
};

const LONGEST_NAME: usize = 64;
/// Cargo's folders beside a program, and crates that every project uses.
const TAKEN_NAMES: &str =
    "build deps examples incremental alloc core std test crate self super steadyled";

#[derive(Args)]
#[command(after_help = help::NEW)]
pub struct NewArgs {
    /// The project's name, and its folder: letters, digits, - and _
    #[arg(value_parser = parse_name)]
    name: String,
    /// The board. For one that is not listed, take the devkit with its chip and give --pin
    #[arg(long, value_parser = one_of(Board::ALL, |board| board.id().into()))]
    board: Board,
    /// The program to start from: one that blinks, async effects with a button, or a rainbow with Wi-Fi set-up and updates
    #[arg(long, default_value = Template::ALL[0].id)]
    #[arg(value_parser = one_of(Template::ALL, |template| template.id.into()))]
    template: Template,
    /// The GPIO that the LEDs are on [default: that of the board's own LED, or 4 if it has none]
    #[arg(long, value_name = "N")]
    pin: Option<u8>,
    /// Where the project finds steadyled: a git URL, or a checkout's folder [default: where this
    /// command was installed from]
    #[arg(long, value_name = "GIT_URL|PATH")]
    source: Option<String>,
    /// For an old ESP32: the oldest revision that the program starts on, such as 1.0 [default: 3.0]
    #[arg(long, value_name = "REVISION", value_parser = Revision::parse)]
    min_chip_revision: Option<Revision>,
}

pub fn run(args: &NewArgs) -> Result<()> {
    let NewArgs { name, board, template, .. } = args;
    let mut taken = TAKEN_NAMES.split(' ').chain(template.dependencies().map(|(name, _)| name));
    if taken.any(|taken| taken.eq_ignore_ascii_case(&name.replace('_', "-"))) {
        bail!("Rust, cargo or a dependency of the project is named {name}; choose another name");
    }
    let chip = board.chip();
    if template.uses_wifi && chip.facts().wifi.is_none() {
        bail!(
            "the {chip} has no Wi-Fi that steadyled can use; leave out --template {}, or choose \
             another board",
            template.id
        );
    }
    let revision = args.min_chip_revision;
    if revision.is_some() {
        Revision::check(chip)?;
    }
    let pin = args.pin.unwrap_or(board.led_pin());
    board.check_pin(pin)?;
    if let Some(job) = template.button
        && pin == board.button_pin()
    {
        bail!("GPIO{pin} is the BOOT button, which {job}; choose another pin");
    }
    let source = args.source.as_deref().map_or_else(Source::of_this_command, Source::parse)?;
    let project = Project { name, template: *template, board: *board, pin, revision };
    folder::create(Path::new(name), &project.files(&source)?)?;

    say(&format!("Created {name}, which {} on GPIO{pin} of the {board} board.", template.does));
    say(&format!("It takes steadyled from {source}."));
    format!("\nEnter it:\n\n    cd {name}\n\n{}", project.steps()).lines().for_each(say);
    board.pin_warning(pin).into_iter().chain(revision.and_then(Revision::warning)).for_each(warn);
    Ok(())
}

fn parse_name(name: &str) -> Result<String> {
    let allowed = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !name.chars().all(allowed) {
        bail!("a name starts with a letter, and has only ASCII letters, digits, - and _")
    } else if name.len() > LONGEST_NAME {
        bail!("a name has at most {LONGEST_NAME} characters")
    } else {
        Ok(name.into())
    }
}
