//! The data lines of a bus, and their changes.

use steadyled_wave::Picos;

/// Up to 16 lines, with a bit for each.
#[derive(Clone, Debug)]
pub struct DataLines {
    levels: u16,
    /// When, which lines, and all levels after that.
    changes: Vec<(Picos, u16, u16)>,
}

impl DataLines {
    pub(crate) fn new(levels: u16) -> Self {
        Self { levels, changes: Vec::new() }
    }

    pub(crate) fn set(&mut self, at: Picos, levels: u16) {
        let changed = std::mem::replace(&mut self.levels, levels) ^ levels;
        if changed != 0 {
            self.changes.push((at, changed, levels));
        }
    }

    /// Whether a line is high.
    pub fn level(&self, line: usize) -> bool {
        self.levels >> line & 1 != 0
    }

    /// Hands over each change since the last call as line, time and level, oldest first.
    pub fn take_edges(&mut self, mut sink: impl FnMut(usize, Picos, bool)) {
        for (at, mut changed, levels) in self.changes.drain(..) {
            while changed != 0 {
                let line = changed.trailing_zeros() as usize;
                sink(line, at, levels >> line & 1 != 0);
                changed &= changed - 1;
            }
        }
    }
}
