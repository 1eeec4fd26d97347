//! What a virtual strip latched from the wire, as an animated GIF.

use std::io::{self, Write};

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use steadyled_sim::Latch;
use steadyled_wave::{MILLISECOND, Picos};

use super::strip::{joined_latches, screen_color, virtual_strip};
use crate::{files::ledmap::LONGEST_SIDE, shared::report::Channel};

/// 25 pictures a second, in the format's hundredths of a second.
const TICK: u64 = 4;
const HUNDREDTH: Picos = 10 * MILLISECOND;
/// A longer strip goes on in the next row.
const LEDS_A_ROW: usize = 60;

type Color = [u8; 3];
const GROUND: Color = [13, 14, 18];
const UNLIT: Color = [30, 32, 38];
/// Index 0 is the ground, and 1 leaves a pixel as it was. The colours follow.
const UNCHANGED: u8 = 1;
const MOST_COLORS: usize = 254;

/// `lanes` are one or more like strips that were sent in step. Each begins a row, unless they
/// make a matrix.
pub fn write(lanes: &[Channel], out: impl Write) -> io::Result<()> {
    let channel = &lanes[0];
    let strip = virtual_strip(channel, channel.leds);
    let latches = joined_latches(lanes);
    if latches.is_empty() {
        return Err(io::Error::other("the strip showed nothing"));
    }
    let panel = Panel::of(channel, lanes.len());
    let (width, height) = (panel.width as u16, panel.height as u16);
    let mut encoder = Encoder::new(out, width, height, &[]).map_err(io::Error::other)?;
    encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
    let mut shown = vec![None; lanes.len() * channel.leds];
    for (latch, hundredths) in pictures(&latches) {
        let colors: Vec<_> = strip
            .colors_ww(latch)
            .map(|color| screen_color(color, channel.options.order()))
            .collect();
        let frame = Frame {
            width,
            height,
            delay: hundredths.try_into().unwrap_or(u16::MAX),
            dispose: DisposalMethod::Keep,
            transparent: Some(UNCHANGED),
            ..panel.draw(&colors, &mut shown)
        };
        encoder.write_frame(&frame).map_err(io::Error::other)?;
    }
    encoder.into_inner().map_err(io::Error::other)?.flush()
}

/// The last latch of each tick that changes something, and the hundredths for which it stays.
fn pictures(latches: &[Latch]) -> Vec<(&Latch, u64)> {
    // The added hundredth keeps frames at 50 a second clear of the ticks' borders.
    let tick = |latch: &Latch| (latch.at - latches[0].at + HUNDREDTH) / (TICK * HUNDREDTH);
    let mut ticks = latches.chunk_by(|a, b| tick(a) == tick(b)).flat_map(<[_]>::last).peekable();
    let (mut pictures, mut stay) = (Vec::<(&Latch, u64)>::new(), TICK);
    while let Some(latch) = ticks.next() {
        // The last stays as long as the one before.
        stay = ticks.peek().map_or(stay, |next| TICK * (tick(next) - tick(latch)));
        match pictures.last_mut() {
            Some((same, total)) if same.leds == latch.leds => *total += stay,
            _ => pictures.push((latch, stay)),
        }
    }
    pictures
}

/// Where the LEDs are in the picture.
struct Panel {
    width: usize,
    height: usize,
    /// The LED and the first pixel of each place that has one.
    corners: Vec<(usize, usize)>,
    /// The pixels of one LED, from its first.
    lamp: Vec<usize>,
}

impl Panel {
    fn of(channel: &Channel, lanes: usize) -> Self {
        let (length, lines) =
            channel.matrix.map_or((channel.leds, lanes), |it| (it.width(), it.height()));
        let wraps = channel.matrix.is_none() || length > LONGEST_SIDE;
        let columns = if wraps { length.min(LEDS_A_ROW) } else { length };
        let (places, rows_a_line) = (length * lines, length.div_ceil(columns));
        let rows = lines * rows_a_line;
        let smallest = if places <= 1024 { 12 } else { 8 };
        let cell = (384 / columns.max(2 * rows)).clamp(smallest, 40) / 2 * 2;
        let (width, height) = ((columns + 1) * cell, (rows + 1) * cell);

        let corners = (0..places).filter_map(|place| {
            let (line, along) = (place / length, place % length);
            let led = channel.matrix.map_or(Some(place), |matrix| matrix.index(along, line))?;
            let (x, y) = (along % columns, line * rows_a_line + along / columns);
            Some((led, (y * cell + cell / 2) * width + x * cell + cell / 2))
        });
        let from_middle = |at: usize| (at as f32 + 0.5) / cell as f32 - 0.5;
        let lamp = (0..cell * cell).filter_map(|pixel| {
            let (x, y) = (pixel % cell, pixel / cell);
            let distance = from_middle(x).hypot(from_middle(y));
            (distance < 0.42).then_some(y * width + x)
        });
        Self { width, height, corners: corners.collect(), lamp: lamp.collect() }
    }

    /// Paints the LEDs that differ from `shown`.
    fn draw(&self, colors: &[Color], shown: &mut [Option<Color>]) -> Frame<'static> {
        let is_first = shown.iter().all(Option::is_none);
        let mut pixels = vec![if is_first { 0 } else { UNCHANGED }; self.width * self.height];
        let (palette, entries) = reduce(colors);
        let color = |led: usize| Some(palette[usize::from(entries[led])]);
        for &(led, corner) in self.corners.iter().filter(|&&(led, _)| shown[led] != color(led)) {
            for offset in &self.lamp {
                pixels[corner + offset] = 2 + entries[led];
            }
        }
        shown.iter_mut().enumerate().for_each(|(led, shown)| *shown = color(led));
        let palette =
            [GROUND; 2].into_iter().chain(palette.into_iter().map(lit)).flatten().collect();
        Frame { palette: Some(palette), buffer: pixels.into(), ..Frame::default() }
    }
}

/// An LED with this light. The brighter it is, the less of its grey body shows.
fn lit(light: Color) -> Color {
    let dark = u16::from(255 - light[0].max(light[1]).max(light[2]));
    std::array::from_fn(|at| light[at] + (u16::from(UNLIT[at]) * dark / 255) as u8)
}

/// A palette, and each colour's entry. Near colours share one only if there are too many.
fn reduce(colors: &[Color]) -> (Vec<Color>, Vec<u8>) {
    let mut tolerance = 0_u8;
    loop {
        let mut palette = vec![[0; 3]];
        let entry = |color: &Color| {
            let is_near = |to: &Color| (0..3).all(|at| to[at].abs_diff(color[at]) <= tolerance);
            let entry = palette.iter().position(is_near).unwrap_or_else(|| {
                palette.push(*color);
                palette.len() - 1
            });
            (entry < MOST_COLORS).then_some(entry as u8)
        };
        if let Some(entries) = colors.iter().map(entry).collect() {
            return (palette, entries);
        }
        tolerance = tolerance.saturating_add(2 + tolerance / 2);
    }
}
