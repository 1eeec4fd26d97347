//! What the scope looks at, apart from any terminal or picture.

use std::ops::Range;

use anyhow::{Context, Error, Result, anyhow};
use steadyled_wave::{MICROSECOND, NANOSECOND, Picos};

use super::{
    time::{Clock, Window, rounded},
    trace::Trace,
    trigger::Trigger,
};
use crate::shared::{terminal::harmless, wording::counted};

pub const SHORTEST_SPAN: Picos = 10 * NANOSECOND;
pub const CURSOR_NAMES: [&str; 2] = ["A", "B"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Back,
    Forward,
}

pub struct View<'a> {
    pub title: String,
    pub traces: &'a [Trace<'a>],
    /// The channel that the trigger and the cursors work on.
    pub selected: usize,
    pub trigger: Trigger,
    pub window: Window,
    /// Each on an edge. A line without a pulse has none.
    pub cursors: Option<[Picos; 2]>,
    /// The cursor that moves.
    pub active: usize,
}

impl<'a> View<'a> {
    /// The whole recording, with the first channel that has a pulse selected. There must be a
    /// channel.
    pub fn new(title: &str, traces: &'a [Trace<'a>]) -> Self {
        let mut view = Self {
            title: harmless(title),
            traces,
            selected: traces.iter().position(|trace| trace.line.edges().len() > 1).unwrap_or(0),
            trigger: Trigger::First,
            window: Window { start: 0, span: SHORTEST_SPAN },
            cursors: None,
            active: 1,
        };
        view.window = view.whole();
        view
    }

    pub fn trace(&self) -> &'a Trace<'a> {
        &self.traces[self.selected]
    }

    pub fn clock(&self) -> Clock {
        Clock(self.trace().line.after_trigger())
    }

    pub fn whole(&self) -> Window {
        let end = self.traces.iter().map(|trace| trace.line.end()).max().unwrap_or(0);
        Window { start: 0, span: end.saturating_add(1).max(MICROSECOND) }
    }

    /// The page of at most `most` channels that holds the selected one.
    pub fn page(&self, most: usize) -> Range<usize> {
        let first = self.selected - self.selected % most.max(1);
        first..self.traces.len().min(first + most.max(1))
    }

    /// Sets the trigger, and goes to its first pulse from `from` on.
    pub fn set_trigger(&mut self, trigger: Trigger, from: Picos) -> Result<()> {
        let trace = self.trace();
        let mut edges = trace.edges_before(from)..trace.line.edges().len();
        let edge = edges.find(|&edge| trigger.fires(trace, edge)).ok_or_else(|| {
            let from = if from == 0 {
                String::new()
            } else {
                format!(" from {} on", self.clock().instant(from))
            };
            anyhow!("{} has no {trigger}{from}", trace.name())
        })?;
        self.trigger = trigger;
        self.go_to_pulse(edge);
        Ok(())
    }

    /// Goes to the next or the previous pulse that suits the trigger.
    pub fn step_trigger(&mut self, direction: Direction) -> Result<()> {
        let (trace, here) = (self.trace(), self.here());
        let fires = |edge: &usize| self.trigger.fires(trace, *edge);
        let edge = match direction {
            Direction::Back => (0..trace.edges_before(here)).rfind(fires),
            Direction::Forward => {
                (trace.edges_before(here.saturating_add(1))..trace.line.edges().len()).find(fires)
            }
        };
        self.go_to_pulse(edge.ok_or_else(|| no_more(direction, &self.trigger.to_string()))?);
        Ok(())
    }

    pub fn step_frame(&mut self, direction: Direction) -> Result<()> {
        let (frames, here) = (self.trace().frames(), self.here());
        let frame = match direction {
            Direction::Back => frames.iter().rposition(|frame| frame.start < here),
            Direction::Forward => frames.iter().position(|frame| frame.start > here),
        };
        let start = self.pixel_start(frame.ok_or_else(|| no_more(direction, "frame"))?, 0)?;
        self.go_to_pulse(self.trace().edges_before(start));
        Ok(())
    }

    pub fn pixel_start(&self, frame: usize, pixel: usize) -> Result<Picos> {
        let trace = self.trace();
        let found = trace.frames().get(frame).ok_or_else(|| {
            let frames = counted(trace.frames().len(), "frame");
            anyhow!("there is no frame {frame}: {} has {frames}, counted from 0", trace.name())
        })?;
        let edge = trace.pixel_edge(found, pixel);
        Ok(trace.line.edges()
            [edge.with_context(|| format!("frame {frame} ends before pixel {pixel}"))?])
    }

    /// Zooms to about `periods` pulses like those at the cursors, or to their infrared code.
    pub fn fit(&mut self, periods: Picos) {
        let Some([a, b]) = self.cursors else { return };
        let edges = &self.trace().line.edges()[self.trace().edges_before(a)..];
        let mut nearby: Vec<Picos> = edges.windows(3).take(15).map(|e| e[2] - e[0]).collect();
        nearby.sort_unstable();
        let period = nearby.get(nearby.len().saturating_sub(1) / 2).copied();
        // One slow pulse is not followed by dozens, and the cursors should both be in sight.
        let most = edges[edges.len() - 1].saturating_sub(a).saturating_mul(2);
        let span = period.map_or(most, |period| period.saturating_mul(periods).min(most));
        let span = self.trace().code_at(a).map_or(span, |code| (code.end - a) / 7 * 8);
        self.set_span(span.max(a.abs_diff(b).saturating_mul(2)).min(self.whole().span));
    }

    /// Sets the span, with the first cursor near the left.
    pub fn set_span(&mut self, span: Picos) {
        self.window.span = span.max(SHORTEST_SPAN);
        self.show(self.cursors.map_or(0, |[a, b]| a.min(b)));
    }

    /// Halves or doubles the span, about the active cursor if that is in sight.
    pub fn zoom(&mut self, closer: bool) {
        let old = self.window;
        let span = if closer { old.span / 2 } else { old.span.saturating_mul(2) };
        let span = span.clamp(SHORTEST_SPAN, self.whole().span);
        let cursor = self.cursors.map(|cursors| cursors[self.active]);
        let pivot = cursor.filter(|&at| old.contains(at)).unwrap_or(old.time(1, 2));
        let before = u128::from(pivot - old.start) * u128::from(span) / u128::from(old.span);
        let start = pivot.saturating_sub(before as Picos).min(self.whole().span - span);
        self.window = Window { start, span };
    }

    /// Moves by eighths of the span.
    pub fn pan(&mut self, direction: Direction, eighths: Picos) {
        let Window { start, span } = self.window;
        let last = self.whole().span.saturating_sub(span / 2).max(start);
        self.window.start = match direction {
            Direction::Back => start.saturating_sub(span / 8 * eighths),
            Direction::Forward => start.saturating_add(span / 8 * eighths).min(last),
        };
    }

    /// Puts the cursors on the edges nearest to these times.
    pub fn set_cursors(&mut self, times: [Picos; 2]) {
        let [a, b] = times.map(|at| self.trace().nearest_edge(at));
        self.cursors = a.zip(b).map(Into::into);
    }

    /// Moves the active cursor, or both, by one edge. The window follows.
    pub fn step_cursor(&mut self, direction: Direction, both: bool) -> Result<()> {
        let trace = self.trace();
        let mut cursors = self.cursors.ok_or_else(|| no_more(direction, "edge"))?;
        for (_, at) in cursors.iter_mut().enumerate().filter(|(n, _)| both || *n == self.active) {
            let edge = match direction {
                Direction::Back => trace.edges_before(*at).checked_sub(1),
                Direction::Forward => Some(trace.edges_before(at.saturating_add(1))),
            };
            let edge = edge.and_then(|edge| trace.line.edges().get(edge));
            *at = *edge.ok_or_else(|| no_more(direction, "edge"))?;
        }
        self.cursors = Some(cursors);
        if !self.window.contains(cursors[self.active]) {
            self.window.start = cursors[self.active].saturating_sub(self.window.span / 2);
        }
        Ok(())
    }

    /// Brings the active cursor to the edge nearest to the middle of the window.
    pub fn fetch_cursor(&mut self) {
        let Some(edge) = self.trace().nearest_edge(self.window.time(1, 2)) else { return };
        self.cursors.get_or_insert([edge; 2])[self.active] = edge;
    }

    /// Selects the next channel. The cursors stay, so that they can measure between channels.
    pub fn next_channel(&mut self) {
        self.selected = (self.selected + 1) % self.traces.len();
    }

    /// The time between the cursors, with the level if they hold one pulse: `1.25 us high`.
    pub fn measurement(&self) -> Option<String> {
        let [a, b] = self.cursors?;
        let (trace, pulse) = (self.trace(), [a.min(b), a.max(b)]);
        let edge = trace.edges_before(pulse[0]);
        let level = match trace.line.edges()[edge..].starts_with(&pulse) {
            true if trace.high_after(edge) => " high",
            true => " low",
            false => "",
        };
        Some(rounded(a.abs_diff(b), 6) + level)
    }

    /// Where the cursors are, what lies between them, and how sure that is.
    pub fn readout(&self) -> String {
        let Some(([a, b], between)) = self.cursors.zip(self.measurement()) else {
            return format!("{} has no pulse", self.trace().name());
        };
        let doubt = match self.trace().line.sample_period() {
            0 => String::new(),
            period => format!(" (\u{b1}{})", rounded(period, 3)),
        };
        format!(
            "A to B: {between}{doubt}   A at {}   B at {}",
            self.clock().instant(a),
            self.clock().instant(b)
        )
    }

    /// Where searches start: at cursor A, unless the window has left it behind.
    fn here(&self) -> Picos {
        let cursor = self.cursors.map(|[a, _]| a);
        cursor.filter(|&at| self.window.contains(at)).unwrap_or(self.window.start)
    }

    fn go_to_pulse(&mut self, edge: usize) {
        let edges = self.trace().line.edges();
        self.cursors = Some([edges[edge], edges[edge + 1]]);
        self.show(edges[edge]);
    }

    fn show(&mut self, at: Picos) {
        let last = self.whole().span.saturating_sub(self.window.span);
        self.window.start = at.saturating_sub(self.window.span / 16).min(last);
    }
}

fn no_more(direction: Direction, what: &str) -> Error {
    anyhow!("no {} {what}", if direction == Direction::Back { "earlier" } else { "later" })
}
