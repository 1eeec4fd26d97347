//! `steadyled check`: a verdict on a recording. `docs/checker.md` is its manual.

mod infrared;
mod leds;

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use steadyled_wave::{Span, Waveform};

use super::help;
use crate::{
    files::capture,
    flags::StripArgs,
    render::{json, overview, text},
    shared::{
        exit,
        report::{Channel, Finding},
        terminal::{Style, Terminal},
    },
};

#[derive(Args)]
#[command(after_help = help::CHECK)]
pub struct CheckArgs {
    /// The recording: sigrok .sr, VCD, or CSV from a logic analyser or an oscilloscope
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Check this channel only [default: every channel that changes]
    #[arg(long, value_name = "NAME")]
    channel: Option<String>,
    #[command(flatten)]
    strip: StripArgs,
    /// What the line carries
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    protocol: Protocol,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Protocol {
    /// LED data. Without --model and --order, they are worked out from the signal
    #[default]
    Ws2812,
    /// An infrared remote, with or without its carrier
    Nec,
}

/// The outcome for one channel.
trait Checked {
    fn name(&self) -> &str;
    fn findings(&self) -> &[Finding];
    /// The strip, if the channel carries LED data.
    fn strip(&self) -> Option<&Channel> {
        None
    }
    fn json(&self) -> Value;
    fn write(&self, out: &mut dyn Write, terminal: Terminal) -> io::Result<()>;
}

pub fn run(args: &CheckArgs) -> Result<ExitCode> {
    let StripArgs { leds, order, model } = args.strip;
    if args.protocol == Protocol::Nec && (leds.is_some() || order.is_some() || model.is_some()) {
        bail!("--leds, --order and --model describe a strip, not --protocol nec");
    }
    let lines = read(args)?;
    let title = title(args, &lines);
    let check = |line| -> Box<dyn Checked> {
        match args.protocol {
            Protocol::Ws2812 => Box::new(leds::Strip::new(line, &args.strip)),
            Protocol::Nec => Box::new(infrared::Remote::new(&line)),
        }
    };
    let channels: Vec<_> = lines.into_iter().map(check).collect();

    let mut out = io::BufWriter::new(io::stdout().lock());
    let written = if args.json {
        let channels = Value::from_iter(channels.iter().map(|channel| channel.json()));
        json::write_object(&mut out, &json!({ "channels": channels, "findings": [] }))
    } else {
        write(&mut out, &title, &channels, Terminal::detect())
    };
    let has_error = channels.iter().flat_map(|channel| channel.findings()).any(Finding::is_error);
    exit::status(written.and_then(|()| out.flush()), has_error)
}

/// The chosen channel, or those that change. Where none does, all: each is then a finding.
fn read(args: &CheckArgs) -> Result<Vec<Waveform>> {
    let mut lines = capture::read(&args.file, args.channel.as_deref())?;
    if lines.is_empty() {
        bail!("cannot check {}: it has no channel", args.file.display());
    }
    // A single edge is a supply or an enable pin coming up, and not yet a pulse.
    let is_active = |line: &Waveform| line.edges().len() > 1;
    if lines.iter().any(is_active) {
        lines.retain(is_active);
    }
    Ok(lines)
}

fn title(args: &CheckArgs, lines: &[Waveform]) -> String {
    let length = Span(lines.iter().map(Waveform::end).max().unwrap_or(0));
    let sampling = match lines.iter().map(Waveform::sample_period).max() {
        None | Some(0) => String::new(),
        Some(period) => format!(", a sample every {}", Span(period)),
    };
    format!("{}: {length}{sampling}", args.file.display())
}

fn write(
    out: &mut impl Write,
    title: &str,
    channels: &[Box<dyn Checked>],
    terminal: Terminal,
) -> io::Result<()> {
    text::heading(out, title, terminal)?;
    let strips: Vec<_> = channels.iter().filter_map(|channel| channel.strip()).collect();
    let mut in_full = channels;
    if strips.len() > overview::MOST_IN_FULL {
        writeln!(out)?;
        in_full = &channels[overview::write(out, &strips, terminal)?..][..1];
    }
    for channel in in_full {
        writeln!(out)?;
        channel.write(out, terminal)?;
    }
    writeln!(out)?;
    let findings: Vec<_> = channels.iter().map(|it| (it.name(), it.findings())).collect();
    text::write_findings_of(out, &findings, terminal)?;
    if channels.iter().all(|channel| channel.findings().is_empty()) {
        writeln!(out, "{}", terminal.paint(Style::Green, "No faults."))?;
    }
    Ok(())
}
