//! Where each LED of a strip stands in a line or a picture.

use super::{Arrangement, Run};
use crate::{config::Lanes, error::Error};

/// Which LED stands at each `x` and `y`. `x` = 0 is on the left, and `y` = 0 at the top.
///
/// [`serpentine`](Self::serpentine), [`reversed`](Self::reversed) and
/// [`starting_at`](Self::starting_at) describe the wiring, and may come in any order. The other
/// calls turn or mirror the picture, one after another.
///
/// ```
/// use steadyled::Layout;
///
/// // 10 11 12
/// // 15 14 13
/// const PANEL: Layout = Layout::matrix(3, 2).serpentine().starting_at(10);
/// assert_eq!(PANEL.index(0, 1), Some(15));
/// assert_eq!(PANEL.index(3, 0), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Layout {
    /// The LEDs in each run of the wiring.
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    pub(crate) first: usize,
    pub(crate) serpentine: bool,
    pub(crate) reversed: bool,
    /// Whether `x` picks the row, and `y` the column.
    pub(crate) transposed: bool,
    pub(crate) flip_columns: bool,
    pub(crate) flip_rows: bool,
}

/// How far to turn a picture, clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Rotation {
    /// Not at all.
    #[default]
    Deg0,
    /// A quarter turn: the picture's top goes to the right.
    Deg90,
    /// A half turn.
    Deg180,
    /// Three quarters: the picture's top goes to the left.
    Deg270,
}

impl Layout {
    /// One row, with the first LED on the left.
    pub const fn line(leds: usize) -> Self {
        Self::matrix(leds, 1)
    }

    /// Rows that each run from left to right, with the first LED at the top left.
    pub const fn matrix(width: usize, height: usize) -> Self {
        Self {
            columns: width,
            rows: height,
            first: 0,
            serpentine: false,
            reversed: false,
            transposed: false,
            flip_columns: false,
            flip_rows: false,
        }
    }

    /// Every second row of the wiring runs backwards.
    #[must_use]
    pub const fn serpentine(self) -> Self {
        Self { serpentine: true, ..self }
    }

    /// The data enters at the other end of the same wiring. A second call undoes the first.
    #[must_use]
    pub const fn reversed(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    /// Makes this a segment, which leaves out the strip's LEDs before `first`.
    #[must_use]
    pub const fn starting_at(self, first: usize) -> Self {
        Self { first, ..self }
    }

    /// Turns the picture clockwise on the LEDs. A quarter turn swaps width and height.
    #[must_use]
    pub const fn rotated(self, rotation: Rotation) -> Self {
        match rotation {
            Rotation::Deg0 => self,
            Rotation::Deg90 => self.mirrored_x().transposed(),
            Rotation::Deg180 => self.mirrored_x().mirrored_y(),
            Rotation::Deg270 => self.mirrored_y().transposed(),
        }
    }

    /// Swaps the picture's left and right.
    #[must_use]
    pub const fn mirrored_x(self) -> Self {
        if self.transposed {
            Self { flip_rows: !self.flip_rows, ..self }
        } else {
            Self { flip_columns: !self.flip_columns, ..self }
        }
    }

    /// Swaps the picture's top and bottom.
    #[must_use]
    pub const fn mirrored_y(self) -> Self {
        self.transposed().mirrored_x().transposed()
    }

    /// Swaps `x` and `y`, and so width and height, for a panel that is wired in columns.
    #[must_use]
    pub const fn transposed(self) -> Self {
        Self { transposed: !self.transposed, ..self }
    }

    /// The width of the picture.
    #[inline]
    pub const fn width(&self) -> usize {
        if self.transposed { self.rows } else { self.columns }
    }

    /// The height of the picture: 1 for a line.
    #[inline]
    pub const fn height(&self) -> usize {
        if self.transposed { self.columns } else { self.rows }
    }

    /// The number of LEDs in the picture, or `usize::MAX` if there are more.
    #[inline]
    pub const fn leds(&self) -> usize {
        self.columns.saturating_mul(self.rows)
    }

    /// The lowest index in the picture.
    #[inline]
    pub const fn first(&self) -> usize {
        self.first
    }

    /// The length that a strip needs for this layout: one more than its highest index.
    #[inline]
    pub const fn end(&self) -> usize {
        self.first.saturating_add(self.leds())
    }

    /// The strip's index of the LED at `x` and `y`. `None` outside the picture, or past `usize::MAX`.
    #[inline]
    pub const fn index(&self, x: usize, y: usize) -> Option<usize> {
        let (column, row) = if self.transposed { (y, x) } else { (x, y) };
        if column >= self.columns || row >= self.rows {
            return None;
        }
        let row = flip(row, self.rows, self.flip_rows);
        let column = flip(column, self.columns, self.runs_backwards(row));
        let Some(start) = flip(row, self.rows, self.reversed).checked_mul(self.columns) else {
            return None;
        };
        let Some(offset) = start.checked_add(column) else { return None };
        self.first.checked_add(offset)
    }

    #[inline]
    const fn runs_backwards(&self, row: usize) -> bool {
        self.flip_columns ^ self.reversed ^ (self.serpentine & (row % 2 == 1))
    }
}

impl Arrangement for Layout {
    #[inline]
    fn width(&self) -> usize {
        self.width()
    }

    #[inline]
    fn height(&self) -> usize {
        self.height()
    }

    #[inline]
    fn index(&self, x: usize, y: usize) -> Option<usize> {
        self.index(x, y)
    }

    fn run(&self, x: usize, y: usize) -> Run {
        let Some(first) = self.index(x, y) else { return Run::gap(1) };
        let (step, backwards) = if !self.transposed {
            (1, self.runs_backwards(flip(y, self.rows, self.flip_rows)))
        } else if self.serpentine && self.columns > 1 {
            // Across a snake, long and short steps take turns.
            return Run::new(first, 1, 1);
        } else {
            (self.columns as isize, self.flip_rows ^ self.reversed)
        };
        Run::new(first, if backwards { step.wrapping_neg() } else { step }, self.width() - x)
    }

    #[inline]
    fn end(&self) -> usize {
        self.end()
    }

    #[inline]
    fn check_fits(&self, leds: usize) -> Result<(), Error> {
        if self.end() <= leds {
            return Ok(());
        }
        let (width, height, first) = (self.width(), self.height(), self.first);
        Err(Error::LayoutTooLong { width, height, first, leds })
    }
}

#[inline]
const fn flip(at: usize, count: usize, flipped: bool) -> usize {
    if flipped { count - 1 - at } else { at }
}

impl Lanes {
    /// The part of the long strip that is this lane, counted from 0, for [`Strip::view`](crate::Strip::view)
    /// or an effect. It is empty for a lane that is not there.
    pub const fn lane(&self, lane: usize) -> Layout {
        let leds = self.range(lane);
        Layout::line(leds.end - leds.start).starting_at(leds.start)
    }
}
