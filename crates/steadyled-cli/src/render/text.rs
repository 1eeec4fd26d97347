//! The report for people.

use std::{
    io::{self, Write},
    path::Path,
};

use steadyled::Stats;
use steadyled_sim::LogLine;
use steadyled_wave::Severity;

use super::{matrix, overview, raw, strip, widths};
use crate::shared::{
    report::{Channel, Finding, Power, Report},
    terminal::{Style, Terminal, without_colors},
    wording::{counted, timestamp},
};

pub fn write(out: &mut impl Write, report: &Report, terminal: Terminal) -> io::Result<()> {
    title(out, report.file.as_deref(), &report.title, terminal)?;
    let mut in_full: Vec<_> = report.channels.iter().collect();
    if in_full.len() > overview::MOST_IN_FULL {
        writeln!(out)?;
        in_full = vec![in_full[overview::write(out, &in_full, terminal)?]];
    }
    for (index, channel) in in_full.into_iter().enumerate() {
        writeln!(out)?;
        let animate = index == 0 && report.device.is_none();
        // One matrix spans all channels, and is shown with the first.
        let lanes = (index == 0).then_some(&report.channels[..]);
        write_channel(out, channel, lanes, animate, terminal)?;
    }
    for line in &report.raw {
        writeln!(out)?;
        raw::write(out, line, terminal)?;
    }
    if let Some(device) = &report.device {
        writeln!(out)?;
        device.lines.iter().try_for_each(|line| terminal.wrap(out, line, "  "))?;
    } else if !report.log.is_empty() {
        writeln!(out)?;
        heading(out, "Log", terminal)?;
        write_log(out, &report.log, terminal)?;
    }

    writeln!(out)?;
    for finding in &report.findings {
        write_finding(out, finding, "", terminal)?;
    }
    let channels =
        report.channels.iter().map(|channel| (channel.line.name(), &channel.findings[..]));
    write_findings_of(out, &channels.collect::<Vec<_>>(), terminal)?;
    if report.all_findings().next().is_none() {
        writeln!(out, "{}", terminal.paint(Style::Green, "No faults."))?;
    }
    Ok(())
}

pub fn heading(out: &mut impl Write, text: &str, terminal: Terminal) -> io::Result<()> {
    title(out, None, text, terminal)
}

/// A heading that may start with a file's path, which is never broken.
pub fn title(
    out: &mut impl Write,
    file: Option<&Path>,
    text: &str,
    terminal: Terminal,
) -> io::Result<()> {
    let lines =
        terminal.lines_after(&file.map(Path::to_string_lossy).unwrap_or_default(), text, "");
    lines.iter().try_for_each(|line| writeln!(out, "{}", terminal.paint(Style::Bold, line)))
}

fn write_channel(
    out: &mut impl Write,
    channel: &Channel,
    lanes: Option<&[Channel]>,
    animate: bool,
    terminal: Terminal,
) -> io::Result<()> {
    let (name, leds) = (channel.line.name(), counted(channel.leds, "LED"));
    let (model, order) = (channel.options.model(), channel.options.order());
    let kept = channel.analysis.frames.len();
    let frames = match channel.earlier_frames {
        0 => counted(kept, "frame"),
        earlier => format!("the last {kept} of {} frames", earlier + kept),
    };
    heading(out, &format!("{name}: {leds} ({model}, {order}), {frames}"), terminal)?;
    if !channel.analysis.frames.is_empty() {
        match channel.matrix.zip(lanes) {
            Some((matrix, lanes)) => matrix::write(out, lanes, matrix, terminal)?,
            None => strip::write(out, channel, animate, terminal)?,
        }
        writeln!(out)?;
        widths::write(out, &channel.analysis, terminal)?;
    }
    if let Some(stats) = channel.driver {
        writeln!(out)?;
        terminal.wrap(out, &counters(stats), "  ")?;
    }
    if let Some(Power { estimated_ma, max_ma, lanes }) = channel.power {
        let budget = max_ma.map_or("no budget".into(), |max_ma| format!("budget {max_ma} mA"));
        let of = if lanes > 1 { format!(" of all {lanes} lanes") } else { String::new() };
        let text = format!("Current{of}: an estimated {estimated_ma} mA at most, {budget}");
        terminal.wrap(out, &text, "  ")?;
    }
    Ok(())
}

fn counters(stats: Stats) -> String {
    let frames = counted(stats.frames as usize, "whole frame");
    let resends = counted(stats.resends as usize, "resend");
    let margin = stats.worst_margin_us.map_or_else(
        || "no refill needed".into(),
        |margin| format!("worst refill margin {margin} us"),
    );
    format!("Driver: {frames}, {resends}, {} failed, {margin}", stats.failures)
}

fn write_log(out: &mut impl Write, log: &[LogLine], terminal: Terminal) -> io::Result<()> {
    for same in log.chunk_by(|line, next| line.text == next.text) {
        let time = timestamp(same[0].at);
        let repeats = if same.len() > 1 { format!(" ({} times)", same.len()) } else { "".into() };
        let text = format!("{time}{}{repeats}", without_colors(&same[0].text));
        terminal.wrap(out, &text, &" ".repeat(time.len().min(terminal.width / 4)))?;
    }
    Ok(())
}

/// The findings of each named channel. Among many channels, each kind is told for the first that has it.
pub fn write_findings_of(
    out: &mut impl Write,
    channels: &[(&str, &[Finding])],
    terminal: Terminal,
) -> io::Result<()> {
    let are_many = channels.len() > overview::MOST_IN_FULL;
    for (index, &(name, findings)) in channels.iter().enumerate() {
        for (place, finding) in findings.iter().enumerate() {
            let has_the_like = |findings: &[Finding]| {
                findings.iter().any(|it| (it.kind, it.severity) == (finding.kind, finding.severity))
            };
            let mut alike =
                channels.iter().enumerate().filter(|(_, it)| are_many && has_the_like(it.1));
            if alike.next().is_some_and(|(first, _)| first < index) {
                continue;
            }
            write_finding(out, finding, &format!(" on {name}"), terminal)?;
            let others: Vec<_> = alike.map(|(_, it)| it.0).collect();
            if !others.is_empty() && !has_the_like(&findings[place + 1..]) {
                let text = format!("{} is on {} too.", finding.kind, others.join(", "));
                terminal.wrap(out, &text, "  ")?;
            }
        }
    }
    Ok(())
}

pub fn write_finding(
    out: &mut impl Write,
    finding: &Finding,
    pin: &str,
    terminal: Terminal,
) -> io::Result<()> {
    let severity = finding.severity.id();
    let style = if finding.severity == Severity::Error { Style::Red } else { Style::Yellow };
    let text = format!("{severity} {}{pin}: {}", finding.kind, finding.message);
    let wrapped = terminal.lines(&text, "  ").join("\n");
    match wrapped.strip_prefix(severity) {
        Some(rest) => writeln!(out, "{}{rest}", terminal.paint(style, severity)),
        None => writeln!(out, "{wrapped}"),
    }
}
