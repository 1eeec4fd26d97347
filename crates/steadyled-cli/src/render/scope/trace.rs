//! One channel, and what is to be drawn of it in a window of time.

use std::ops::Range;

use steadyled_wave::{Frame, MICROSECOND, Options, Picos, Waveform, analyze, identify};

use super::{infrared, time::Window, volts::Plot};
use crate::{
    render::strip::{hex, screen_color},
    shared::{terminal::harmless, wording::counted},
};

/// A longer pulse is no LED's bit, and a longer rest is no part of one.
const LONGEST_PULSE: Picos = 5 * MICROSECOND;

pub struct Trace<'a> {
    pub line: &'a Waveform,
    pub idles_high: bool,
    /// The voltages, if the recording has them.
    pub plot: Option<Plot<'a>>,
    frames: Vec<Frame>,
    codes: Vec<infrared::Burst>,
    options: Options,
}

/// What the line does in one column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Low,
    High,
    Rise,
    Fall,
    /// More than one edge.
    Busy,
    /// After the recording.
    Blank,
}

/// A row of decoded data under the trace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Bits,
    Bytes,
    Pixels,
    Frames,
    Infrared,
}

impl Lane {
    pub const OF_LEDS: [Self; 4] = [Self::Bits, Self::Bytes, Self::Pixels, Self::Frames];

    pub fn name(self) -> &'static str {
        ["bits", "bytes", "pixels", "frames", "NEC"][self as usize]
    }
}

/// One bit, byte, pixel, frame or infrared code.
pub struct Mark {
    pub time: Range<Picos>,
    /// The longest first.
    labels: Vec<String>,
    /// A pixel's colour on a screen.
    pub color: Option<[u8; 3]>,
}

impl Mark {
    /// The fullest label that fits in `room` characters.
    pub fn label(&self, room: usize) -> &str {
        self.labels.iter().find(|label| label.len() <= room).map_or("", String::as_str)
    }

    /// Whether black is easier to read on the colour than white.
    pub fn is_bright(&self) -> bool {
        let brightness = |[r, g, b]: [u32; 3]| (3 * r + 6 * g + b) / 10;
        self.color.is_some_and(|color| brightness(color.map(u32::from)) > 135)
    }
}

impl<'a> Trace<'a> {
    /// What the options leave open is worked out from the line.
    pub fn new(line: &'a Waveform, options: Options) -> Self {
        let options = identify(line, &options).options;
        let frames = analyze(line, &options).frames;
        let (plot, codes) = (Plot::of(line), infrared::bursts(line));
        Self { line, idles_high: options.inverted(), plot, frames, codes, options }
    }

    /// A line that is known to feed no LEDs.
    pub fn raw(line: &'a Waveform) -> Self {
        Self { frames: Vec::new(), ..Self::new(line, Options::default()) }
    }

    /// The name, safe to show.
    pub fn name(&self) -> String {
        harmless(self.line.name())
            + if self.idles_high && self.has_bits() { " (inverted)" } else { "" }
    }

    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    pub fn high_after(&self, edge: usize) -> bool {
        self.line.starts_high() ^ edge.is_multiple_of(2)
    }

    /// The number of edges before `at`, which is the index of the first from `at` on.
    pub fn edges_before(&self, at: Picos) -> usize {
        self.line.edges().partition_point(|&edge| edge < at)
    }

    pub fn nearest_edge(&self, at: Picos) -> Option<Picos> {
        let around = self.line.edges().iter().skip(self.edges_before(at).saturating_sub(1));
        around.take(2).copied().min_by_key(|edge| edge.abs_diff(at))
    }

    /// The edge that starts a pixel, if the frame reaches it.
    pub fn pixel_edge(&self, frame: &Frame, pixel: usize) -> Option<usize> {
        let bit = pixel
            .checked_mul(self.pixel_bits())?
            .checked_add(8 * self.header_len())
            .filter(|&bit| bit < frame.bits)?;
        Some(self.edges_before(frame.start) + 2 * bit)
    }

    pub fn columns(&self, window: Window, columns: usize) -> Vec<Column> {
        let look = |column| {
            let [from, to] = [column, column + 1].map(|column| window.time(column, columns));
            let first = self.edges_before(from);
            match (self.edges_before(to) - first, self.high_after(first)) {
                _ if from > self.line.end() => Column::Blank,
                (0, true) => Column::Low,
                (0, false) => Column::High,
                (1, true) => Column::Rise,
                (1, false) => Column::Fall,
                _ => Column::Busy,
            }
        };
        (0..columns).map(look).collect()
    }

    /// The times between edges that reach into the window, each with whether it is high. There
    /// are none when there would be more than `most`.
    pub fn pulses(&self, window: Window, most: usize) -> Vec<(Range<Picos>, bool)> {
        let edges = self.line.edges();
        let first = self.edges_before(window.start).saturating_sub(1);
        let starts = first..self.edges_before(window.end()).min(edges.len().saturating_sub(1));
        if starts.len() > most {
            return Vec::new();
        }
        starts.map(|edge| (edges[edge]..edges[edge + 1], self.high_after(edge))).collect()
    }

    /// Whether any frame could be meant for LEDs.
    pub fn has_bits(&self) -> bool {
        self.frames.iter().any(|frame| self.is_for_leds(frame))
    }

    /// The rows that go under the trace.
    pub fn lanes(&self) -> &'static [Lane] {
        match (self.codes.is_empty(), self.has_bits()) {
            (false, _) => &[Lane::Infrared],
            (true, true) => &Lane::OF_LEDS,
            (true, false) => &[],
        }
    }

    /// The extent of the infrared code that this time lies in.
    pub fn code_at(&self, at: Picos) -> Option<&Range<Picos>> {
        self.codes.iter().map(|code| &code.time).find(|time| time.contains(&at))
    }

    /// What a lane holds in the window; nothing when that would be more than `most` marks.
    pub fn marks(&self, lane: Lane, window: Window, most: usize) -> Vec<Mark> {
        let first = self.frames.partition_point(|frame| frame.end + LONGEST_PULSE < window.start);
        let frames = self.frames.iter().enumerate().skip(first);
        let of_leds = frames
            .take_while(|(_, frame)| lane != Lane::Infrared && frame.start < window.end())
            .filter(|(_, frame)| self.is_for_leds(frame))
            .flat_map(|(number, frame)| self.marks_in(lane, number, frame, window.start));
        let codes = self.codes.iter().filter(|_| lane == Lane::Infrared);
        let marks: Vec<Mark> = codes
            .map(|code| Mark { time: code.time.clone(), labels: code.labels(), color: None })
            .chain(of_leds)
            .take_while(|mark| mark.time.start < window.end())
            .filter(|mark| mark.time.end > window.start)
            .take(most + 1)
            .collect();
        if marks.len() > most { Vec::new() } else { marks }
    }

    fn marks_in(
        &self,
        lane: Lane,
        number: usize,
        frame: &Frame,
        from: Picos,
    ) -> impl Iterator<Item = Mark> {
        let size = match lane {
            Lane::Bits => 1,
            Lane::Bytes => 8,
            Lane::Pixels => self.pixel_bits(),
            Lane::Frames | Lane::Infrared => frame.bits,
        };
        let first_edge = self.edges_before(frame.start);
        let edges = &self.line.edges()[first_edge..][..2 * frame.bits];
        let passed = self.edges_before(from).saturating_sub(first_edge + 1) / 2 / size;
        (passed..frame.bits.div_ceil(size)).map(move |index| {
            let bits = index * size..frame.bits.min((index + 1) * size);
            let end = edges.get(2 * bits.end).copied().unwrap_or_else(|| last_bit_end(edges));
            let settings = self.settings_at(frame, bits.start / 8);
            let (labels, color) = match lane {
                Lane::Frames | Lane::Infrared => (self.frame_labels(number, frame), None),
                Lane::Pixels | Lane::Bytes if settings.is_some() => {
                    let byte = format!("{:02x}", frame.bytes[bits.start / 8]);
                    (vec![if size == 8 { byte } else { settings.unwrap_or_default().into() }], None)
                }
                _ if bits.len() < size => (vec![counted(bits.len(), "bit"), "?".into()], None),
                Lane::Bits => {
                    (vec![(frame.bytes[index / 8] >> (7 - index % 8) & 1).to_string()], None)
                }
                Lane::Bytes => {
                    (self.byte_labels(index - self.header_len(), frame.bytes[index]), None)
                }
                Lane::Pixels => {
                    let index = index - 8 * self.header_len() / size;
                    self.pixel(index, &frame.bytes[bits.start / 8..bits.end / 8])
                }
            };
            Mark { time: edges[2 * bits.start]..end, labels, color }
        })
    }

    fn frame_labels(&self, number: usize, frame: &Frame) -> Vec<String> {
        let bits = frame.bits.saturating_sub(8 * self.header_len());
        let pixels = counted(bits / self.pixel_bits(), "pixel");
        let rest = match bits % self.pixel_bits() {
            0 => String::new(),
            bits => format!(" and {}", counted(bits, "bit")),
        };
        let name = format!("frame {number}");
        vec![format!("{name}: {pixels}{rest}"), name, number.to_string()]
    }

    fn byte_labels(&self, index: usize, byte: u8) -> Vec<String> {
        let order = self.options.order();
        let place = index / self.options.model().depth().bytes() % order.channels();
        let letter = char::from(order.to_string().as_bytes()[place]);
        vec![format!("{letter} {byte:02x}"), format!("{byte:02x}")]
    }

    fn pixel(&self, index: usize, bytes: &[u8]) -> (Vec<String>, Option<[u8; 3]>) {
        let order = self.options.order();
        let color = order.read_both_whites(bytes);
        let (hex, color) = (hex(color, order), screen_color(color, order));
        let mut labels = vec![format!("pixel {index}: #{hex}"), format!("#{hex}")];
        // In a crowd, every tenth number is enough to count by.
        labels.extend(index.is_multiple_of(10).then(|| index.to_string()));
        (labels, Some(color))
    }

    fn header_len(&self) -> usize {
        self.options.model().header_len()
    }

    /// The name of the part's settings, if this byte of the frame is one of them.
    fn settings_at(&self, frame: &Frame, byte: usize) -> Option<&'static str> {
        let (pixels, trailer) =
            (self.options.pixels(frame).len(), self.options.model().trailer_len());
        if byte < self.header_len() {
            return Some("header");
        }
        (trailer > 0 && byte >= pixels && frame.bits == 8 * (pixels + trailer)).then_some("trailer")
    }

    fn pixel_bits(&self) -> usize {
        8 * self.options.order().channels() * self.options.model().depth().bytes()
    }

    fn is_for_leds(&self, frame: &Frame) -> bool {
        let edges = &self.line.edges()[self.edges_before(frame.start)..][..2 * frame.bits];
        edges.chunks_exact(2).take(8).any(|pulse| pulse[1] - pulse[0] <= LONGEST_PULSE)
    }
}

/// A frame's last bit runs into the reset, so it is drawn as long as the bit before it.
fn last_bit_end(edges: &[Picos]) -> Picos {
    match *edges {
        [.., before, _, rise, fall] => fall.max(rise + (rise - before).min(LONGEST_PULSE)),
        [.., fall] => fall,
        [] => 0,
    }
}
