//! Where an effect's colours go.

use core::fmt;

use crate::{
    color::Color,
    error::Error,
    strip::{Coat, Surface},
};

/// The LEDs that an [`Effect`](super::Effect) paints: at least one place. A line has a height of 1.
pub struct Canvas<'a> {
    surface: Surface<'a>,
    coat: Coat<'a>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(surface: Surface<'a>, coat: Coat<'a>) -> Self {
        Self { surface, coat }
    }

    /// The number of columns.
    #[inline]
    pub fn width(&self) -> usize {
        self.coat.width
    }

    /// The number of rows.
    #[inline]
    pub fn height(&self) -> usize {
        self.coat.height
    }

    /// Sets each LED to `color(x, y)`, row by row from the top left.
    ///
    /// # Errors
    ///
    /// [`Error::NoWhiteChannel`]. The LEDs before that one are set.
    #[inline]
    pub fn paint<C: Color>(mut self, color: impl FnMut(usize, usize) -> C) -> Result<(), Error> {
        self.surface.paint(&self.coat, color)
    }

    pub(super) fn with_column_as_line(self) -> Self {
        Self { coat: self.coat.with_column_as_line(), ..self }
    }

    pub(super) fn opacity(&self) -> u32 {
        self.coat.opacity
    }

    /// The same LEDs, for one of several coats.
    pub(super) fn coat(&mut self, opacity: u32) -> Canvas<'_> {
        let mut coat = self.coat;
        coat.opacity = opacity;
        Canvas { surface: self.surface.reborrow(), coat }
    }
}

impl fmt::Debug for Canvas<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut canvas = f.debug_struct("Canvas");
        canvas.field("width", &self.width()).field("height", &self.height()).finish_non_exhaustive()
    }
}
