//! LEDs in any shape, from a table.

use super::{Arrangement, Run};

/// A table of the LED at each place, row by row from the top left, as in WLED's `ledmap.json`.
///
/// ```
/// use steadyled::{Arrangement, Map};
///
/// const X: u16 = Map::GAP;
/// const RING: Map = Map::new(3, &[
///     X, 0, X,
///     3, X, 1,
///     X, 2, X,
/// ]);
/// assert_eq!((RING.index(0, 1), RING.index(1, 1), RING.end()), (Some(3), None, 4));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Map<'a> {
    table: &'a [u16],
    width: usize,
    end: usize,
}

impl<'a> Map<'a> {
    /// A place with no LED.
    pub const GAP: u16 = u16::MAX;

    /// Rows of `width` places. If the last row is short, the rest of it is gaps.
    pub const fn new(width: usize, table: &'a [u16]) -> Self {
        let (mut end, mut rest) = (0, table);
        while let [led, more @ ..] = rest {
            if *led != Self::GAP && *led as usize >= end {
                end = *led as usize + 1;
            }
            rest = more;
        }
        Self { table, width, end }
    }

    /// The table from `x` to the end of row `y`.
    #[inline]
    fn rest_of_row(&self, x: usize, y: usize) -> Option<&'a [u16]> {
        let rows = self.table.get(y.checked_mul(self.width)?..)?;
        rows[..rows.len().min(self.width)].get(x..)
    }
}

impl Arrangement for Map<'_> {
    fn width(&self) -> usize {
        self.width
    }

    fn height(&self) -> usize {
        if self.width == 0 { 0 } else { self.table.len().div_ceil(self.width) }
    }

    fn index(&self, x: usize, y: usize) -> Option<usize> {
        self.rest_of_row(x, y)?.first().filter(|&&led| led != Self::GAP).map(|&led| led.into())
    }

    fn run(&self, x: usize, y: usize) -> Run {
        let row = self.rest_of_row(x, y).unwrap_or_default();
        let step = |pair: &[u16]| pair[1] as isize - pair[0] as isize;
        match *row {
            [] => Run::gap(1),
            [Self::GAP, ..] => Run::gap(row.iter().take_while(|&&led| led == Self::GAP).count()),
            [first] => Run::new(first.into(), 1, 1),
            [first, ..] => {
                let goes_on = |pair: &&[u16]| pair[1] != Self::GAP && step(pair) == step(row);
                Run::new(first.into(), step(row), 1 + row.windows(2).take_while(goes_on).count())
            }
        }
    }

    fn end(&self) -> usize {
        self.end
    }
}
