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
};

use anyhow::{Context, Result, bail};
use clap::Args;
use steadyled_wave::{Picos, SECOND};

use super::help;
use crate::{
    files::capture,
    flags::{CaptureArgs, SaveArgs, StripArgs},
    render::scope::{
        PULSES_A_PICTURE,
        picture::Picture,
        time::Window,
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
    #[command(flatten)]
    capture: CaptureArgs,
    /// The pulse to stop on: first, high, low, or one with a width, such as high:650ns,
    /// high:..200ns or low:5us..50us
    #[arg(long, value_name = "PULSE")]
    trigger: Option<Trigger>,
    /// Start the view, and the search for the trigger, at this time on the axis, such as 2ms or -1us
    #[arg(long, value_name = "TIME", conflicts_with = "frame", value_parser = parse_time, allow_hyphen_values = true)]
    at: Option<i64>,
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
    #[arg(long, value_name = "TIME,TIME", value_parser = parse_cursors, allow_hyphen_values = true)]
    cursors: Option<[i64; 2]>,
    #[command(flatten)]
    strip: StripArgs,
    #[command(flatten)]
    save: SaveArgs,
}

fn parse_time(text: &str) -> Result<i64> {
    let (sign, size) = text.trim().strip_prefix('-').map_or((1, text.trim()), |size| (-1, size));
    Ok(sign * duration::parse(size, 0..=LONGEST_TIME)? as i64)
}

fn parse_cursors(text: &str) -> Result<[i64; 2]> {
    let (a, b) = text.split_once(',').context("write two times, such as 310us,312us")?;
    Ok([parse_time(a)?, parse_time(b)?])
}

impl ScopeArgs {
    /// The view that the flags ask for, of about `pulses` pulses unless they give the span.
    fn view<'a>(&self, traces: &'a [Trace<'a>], pulses: Picos) -> Result<View<'a>> {
        let name = self.capture.file.file_name().unwrap_or_default();
        let mut view = View::new(&name.to_string_lossy(), traces);
        let clock = view.clock();
        let from = match self.frame {
            Some(frame) => view.pixel_start(frame, self.pixel.unwrap_or(0))?,
            None => self.at.map_or(0, |at| clock.time(at)),
        };
        let end = view.whole().end() - 1;
        if from > end {
            bail!("--at is past the end of the recording, {}", clock.instant(end));
        }
        let triggered = view.set_trigger(self.trigger.clone().unwrap_or_default(), from);
        // A line without a pulse is still worth a look, unless a pulse was asked for.
        if self.trigger.is_some() {
            triggered?;
        }
        if let Some(cursors) = self.cursors {
            view.set_cursors(cursors.map(|at| clock.time(at)));
        }
        match self.span {
            Some(span) => view.set_span(span),
            None => view.fit(pulses),
        }
        if self.at.is_some() && self.trigger.is_none() {
            let rest = (view.whole().span - from).max(view::SHORTEST_SPAN);
            view.window =
                Window { start: from, span: self.span.unwrap_or(view.window.span.min(rest)) };
        }
        Ok(view)
    }
}

pub fn run(args: &ScopeArgs) -> Result<()> {
    let lines = capture::read(&args.capture.file, &args.capture.options().with_volts())?;
    // An analyser's unused probes are saved, but not shown.
    let all_flat = lines.iter().all(|line| line.edges().is_empty());
    let shown = lines.iter().filter(|line| all_flat || !line.edges().is_empty());
    let traces: Vec<_> = shown.map(|line| Trace::new(line, args.strip.options())).collect();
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
