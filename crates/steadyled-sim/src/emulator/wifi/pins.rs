//! The pins' edges across restarts, handed out in pieces of whole frames.

use steadyled_wave::{Picos, Waveform};

/// A line that never rests is cut at this many edges, which are 32 MiB.
const MOST_EDGES: usize = 1 << 22;

/// The edges that have not been taken.
#[derive(Default)]
pub(super) struct Pins(Vec<Waveform>);

impl Pins {
    /// Adds the next edges of a chip that started at time `start`.
    pub fn append(&mut self, start: Picos, piece: &Waveform) {
        let known = self.0.iter().position(|line| line.name() == piece.name());
        let index = known.unwrap_or_else(|| {
            self.0.push(Waveform::new(piece.name(), false));
            self.0.len() - 1
        });
        let line = &mut self.0[index];
        line.set_level(start, piece.starts_high());
        toggle_at(line, piece.edges().iter().map(|at| start + at));
    }

    /// The chip lets go of every pin.
    pub fn release(&mut self, at: Picos) {
        self.0.iter_mut().for_each(|line| line.set_level(at, false));
    }

    /// Each pin's edges before its last pause of `rest` or more.
    pub fn take(&mut self, now: Picos, rest: Picos) -> Vec<Waveform> {
        self.0.iter_mut().filter_map(|line| split(line, now, rest)).collect()
    }
}

fn split(line: &mut Waveform, now: Picos, rest: Picos) -> Option<Waveform> {
    let edges = line.edges();
    let next = |index: usize| edges.get(index + 1).copied().unwrap_or(now);
    let last = (0..edges.len()).rfind(|&index| {
        edges.len() >= MOST_EDGES || next(index).saturating_sub(edges[index]) >= rest
    })?;
    let mut piece = Waveform::new(line.name(), line.starts_high());
    toggle_at(&mut piece, edges[..=last].iter().copied());
    piece.extend_to(next(last));
    let mut remainder = Waveform::new(line.name(), piece.ends_high());
    toggle_at(&mut remainder, edges[last + 1..].iter().copied());
    *line = remainder;
    Some(piece)
}

fn toggle_at(line: &mut Waveform, times: impl Iterator<Item = Picos>) {
    times.for_each(|at| line.set_level(at, !line.ends_high()));
}
