//! `steadyled scope`: a recording as an oscilloscope shows it. `docs/checker.md` is its manual.

mod keys;
mod row;
mod screen;
mod session;
#[cfg(test)]
mod tests;

use std::{
    env,
    io::{self, IsTerminal, Write},
    path::PathBuf,
};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use steadyled_wave::{Options, Picos, SECOND, Waveform};

use super::help;
use crate::{
    files::capture,
    flags::{SaveArgs, StripArgs},
    render::scope::{
        PULSES_A_PICTURE,
        picture::Picture,
        time,
        trace::Trace,
        trigger::Trigger,
        view::{self, View},
    },
    shared::{duration, exit, terminal::Terminal},
};

const LONGEST_TIME: Picos = 1_000_000 * SECOND;
/// The columns that keep a bit's two edges apart.
const COLUMNS_A_PULSE: usize = 7;

#[derive(Args)]
#[command(after_help = help::SCOPE)]
pub struct ScopeArgs {
    /// The recording: sigrok's .sr, VCD or CSV
    file: PathBuf,
    /// Show this channel only [default: every channel that changes]
    #[arg(long, value_name = "NAME")]
    channel: Option<String>,
    /// The pulse to stop on: first, high, low, or one with a width, such as high:650ns,
    /// high:..200ns or low:5us..50us
    #[arg(long, value_name = "PULSE")]
    trigger: Option<Trigger>,
    /// Start the view, and the search for the trigger, at this time
    #[arg(long, value_name = "TIME", conflicts_with = "frame", value_parser = parse_time)]
    at: Option<Picos>,
    /// Start at this frame, counted from 0
    #[arg(long, value_name = "N")]
    frame: Option<usize>,
    /// Start at this pixel of the frame, counted from 0
    #[arg(long, value_name = "N", requires = "frame")]
    pixel: Option<usize>,
    /// The time across the view, such as 40us
    #[arg(long, value_name = "TIME")]
    #[arg(value_parser = |text: &str| duration::parse(text, view::SHORTEST_SPAN..=LONGEST_TIME))]
    span: Option<Picos>,
    /// Put the cursors on the edges nearest to two times, such as 310us,312us
    #[arg(long, value_name = "TIME,TIME", value_parser = parse_cursors)]
    cursors: Option<[Picos; 2]>,
    #[command(flatten)]
    strip: StripArgs,
    #[command(flatten)]
    save: SaveArgs,
}

fn parse_time(text: &str) -> Result<Picos> {
    duration::parse(text.trim(), 0..=LONGEST_TIME)
}

fn parse_cursors(text: &str) -> Result<[Picos; 2]> {
    let (a, b) = text.split_once(',').context("write two times, such as 310us,312us")?;
    Ok([parse_time(a)?, parse_time(b)?])
}

impl ScopeArgs {
    fn read(&self) -> Result<Vec<Waveform>> {
        let (name, lines) =
            (self.file.display(), capture::read(&self.file, self.channel.as_deref())?);
        ensure!(!lines.is_empty(), "{name} has no channel to show");
        Ok(lines)
    }

    fn options(&self) -> Options {
        let options = self.strip.model.into_iter().fold(Options::default(), Options::with_model);
        let options = self.strip.order.map_or(options, |order| options.with_order(order));
        self.strip.leds.map_or(options, |leds| options.with_leds(leds.into()))
    }

    /// The view that the flags ask for, of about `pulses` pulses unless they give the span.
    fn view<'a>(&self, traces: &'a [Trace<'a>], pulses: Picos) -> Result<View<'a>> {
        let name = self.file.file_name().unwrap_or_default();
        let mut view = View::new(&name.to_string_lossy(), traces);
        let from = match self.frame {
            Some(frame) => view.pixel_start(frame, self.pixel.unwrap_or(0))?,
            None => self.at.unwrap_or(0),
        };
        let end = view.whole().end() - 1;
        if from > end {
            bail!("--at is past the end of the recording, {}", time::instant(end));
        }
        let triggered = view.set_trigger(self.trigger.clone().unwrap_or_default(), from);
        // A line without a pulse is still worth a look, unless a pulse was asked for.
        if self.trigger.is_some() {
            triggered?;
        }
        if let Some(cursors) = self.cursors {
            view.set_cursors(cursors);
        }
        match self.span {
            Some(span) => view.set_span(span),
            None => view.fit(pulses),
        }
        if self.at.is_some() && self.trigger.is_none() {
            view.window.start = from;
        }
        Ok(view)
    }
}

pub fn run(args: &ScopeArgs) -> Result<()> {
    let lines = args.read()?;
    // An analyser's unused probes are saved, but not shown.
    let all_flat = lines.iter().all(|line| line.edges().is_empty());
    let shown = lines.iter().filter(|line| all_flat || !line.edges().is_empty());
    let traces: Vec<_> = shown.map(|line| Trace::new(line, args.options())).collect();
    let terminal = Terminal::detect();
    let mut view = args.view(&traces, (terminal.width / COLUMNS_A_PULSE).max(4) as Picos)?;

    let live = io::stdin().is_terminal()
        && io::stdout().is_terminal()
        && env::var_os("TERM").is_none_or(|name| name != "dumb");
    if args.save.is_wanted() {
        let pictured = args.view(&traces, PULSES_A_PICTURE)?;
        args.save.save(&lines, || Picture::of(&pictured))?;
    } else if live {
        return session::run(&mut view, terminal.color).context("cannot use the terminal");
    }
    let mut out = io::stdout().lock();
    let rows = screen::still(&view, terminal.width);
    let written = rows
        .iter()
        .try_for_each(|row| writeln!(out, "{}", row.render(terminal.width, terminal.color)));
    exit::status(written, false).map(drop)
}
