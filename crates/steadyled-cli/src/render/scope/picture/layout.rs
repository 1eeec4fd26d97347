//! Lays a view out in up to three panels: the recording, the frame, and the view's own window.

use std::ops::Range;

use steadyled_wave::{Picos, Volts};

use super::{Color, Dots, LETTER_WIDTH, LINE_HEIGHT, Picture, Shape, WIDTH};
use crate::render::scope::{
    time::{Window, instant, rounded},
    trace::{Column, Lane, Trace},
    view::{CURSOR_NAMES, View},
    volts::Plot,
};

const PAPER: Color = [0x10, 0x14, 0x1b];
const PANEL: Color = [0x18, 0x1e, 0x28];
const GRID: Color = [0x2a, 0x33, 0x42];
const CELL: Color = [0x2c, 0x38, 0x4c];
const ZOOMED: Color = [0x2b, 0x4a, 0x73];
const TEXT: Color = [0xe6, 0xea, 0xf0];
const FAINT: Color = [0x98, 0xa4, 0xb6];
const TRACE: Color = [0x5b, 0xe3, 0x9b];
const BUSY: Color = [0x3d, 0xa5, 0x72];
const UNDER_TRACE: Color = [0x1e, 0x3d, 0x37];
const VOLTS: Color = [0x6c, 0xb8, 0xff];
const CURSOR: Color = [0xff, 0xc8, 0x57];

const MARGIN: Dots = 48;
const PLOT: Range<Dots> = 208..WIDTH - MARGIN;
/// The width of a line, and of a column of time.
const STROKE: Dots = 2;
const COLUMNS: usize = (PLOT.end - PLOT.start) / STROKE;
const GAP: Dots = 12;
const ROW: Dots = 44;
const PLOT_HEIGHT: Dots = 300;
const TICKS: usize = 12;
const MOST_CHANNELS: usize = 16;

#[derive(Clone, Copy)]
struct Panel {
    window: Window,
    trace_height: Dots,
    /// Which of a channel's lanes are drawn.
    lanes: fn(&Lane) -> bool,
    /// The window of the panel below. The last panel has the widths and the cursors instead.
    zoomed: Option<Window>,
}

impl Panel {
    fn x(&self, at: Picos) -> Dots {
        PLOT.start + STROKE * self.window.column(at, COLUMNS)
    }

    fn xs(&self, time: &Range<Picos>) -> Range<Dots> {
        self.x(time.start)..self.x(time.end)
    }
}

impl Picture {
    pub fn of(view: &View<'_>) -> Self {
        let mut page = Page { view, shapes: Vec::new(), y: MARGIN - GAP };
        let shown = view.page(MOST_CHANNELS);
        let left_out = match view.traces.len() {
            count if count > shown.len() => format!(" ({} of {count} channels)", shown.len()),
            _ => String::new(),
        };
        page.text(MARGIN, page.y, &format!("{}{left_out}", view.title), TEXT, true);
        page.y += ROW + GAP;

        let (traces, whole, frame) = (&view.traces[shown], view.whole(), frame_in(view));
        let closer = frame.map_or(view.window, |(_, window)| window);
        let context = |window, lanes: fn(&Lane) -> bool, zoomed| Panel {
            window,
            trace_height: 56,
            lanes,
            zoomed,
        };
        if whole.span > closer.span {
            page.panel(
                "Recording",
                context(whole, |&lane| lane == Lane::Infrared, Some(closer)),
                traces,
            );
        }
        if let Some((number, window)) = frame {
            let panel = context(window, |&lane| lane == Lane::Pixels, Some(view.window));
            page.panel(&format!("Frame {number}"), panel, &view.traces[view.selected..][..1]);
        }
        let detail = Panel { trace_height: 150, ..context(view.window, |_| true, None) };
        page.panel("Pulses", detail, traces);
        page.text(PLOT.start, page.y - GAP, &view.readout(), CURSOR, false);

        let height = page.y + ROW + 2 * GAP;
        page.shapes.insert(0, Shape::Block { x: 0..WIDTH, y: 0..height, color: PAPER });
        Self { title: view.title.clone(), height, shapes: page.shapes }
    }
}

/// The number and window of the first frame in sight, if the view shows only a part of it.
fn frame_in(view: &View<'_>) -> Option<(usize, Window)> {
    let frames = view.trace().frames();
    let number = frames.partition_point(|frame| frame.end < view.window.start);
    let frame = frames.get(number).filter(|frame| frame.start < view.window.end())?;
    let length = frame.end - frame.start;
    let start = frame.start.saturating_sub(length / 50);
    let window =
        Window { start, span: (length / 25 * 26).min(view.whole().span.saturating_sub(start)) };
    (length > view.window.span && view.trace().has_bits()).then_some((number, window))
}

struct Page<'a> {
    view: &'a View<'a>,
    shapes: Vec<Shape>,
    /// The top of what is drawn next.
    y: Dots,
}

impl Page<'_> {
    fn panel(&mut self, name: &str, panel: Panel, traces: &[Trace<'_>]) {
        let Window { start, span } = panel.window;
        self.text(MARGIN, self.y, name, TEXT, true);
        let x = PLOT.start.max(MARGIN + (name.len() + 1) * LETTER_WIDTH);
        let extent = format!("{} from {}", rounded(span, 4), self.view.clock().rounded(start, 7));
        self.text(x, self.y, &extent, FAINT, false);
        self.y += ROW;

        let (top, first_shape) = (self.y, self.shapes.len());
        let has_cursors = panel.zoomed.is_none() && self.view.cursors.is_some();
        self.y += GAP + if has_cursors { ROW } else { 0 };
        let mut traces_end = self.y;
        for trace in traces {
            let plot = trace.plot.as_ref().filter(|_| panel.zoomed.is_none());
            let panel = plot.map_or(panel, |_| Panel { trace_height: ROW, ..panel });
            self.name(trace, panel);
            self.trace(trace, panel);
            if let Some(plot) = plot {
                self.volts(plot, panel);
            }
            traces_end = self.y - GAP;
            if panel.zoomed.is_none() {
                self.widths(trace, panel);
            }
            for lane in trace.lanes().iter().copied().filter(panel.lanes) {
                self.lane(trace, lane, panel);
            }
            self.y += GAP / 2;
        }

        // Only now is the height of what lies behind them known.
        let front = self.shapes.split_off(first_shape);
        self.backdrop(panel, top..self.y);
        self.shapes.extend(front);
        if has_cursors {
            self.cursors(panel, top + GAP..traces_end);
        }
        self.y += ROW + 2 * GAP;
    }

    fn backdrop(&mut self, panel: Panel, y: Range<Dots>) {
        self.block(PLOT, y.clone(), PANEL);
        let mut free_from = 0;
        for (at, label) in panel.window.ticks(TICKS, self.view.clock()) {
            let (x, width) = (panel.x(at), label.len() * LETTER_WIDTH);
            self.block(x..x + STROKE, y.start..y.end + GAP / 2, GRID);
            let left = x.saturating_sub(width / 2).min(WIDTH - GAP - width);
            if left >= free_from {
                self.text(left, y.end + GAP / 2, &label, FAINT, false);
                free_from = left + width + LETTER_WIDTH;
            }
        }
        if let Some(zoomed) = panel.zoomed {
            let x = panel.xs(&(zoomed.start..zoomed.end()));
            self.block(x.start - 2 * STROKE..x.end + 3 * STROKE, y, ZOOMED);
        }
    }

    /// Beside the trace if it fits there, and otherwise above it.
    fn name(&mut self, trace: &Trace<'_>, panel: Panel) {
        let name = trace.name();
        if textwrap::core::display_width(&name) * LETTER_WIDTH + GAP <= PLOT.start - MARGIN {
            self.text(MARGIN, self.y + (panel.trace_height - LINE_HEIGHT) / 2, &name, TRACE, false);
        } else {
            self.text(PLOT.start + GAP, self.y, &name, TRACE, false);
            self.y += ROW;
        }
    }

    fn trace(&mut self, trace: &Trace<'_>, panel: Panel) {
        let (top, bottom) = (self.y, self.y + panel.trace_height);
        let mut left = PLOT.start;
        for run in trace.columns(panel.window, COLUMNS).chunk_by(|a, b| a == b) {
            let x = left..left + STROKE * run.len();
            left = x.end;
            match run[0] {
                Column::Low => self.block(x, bottom - STROKE..bottom, TRACE),
                Column::High => {
                    self.block(x.clone(), top..bottom, UNDER_TRACE);
                    self.block(x, top..top + STROKE, TRACE);
                }
                Column::Rise | Column::Fall if panel.zoomed.is_none() => {
                    self.block(x, top..bottom, TRACE);
                }
                Column::Rise | Column::Fall | Column::Busy => self.block(x, top..bottom, BUSY),
                Column::Blank => {}
            }
        }
        self.y = bottom + GAP;
    }

    /// The voltages, over a line for each level and a dashed one for the threshold.
    fn volts(&mut self, plot: &Plot<'_>, panel: Panel) {
        let (top, rows) = (self.y + GAP, PLOT_HEIGHT / STROKE);
        let y = |millivolts: i32| top + STROKE * plot.row(millivolts, rows);
        for level in plot.levels_mv() {
            self.block(PLOT, y(level)..y(level) + STROKE, GRID);
            self.text(MARGIN, y(level) - LINE_HEIGHT / 2, &Volts(level).to_string(), VOLTS, false);
        }
        if let Some(threshold) = plot.threshold_mv() {
            for x in PLOT.step_by(2 * GAP) {
                self.block(x..(x + GAP).min(PLOT.end), y(threshold)..y(threshold) + STROKE, FAINT);
            }
            self.text(
                MARGIN,
                y(threshold) - LINE_HEIGHT / 2,
                &Volts(threshold).to_string(),
                FAINT,
                false,
            );
        }
        for (x, rows) in PLOT.step_by(STROKE).zip(plot.columns(panel.window, COLUMNS, rows)) {
            if let Some(rows) = rows {
                self.block(
                    x..x + STROKE,
                    top + STROKE * rows.start()..top + STROKE * (rows.end() + 1),
                    VOLTS,
                );
            }
        }
        self.y = top + PLOT_HEIGHT + 2 * GAP;
    }

    /// A row of high times and a row of low times, each under the middle of its pulse.
    fn widths(&mut self, trace: &Trace<'_>, panel: Panel) {
        let pulses = trace.pulses(panel.window, PLOT.len() / (2 * LETTER_WIDTH));
        let mut sorted: Vec<Picos> = pulses.iter().map(|(time, _)| time.end - time.start).collect();
        sorted.sort_unstable();
        let Some(&median) = sorted.get(sorted.len() / 2) else { return };
        // The usual unit stands once, before the row.
        let usual = instant(median);
        let unit = &usual[usual.find(' ').unwrap_or(0)..];
        for (level, name) in [(true, "high"), (false, "low")] {
            self.text(MARGIN, self.y, &format!("{name},{unit}"), FAINT, false);
            let mut free_from = PLOT.start;
            for (time, _) in pulses.iter().filter(|(_, high)| *high == level) {
                let full = rounded(time.end - time.start, 3);
                let label = match time.end - time.start {
                    width @ ..10_000_000 if unit == " ns" => ((width + 500) / 1000).to_string(),
                    _ => full.strip_suffix(unit).unwrap_or(&full).into(),
                };
                let (x, width) = (panel.xs(time), label.len() * LETTER_WIDTH);
                let left = (x.start + x.end + STROKE).saturating_sub(width) / 2;
                if left >= free_from && left + width <= PLOT.end {
                    self.text(left, self.y, &label, FAINT, false);
                    free_from = left + width + LETTER_WIDTH / 2;
                }
            }
            self.y += LINE_HEIGHT + GAP / 2;
        }
    }

    fn lane(&mut self, trace: &Trace<'_>, lane: Lane, panel: Panel) {
        let most = if lane == Lane::Pixels {
            10 * COLUMNS
        } else {
            PLOT.len() / (LETTER_WIDTH + 2 * STROKE)
        };
        let marks = trace.marks(lane, panel.window, most);
        if marks.is_empty() {
            return;
        }
        let text_top = self.y + (ROW - LINE_HEIGHT) / 2;
        self.text(MARGIN, text_top, lane.name(), FAINT, false);
        let parted = marks.len() < COLUMNS / 8;
        for mark in marks {
            let mut x = panel.xs(&mark.time);
            if parted && x.len() > 2 * STROKE && mark.time.end < panel.window.end() {
                x.end -= STROKE;
            }
            self.block(x.clone(), self.y..self.y + ROW, mark.color.unwrap_or(CELL));
            let label = mark.label(x.len().saturating_sub(STROKE) / LETTER_WIDTH);
            let left = x.start + (x.len() - label.len() * LETTER_WIDTH) / 2;
            self.text(left, text_top, label, if mark.is_bright() { PAPER } else { TEXT }, false);
        }
        self.y += ROW + GAP / 2;
    }

    fn cursors(&mut self, panel: Panel, y: Range<Dots>) {
        let Some((cursors, between)) = self.view.cursors.zip(self.view.measurement()) else {
            return;
        };
        let flag = LETTER_WIDTH + GAP;
        let [left, right] = [cursors[0].min(cursors[1]), cursors[0].max(cursors[1])];
        let first = usize::from(cursors[1] < cursors[0]);
        for (index, at) in cursors.into_iter().enumerate() {
            if !panel.window.contains(at) {
                continue;
            }
            // The flags point outwards, so that they never cover each other.
            let x = panel.x(at);
            let flag_left = if index == first { x + STROKE - flag } else { x };
            self.block(x..x + STROKE, y.clone(), CURSOR);
            self.block(flag_left..flag_left + flag, y.start..y.start + LINE_HEIGHT, CURSOR);
            self.text(flag_left + GAP / 2, y.start, CURSOR_NAMES[index], PAPER, true);
        }
        let (x, middle) = (panel.xs(&(left..right)), y.start + LINE_HEIGHT / 2);
        self.block(x.clone(), middle..middle + STROKE, CURSOR);
        let width = between.len() * LETTER_WIDTH + 2 * GAP;
        let label_left = match x.len().checked_sub(width) {
            Some(spare) => x.start + STROKE + spare / 2,
            None if x.end + flag + width <= PLOT.end => x.end + flag,
            None => x.start - flag - width,
        };
        if !x.is_empty() || panel.window.contains(left) {
            self.block(
                label_left..label_left + width - STROKE,
                y.start..y.start + LINE_HEIGHT,
                PANEL,
            );
            self.text(label_left + GAP, y.start, &between, CURSOR, true);
        }
    }

    fn block(&mut self, x: Range<Dots>, y: Range<Dots>, color: Color) {
        if !x.is_empty() {
            self.shapes.push(Shape::Block { x, y, color });
        }
    }

    /// Text that would leave the picture is cut.
    fn text(&mut self, x: Dots, y: Dots, text: &str, color: Color, bold: bool) {
        let text: String = text.chars().take(WIDTH.saturating_sub(x) / LETTER_WIDTH).collect();
        if !text.is_empty() {
            self.shapes.push(Shape::Text { x, y, text, color, bold });
        }
    }
}
