//! `steadyled check`: a verdict on a recording. `docs/checker.md` is its manual.

mod infrared;
mod leds;
mod source;

use std::{
    io::{self, Write},
    process::ExitCode,
};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use steadyled_wave::{Kind, Severity, Span, Waveform};

use super::help;
use crate::{
    files::capture,
    flags::{CaptureArgs, StripArgs},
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
    #[command(flatten)]
    capture: CaptureArgs,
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
    fn line(&self) -> &Waveform;
    fn findings(&self) -> &[Finding];
    /// The strip, if the channel carries LED data.
    fn strip(&self) -> Option<&Channel> {
        None
    }
    /// What may well be wrong, though the recording cannot settle it.
    fn warning(&self) -> Option<String> {
        None
    }
    fn json(&self) -> Value;
    fn write(&self, out: &mut dyn Write, terminal: Terminal) -> io::Result<()>;
}

pub fn run(args: &CheckArgs) -> Result<ExitCode> {
    if args.protocol == Protocol::Nec && args.strip.is_given() {
        bail!("--leds, --order and --model describe a strip, not --protocol nec");
    }
    let (lines, skipped) = read(&args.capture)?;
    let title = title(&lines);
    let check = |line| -> Box<dyn Checked> {
        match args.protocol {
            Protocol::Ws2812 => Box::new(leds::Strip::new(line, &args.strip)),
            Protocol::Nec => Box::new(infrared::Remote::new(line)),
        }
    };
    let channels: Vec<_> = lines.into_iter().map(check).collect();

    let mut out = io::BufWriter::new(io::stdout().lock());
    let written = if args.json {
        let objects = channels.iter().map(|channel| {
            let mut object = channel.json();
            source::add_json(&mut object, channel.line(), channel.warning());
            (object, channel.strip().map_or(&[][..], |strip| &strip.analysis.frames))
        });
        let skipped = Value::from_iter(skipped.iter().map(source::skipped_json));
        json::write_channels(&mut out, objects, &json!({ "findings": [], "skipped": skipped }))
    } else {
        let terminal = Terminal::detect();
        text::title(&mut out, Some(&args.capture.file), &title, terminal)
            .and_then(|()| write(&mut out, &channels, &skipped, terminal))
    };
    let has_error = channels.iter().flat_map(|channel| channel.findings()).any(Finding::is_error);
    exit::status(written.and_then(|()| out.flush()), has_error)
}

/// The chosen channel or those that change, and the others. Where none changes, all are checked:
/// each is then a finding.
fn read(args: &CaptureArgs) -> Result<(Vec<Waveform>, Vec<Waveform>)> {
    let lines = capture::read(&args.file, &args.options())?;
    // A single edge is a supply or an enable pin coming up, and not yet a pulse.
    let is_active = |line: &Waveform| line.edges().len() > 1;
    let any_active = lines.iter().any(is_active);
    Ok(lines.into_iter().partition(|line| is_active(line) || !any_active))
}

/// What follows the file's name.
fn title(lines: &[Waveform]) -> String {
    let length = Span(lines.iter().map(Waveform::end).max().unwrap_or(0));
    let sampling = match lines.iter().map(Waveform::sample_period).max() {
        None | Some(0) => String::new(),
        Some(period) => format!(", a sample every {}", Span(period)),
    };
    format!(": {length}{sampling}")
}

fn write(
    out: &mut impl Write,
    channels: &[Box<dyn Checked>],
    skipped: &[Waveform],
    terminal: Terminal,
) -> io::Result<()> {
    let lines: Vec<_> = channels.iter().map(|channel| channel.line()).collect();
    source::notes(&lines, skipped).iter().try_for_each(|note| terminal.wrap(out, note, "  "))?;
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
    let findings: Vec<_> = channels.iter().map(|it| (it.line().name(), it.findings())).collect();
    text::write_findings_of(out, &findings, terminal)?;
    let mut verdict = "No faults.";
    for channel in channels {
        let is_told = channel.findings().iter().any(|it| it.kind == Kind::WeakSignal.id());
        if let Some(message) = channel.warning().filter(|_| !is_told) {
            let warning = Finding::new("level", Severity::Warning, message);
            text::write_finding(
                out,
                &warning,
                &format!(" on {}", channel.line().name()),
                terminal,
            )?;
            verdict = "No faults in the timing or the data.";
        }
    }
    if channels.iter().all(|channel| channel.findings().is_empty()) {
        writeln!(out, "{}", terminal.paint(Style::Green, verdict))?;
    }
    Ok(())
}
