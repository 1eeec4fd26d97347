//! What a virtual strip latched from the wire.

use std::{
    io::{self, Write},
    thread,
    time::{Duration, Instant},
};

use steadyled::{ColorOrder, Rgbww};
use steadyled_sim::{Latch, VirtualStrip};
use steadyled_wave::{Frame, NANOSECOND, Picos};

use crate::shared::{
    report::Channel,
    terminal::Terminal,
    wording::{counted, timestamp},
};

const LONGEST_ANIMATION: Duration = Duration::from_secs(5);
/// No terminal shows more pictures than one in this time.
const SHORTEST_PICTURE: Duration = Duration::from_millis(10);
const STILLS: usize = 6;
/// More than the widest terminal shows. Every latch holds a copy of them.
const MOST_LEDS: usize = 1000;
/// Narrower than this, the time would leave no room for LEDs.
const WIDTH_FOR_TIME: usize = 24;

/// Plays the strip in real time where that can be seen, and leaves a few stills.
pub fn write(
    out: &mut impl Write,
    channel: &Channel,
    animate: bool,
    terminal: Terminal,
) -> io::Result<()> {
    let view = View::new(channel, terminal);
    let latches = view.strip.watch(&channel.line);
    if animate && terminal.color {
        play(out, &latches, |latch| format!("\r{}", view.row(latch)))?;
        write!(out, "\r\x1b[K")?;
    }
    write_stills(out, &view, channel, (latches.len(), "update"), |index| view.row(&latches[index]))
}

/// Writes each latch's picture when it is due, but the last, which is left to the caller.
pub fn play(
    out: &mut impl Write,
    latches: &[Latch],
    mut picture: impl FnMut(&Latch) -> String,
) -> io::Result<()> {
    let Some(first) = latches.first() else { return Ok(()) };
    let due = |at: Picos| Duration::from_nanos((at - first.at) / NANOSECOND);
    let start = Instant::now();
    for (latch, next) in latches.iter().zip(&latches[1..]) {
        let until = due(next.at).min(LONGEST_ANIMATION);
        if until >= start.elapsed() + SHORTEST_PICTURE {
            write!(out, "{}", picture(latch))?;
            out.flush()?;
            thread::sleep(until.saturating_sub(start.elapsed()));
        }
    }
    Ok(())
}

/// The first `leds` LEDs on the channel's pin.
pub fn virtual_strip(channel: &Channel, leds: usize) -> VirtualStrip {
    let (model, order) = (channel.options.model(), channel.options.order());
    VirtualStrip::new(model, order, leds).inverted(channel.options.inverted() != model.idles_high())
}

/// The latches of one or more like strips that were sent in step, as of one long strip.
pub fn joined_latches(lanes: &[Channel]) -> Vec<Latch> {
    let strip = virtual_strip(&lanes[0], lanes[0].leds);
    let mut latches = strip.watch(&lanes[0].line);
    for lane in &lanes[1..] {
        for (all, own) in latches.iter_mut().zip(strip.watch(&lane.line)) {
            all.leds.extend(own.leds);
        }
    }
    latches
}

/// Shows a few decoded frames. On coarse samples they are truer than what a virtual strip reads.
pub fn write_frames(out: &mut impl Write, channel: &Channel, terminal: Terminal) -> io::Result<()> {
    let (view, frames) = (View::new(channel, terminal), best_frames(channel));
    write_stills(out, &view, channel, (frames.len(), "frame"), |index| {
        view.draw(frames[index].start, colors_of(frames[index], channel).take(view.leds))
    })
}

/// As many LEDs of the last decoded frame as fit into so many `columns`.
pub fn last_frame(channel: &Channel, columns: usize, terminal: Terminal) -> String {
    let view = View::within(columns, channel, terminal);
    let draw = |frame: &&Frame| view.cells(colors_of(frame, channel).take(view.leds));
    best_frames(channel).last().map(draw).unwrap_or_default()
}

/// The frames that the recording does not cut, if there are any.
fn best_frames(channel: &Channel) -> Vec<&Frame> {
    let mut frames: Vec<_> = channel.analysis.frames.iter().collect();
    if frames.iter().any(|frame| !frame.cut) {
        frames.retain(|frame| !frame.cut);
    }
    frames
}

fn colors_of(frame: &Frame, channel: &Channel) -> impl Iterator<Item = Rgbww> {
    let (order, step) = (channel.options.order(), channel.options.model().depth().bytes());
    channel
        .options
        .pixels(frame)
        .chunks_exact(step * order.channels())
        .map(move |pixel| order.read_both_whites(pixel))
}

/// Writes a few of `count` rows, evenly spread, and says what was left out.
fn write_stills(
    out: &mut impl Write,
    view: &View,
    channel: &Channel,
    (count, noun): (usize, &str),
    row: impl Fn(usize) -> String,
) -> io::Result<()> {
    let (stills, terminal) = (STILLS.min(count), view.terminal);
    for still in 0..stills {
        writeln!(out, "{}", row(still * (count - 1) / (stills - 1).max(1)))?;
    }

    let mut left_out = Vec::new();
    if stills < count {
        left_out.push(format!("{stills} of {}", counted(count, noun)));
    }
    if view.leds < channel.leds {
        left_out.push(format!("the first {} of {} LEDs", view.leds, channel.leds));
    }
    if !terminal.color {
        left_out.push(format!("colours as {}", legend(view.order)));
    }
    if left_out.is_empty() {
        return Ok(());
    }
    terminal.wrap(out, &format!("({})", left_out.join("; ")), " ")
}

/// A strip drawn on one line of the terminal.
struct View {
    strip: VirtualStrip,
    terminal: Terminal,
    order: ColorOrder,
    /// The LEDs that fit.
    leds: usize,
    /// The columns that one LED takes.
    cell: usize,
}

impl View {
    fn new(channel: &Channel, terminal: Terminal) -> Self {
        let label = if terminal.width < WIDTH_FOR_TIME { 0 } else { timestamp(0).len() + 1 };
        Self::within(terminal.width.saturating_sub(label), channel, terminal)
    }

    fn within(columns: usize, channel: &Channel, terminal: Terminal) -> Self {
        let order = channel.options.order();
        // Writing to the last column makes some terminals wrap, which would break the animation.
        let room = columns.saturating_sub(1);
        let cell = match terminal.color {
            true if 2 * channel.leds <= room => 2,
            true => 1,
            false => legend(order).len() + 1,
        };
        let leds = channel.leds.min((room / cell).clamp(1, MOST_LEDS));
        let strip = virtual_strip(channel, leds);
        Self { strip, terminal, order, leds, cell }
    }

    fn row(&self, latch: &Latch) -> String {
        self.draw(latch.at, self.strip.colors_ww(latch))
    }

    fn draw(&self, at: Picos, cells: impl Iterator<Item = Rgbww>) -> String {
        let time = if self.terminal.width < WIDTH_FOR_TIME { "".into() } else { timestamp(at) };
        time + &self.cells(cells)
    }

    fn cells(&self, cells: impl Iterator<Item = Rgbww>) -> String {
        if self.terminal.color {
            cells.map(|color| self.lamp(color)).collect::<String>() + "\x1b[0m"
        } else {
            cells.map(|color| hex(color, self.order)).collect::<Vec<_>>().join(" ")
        }
    }

    fn lamp(&self, color: Rgbww) -> String {
        match screen_color(color, self.order) {
            // A black block could not be told from the background.
            [0, 0, 0] => format!("\x1b[39m{}", ".".repeat(self.cell)),
            [r, g, b] => format!("\x1b[38;2;{r};{g};{b}m{}", "\u{2588}".repeat(self.cell)),
        }
    }
}

/// What [`hex`] writes.
pub fn legend(order: ColorOrder) -> &'static str {
    match order.channels() {
        3 if order.has_white() => "ww",
        3 => "rrggbb",
        4 => "rrggbbww",
        _ => "rrggbbwwcc",
    }
}

pub fn hex(Rgbww { r, g, b, warm, cold }: Rgbww, order: ColorOrder) -> String {
    let levels = [r, g, b, warm, cold].into_iter().skip(if order.is_white_only() { 3 } else { 0 });
    levels.take(legend(order).len() / 2).map(|level| format!("{level:02x}")).collect()
}

/// The screen's colour that looks like an LED's. The warm one of two whites is tinted as 2700 K.
pub fn screen_color(Rgbww { r, g, b, warm, cold }: Rgbww, order: ColorOrder) -> [u8; 3] {
    let [red, green, blue] =
        if order.cold_position().is_some() { [255, 112, 26] } else { [255; 3] };
    [(r, red), (g, green), (b, blue)].map(|(level, tint)| {
        let warm = (u16::from(warm) * tint / 255) as u8;
        to_screen(level.saturating_add(warm).saturating_add(cold))
    })
}

/// An LED's light is linear in its level, and a screen's is not.
fn to_screen(level: u8) -> u8 {
    (255.0 * (f32::from(level) / 255.0).powf(1.0 / 2.2)).round() as u8
}
