//! The view as rows of text.

use steadyled_wave::{Picos, Volts};

use super::{
    keys::Keys,
    row::{Ink, Row},
};
use crate::render::scope::{
    time::{Window, rounded},
    trace::{Column, Lane, Trace},
    view::{CURSOR_NAMES, View},
    volts::Plot,
};

/// The columns for the lanes' names.
const GUTTER: usize = 7;
const COLUMNS_A_TICK: usize = 11;
const HEADER_ROWS: usize = 4;
const VOLT_ROWS: usize = 5;
/// The bits of a Braille character's dots, by column and row.
const DOTS: [[u32; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];

/// The name, the voltages, the trace and the lanes.
fn channel_rows(view: &View<'_>) -> usize {
    let has_volts = view.traces.iter().any(|trace| trace.plot.is_some());
    1 + usize::from(has_volts) * VOLT_ROWS + 3 + Lane::OF_LEDS.len()
}

/// Every channel and the readout.
pub fn still(view: &View<'_>, width: usize) -> Vec<Row> {
    let mut rows = Screen::new(view, width).rows(view.traces.len());
    rows.push(Row::new(&view.readout(), Ink::Cursor));
    rows
}

/// Exactly `height` rows: the channels that fit, and the readout and the keys at the foot.
pub fn interactive(view: &View<'_>, keys: &Keys, width: usize, height: usize) -> Vec<Row> {
    let mut foot = vec![Row::new(&view.readout(), Ink::Cursor)];
    foot.extend([Row::new(&keys.message(), Ink::Notice), Row::default()]);
    for (key, action) in keys.legend(view) {
        if foot[foot.len() - 1].len() + key.chars().count() + action.len() >= width {
            foot.push(Row::default());
        }
        if let Some(row) = foot.last_mut() {
            row.put(row.len(), key, Ink::Bold);
            row.put(row.len(), &format!(" {action}  "), Ink::Faint);
        }
    }
    // In a low window the trace matters more than the legend.
    foot.truncate(height.saturating_sub(HEADER_ROWS + channel_rows(view)).max(3).min(height));
    let room = height - foot.len();
    let mut rows =
        Screen::new(view, width).rows(room.saturating_sub(HEADER_ROWS) / channel_rows(view));
    rows.resize(room, Row::default());
    rows.extend(foot);
    rows
}

struct Screen<'a> {
    view: &'a View<'a>,
    /// The columns that show time.
    columns: usize,
}

impl<'a> Screen<'a> {
    fn new(view: &'a View<'a>, width: usize) -> Self {
        // Writing to the last column makes some terminals wrap.
        Self { view, columns: width.saturating_sub(GUTTER + 1).max(1) }
    }

    fn rows(&self, most_channels: usize) -> Vec<Row> {
        let View { title, trigger, window, traces, .. } = self.view;
        let (span, start) = (rounded(window.span, 4), self.view.clock().rounded(window.start, 7));
        let settings = format!("{span} from {start}; trigger on each {trigger}");
        let mut rows = vec![Row::new(title, Ink::Bold), Row::new(&settings, Ink::Faint)];
        rows.extend(self.axis());
        for index in self.view.page(most_channels) {
            let trace = &traces[index];
            let name = match traces.len() {
                1 => trace.name(),
                count => {
                    let mark = if index == self.view.selected { '>' } else { ' ' };
                    format!("{mark} {}/{count} {}", index + 1, trace.name())
                }
            };
            rows.push(Row::new(&name, Ink::Bold));
            rows.extend(trace.plot.iter().flat_map(|plot| self.volts(plot)));
            rows.extend(self.trace(trace));
            rows.extend(trace.lanes().iter().map(|&lane| self.lane(trace, lane)));
        }
        rows
    }

    fn x(&self, at: Picos) -> usize {
        GUTTER + self.view.window.column(at, self.columns)
    }

    fn axis(&self) -> [Row; 2] {
        let (mut labels, mut ruler) = (Row::default(), Row::default());
        ruler.put(GUTTER, &"\u{2500}".repeat(self.columns), Ink::Faint);
        for (at, label) in self.view.window.ticks(self.columns / COLUMNS_A_TICK, self.view.clock())
        {
            let x = self.x(at);
            ruler.put(x, "\u{2534}", Ink::Faint);
            if x > labels.len() && x + label.len() <= GUTTER + self.columns {
                labels.put(x, &label, Ink::Faint);
            }
        }
        let Some(cursors) = self.view.cursors else { return [labels, ruler] };
        let mut taken = None;
        for (at, name) in cursors.into_iter().zip(CURSOR_NAMES) {
            if self.view.window.contains(at) {
                // Two cursors in one column stand side by side.
                let x = self.x(at) + usize::from(taken == Some(self.x(at)));
                ruler.put(x, name, Ink::Cursor);
                taken = Some(x);
            }
        }
        [labels, ruler]
    }

    /// The voltages in Braille dots, over a dashed line for the threshold.
    fn volts(&self, plot: &Plot<'_>) -> [Row; VOLT_ROWS] {
        let mut rows: [Row; VOLT_ROWS] = Default::default();
        for level in plot.levels_mv().into_iter().chain(plot.threshold_mv()) {
            let row = &mut rows[plot.row(level, VOLT_ROWS)];
            *row = Row::new(&format!("{:.GUTTER$}", Volts(level)), Ink::Faint);
            if Some(level) == plot.threshold_mv() {
                row.put(GUTTER, &"\u{2504}".repeat(self.columns), Ink::Faint);
            }
        }
        let columns = plot.columns(self.view.window, 2 * self.columns, 4 * VOLT_ROWS);
        for (x, halves) in (GUTTER..).zip(columns.chunks(2)) {
            let mut cells = [0; VOLT_ROWS];
            for (dots, lit) in DOTS.iter().zip(halves) {
                lit.clone().into_iter().flatten().for_each(|y| cells[y / 4] |= dots[y % 4]);
            }
            for (row, cell) in rows.iter_mut().zip(cells).filter(|&(_, cell)| cell != 0) {
                row.put(x, &String::from_iter(char::from_u32(0x2800 + cell)), Ink::Trace);
            }
        }
        rows
    }

    fn trace(&self, trace: &Trace<'_>) -> [Row; 3] {
        let window = self.view.window;
        let mut rows = ["high", "", "low"].map(|name| Row::new(name, Ink::Faint));
        let cursors = self.view.cursors.iter().flatten().filter(|&&at| window.contains(at));
        let cursors: Vec<usize> = cursors.map(|&at| self.x(at)).collect();
        for (x, column) in (GUTTER..).zip(trace.columns(window, self.columns)) {
            let pieces = match column {
                Column::Low => ["", "", "─"],
                Column::High => ["─", "", ""],
                Column::Rise => ["┌", "│", "┘"],
                Column::Fall => ["┐", "│", "└"],
                Column::Busy => ["▒"; 3],
                Column::Blank => [""; 3],
            };
            for (row, piece) in rows.iter_mut().zip(pieces) {
                match cursors.contains(&x) {
                    true if piece.is_empty() => row.put(x, "┊", Ink::Cursor),
                    true => row.put(x, piece, Ink::Cursor),
                    false => row.put(x, piece, Ink::Trace),
                }
            }
        }
        for (time, _) in trace.pulses(window, 100 * self.columns) {
            let (inside, label) = (self.x(time.start) + 1, rounded(time.end - time.start, 3));
            if let Some(spare) = self.x(time.end).checked_sub(inside + label.len()) {
                let x = inside + spare / 2;
                if (x..x + label.len()).all(|x| rows[1].is_blank(x)) {
                    rows[1].put(x, &label, Ink::Faint);
                }
            }
        }
        rows
    }

    fn lane(&self, trace: &Trace<'_>, lane: Lane) -> Row {
        let mut row = Row::new(lane.name(), Ink::Faint);
        // A colour needs no room for a label.
        let most = if lane == Lane::Pixels { 4 * self.columns } else { self.columns / 2 };
        for mark in trace.marks(lane, self.view.window, most) {
            let x = self.x(mark.time.start);
            let room = self.x(mark.time.end).saturating_sub(x + 1);
            if lane == Lane::Bits {
                // Bits that share a column would read as other data.
                if room > 0 {
                    row.put(x + room.div_ceil(2), mark.label(room), Ink::Plain);
                }
                continue;
            }
            let bright = mark.is_bright();
            let ink = mark.color.map_or(Ink::Plain, |color| Ink::Pixel { color, bright });
            let begins = self.view.window.contains(mark.time.start);
            let border = if begins { '\u{258f}' } else { ' ' };
            // Marks of one length get one kind of label, wherever the columns fall.
            let length = Window { start: mark.time.start, ..self.view.window };
            let least_room = length.column(mark.time.end, self.columns).saturating_sub(1);
            row.put(x, &format!("{border}{:^room$}", mark.label(room.min(least_room))), ink);
        }
        row
    }
}
