//! Panels of one size, wired one after another, as one picture.

use super::{Arrangement, Layout, Rotation, Run};

/// A grid of panels that shows one picture. It needs no table, and can be chosen at run time.
///
/// One [`Layout`] gives a panel's wiring, and another the order of the panels along the wire.
///
/// ```
/// use steadyled::{Arrangement, Layout, Tiles};
///
/// // Panels 0 1
/// //        3 2
/// const WALL: Tiles =
///     Tiles::new(Layout::matrix(8, 8).serpentine(), Layout::matrix(2, 2).serpentine());
/// assert_eq!((WALL.width(), WALL.index(0, 8)), (16, Some(192)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Tiles<'a> {
    panel: Layout,
    /// Each panel's wiring, if they differ.
    panels: &'a [Layout],
    grid: Layout,
    first: usize,
    turns_odd_rows: bool,
}

impl<'a> Tiles<'a> {
    /// Panels that are all wired as `panel`, in the places of the LEDs of `grid`. If `panel` does
    /// not start at 0, that many LEDs before each panel are left out.
    pub const fn new(panel: Layout, grid: Layout) -> Self {
        Self { panel, panels: &[], grid, first: 0, turns_odd_rows: false }
    }

    /// Panels that each have their own wiring, in their order along the wire. A short list repeats.
    /// `None` if it is empty, or if they differ in width, height or first LED.
    pub const fn of_panels(panels: &'a [Layout], grid: Layout) -> Option<Self> {
        let [panel, rest @ ..] = panels else { return None };
        let mut rest = rest;
        while let [other, more @ ..] = rest {
            let same_size = other.width() == panel.width() && other.height() == panel.height();
            if !same_size || other.first() != panel.first() {
                return None;
            }
            rest = more;
        }
        Some(Self { panels, ..Self::new(*panel, grid) })
    }

    /// The panels of every second row hang upside down, as they often do to keep the wires short.
    #[must_use]
    pub const fn odd_rows_turned(self) -> Self {
        Self { turns_odd_rows: true, ..self }
    }

    /// Leaves out the strip's LEDs before `first`.
    #[must_use]
    pub const fn starting_at(self, first: usize) -> Self {
        Self { first, ..self }
    }

    /// The panel that holds `x` and `y`, at its place in the strip, and where they are on it.
    #[inline]
    fn locate(&self, x: usize, y: usize) -> Option<(Layout, usize, usize)> {
        let (width, height) = (self.panel.width(), self.panel.height());
        let (column, row) = (x.checked_div(width)?, y.checked_div(height)?);
        let number = self.grid.index(column, row)?;
        let own = (number - self.grid.first()).checked_rem(self.panels.len());
        let mut panel = own.map_or(self.panel, |at| self.panels[at]);
        if self.turns_odd_rows && row % 2 == 1 {
            panel = panel.rotated(Rotation::Deg180);
        }
        let start = number.checked_mul(panel.end())?.checked_add(self.first)?;
        let panel = panel.starting_at(start.checked_add(panel.first())?);
        Some((panel, x - column * width, y - row * height))
    }
}

impl Arrangement for Tiles<'_> {
    fn width(&self) -> usize {
        self.panel.width().saturating_mul(self.grid.width())
    }

    fn height(&self) -> usize {
        self.panel.height().saturating_mul(self.grid.height())
    }

    fn index(&self, x: usize, y: usize) -> Option<usize> {
        self.locate(x, y).and_then(|(panel, x, y)| panel.index(x, y))
    }

    fn run(&self, x: usize, y: usize) -> Run {
        self.locate(x, y).map_or(Run::gap(1), |(panel, x, y)| panel.run(x, y))
    }

    fn end(&self) -> usize {
        self.panel.end().saturating_mul(self.grid.end()).saturating_add(self.first)
    }
}
