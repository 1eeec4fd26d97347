//! Many channels as a table, with a line for each.

use std::io::{self, Write};

use super::strip;
use crate::shared::{
    report::{Channel, Finding},
    terminal::{Style, Terminal},
};

/// With more channels than this, only one is shown in full.
pub const MOST_IN_FULL: usize = 3;
const LONGEST_NAME: usize = 16;

/// Writes the table, and gives the channel that is most worth showing in full.
pub fn write(out: &mut impl Write, channels: &[&Channel], terminal: Terminal) -> io::Result<usize> {
    let name = |channel: &&Channel| -> String {
        channel.line.name().escape_debug().take(LONGEST_NAME).collect()
    };
    let names: Vec<_> = channels.iter().map(name).collect();
    let width = names.iter().map(|name| name.chars().count()).fold("channel".len(), usize::max);
    let label =
        |name: &str, leds: &str, frames: &str| format!("{name:width$} {leds:>5} {frames:>6}  ");
    let header = label("channel", "LEDs", "frames");
    let room = terminal.width.saturating_sub(header.len());
    writeln!(out, "{}", terminal.paint(Style::Bold, &format!("{header}last frame")))?;
    for (channel, name) in channels.iter().zip(&names) {
        let frames = channel.earlier_frames + channel.analysis.frames.len();
        let label = label(name, &channel.leds.to_string(), &frames.to_string());
        writeln!(out, "{label}{}", strip::last_frame(channel, room, terminal))?;
    }
    let first_with = |wanted: fn(&Finding) -> bool| {
        channels.iter().position(|channel| channel.findings.iter().any(wanted))
    };
    let chosen = first_with(Finding::is_error).or(first_with(|_| true)).unwrap_or(0);
    let note =
        format!("(All are judged, and {} is shown in full. --json has each.)", names[chosen]);
    terminal.wrap(out, &note, " ")?;
    Ok(chosen)
}
