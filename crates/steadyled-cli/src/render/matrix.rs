//! What a virtual matrix latched from the wire, with two LEDs in each character.

use std::io::{self, Write};

use steadyled::{Arrangement, ColorOrder, Rgbww};
use steadyled_sim::Latch;

use super::strip::{hex, joined_latches, legend, play, screen_color, virtual_strip};
use crate::shared::{report::Channel, terminal::Terminal, wording::timestamp};

/// Plays the matrix that `lanes` make together, in real time where that can be seen, and leaves its last picture.
pub fn write(
    out: &mut impl Write,
    lanes: &[Channel],
    matrix: &dyn Arrangement,
    terminal: Terminal,
) -> io::Result<()> {
    let channel = &lanes[0];
    let (strip, latches) = (virtual_strip(channel, channel.leds), joined_latches(lanes));
    let Some(last) = latches.last() else { return Ok(()) };
    let order = channel.options.order();
    let cell = if terminal.color { 1 } else { legend(order).len() + 1 };
    // A line that wraps or scrolls out of sight could not be drawn over.
    let columns = matrix.width().min((terminal.width.saturating_sub(1) / cell).max(1));
    let most_rows = 2 * terminal.height.saturating_sub(1).max(1);
    let rows = if terminal.color { matrix.height().min(most_rows) } else { matrix.height() };

    let picture = |latch: &Latch| -> String {
        let colors: Vec<_> = strip.colors_ww(latch).collect();
        let at = |x, y| matrix.index(x, y).map(|led| colors[led]);
        let line = |y| -> String {
            let cells = (0..columns).map(|x| (at(x, y), at(x, y + 1)));
            if terminal.color {
                cells.map(|pair| half_blocks(pair, order)).collect::<String>() + "\x1b[0m\n"
            } else {
                let text =
                    |color: Option<_>| color.map_or(".".repeat(cell - 1), |it| hex(it, order));
                cells.map(|(color, _)| text(color)).collect::<Vec<_>>().join(" ") + "\n"
            }
        };
        (0..rows).step_by(if terminal.color { 2 } else { 1 }).map(line).collect()
    };
    if terminal.color {
        let mut back_up = String::new();
        play(out, &latches, |latch| {
            std::mem::replace(&mut back_up, format!("\x1b[{}A", rows.div_ceil(2))) + &picture(latch)
        })?;
        write!(out, "{back_up}")?;
    }
    write!(out, "{}", picture(last))?;

    let mut notes = vec![format!("at {}", timestamp(last.at).trim())];
    if (columns, rows) != (matrix.width(), matrix.height()) {
        notes.push(format!(
            "the top left {columns}x{rows} of {}x{}",
            matrix.width(),
            matrix.height()
        ));
    }
    if !terminal.color {
        notes.push(format!("colours as {}", legend(order)));
    }
    terminal.wrap(out, &format!("({})", notes.join("; ")), " ")
}

/// A place with no LED shows the background.
fn half_blocks((upper, lower): (Option<Rgbww>, Option<Rgbww>), order: ColorOrder) -> String {
    let rgb = |color| screen_color(color, order).map(|level| level.to_string()).join(";");
    let (front, block, behind) = match (upper, lower) {
        (Some(upper), lower) => (upper, '\u{2580}', lower),
        (None, Some(lower)) => (lower, '\u{2584}', None),
        (None, None) => return "\x1b[49m ".into(),
    };
    let behind = behind.map_or_else(|| "49".into(), |color| format!("48;2;{}", rgb(color)));
    format!("\x1b[38;2;{};{behind}m{block}", rgb(front))
}
