//! A strip's pixels, reached by `x` and `y`.

use core::fmt;

use crate::{
    color::{Color, Rgbw, Rgbw16},
    error::Error,
    output::Output,
    strip::{Layout, Strip},
};

/// The pixels of a [`Strip`] that a [`Layout`] covers. Like the strip, it sends nothing as you draw.
///
/// ```
/// use steadyled::{BlockingOutput, Error, Layout, Rgb, Strip};
///
/// fn corner(strip: &mut Strip<'_, impl BlockingOutput>) -> Result<(), Error> {
///     let mut panel = strip.view(Layout::matrix(16, 16).serpentine())?;
///     panel.fill(Rgb::BLACK)?;
///     panel.set_pixel(15, 0, Rgb::RED)?;
///     strip.refresh()
/// }
/// ```
pub struct View<'s, 'b, O> {
    pub(super) strip: &'s mut Strip<'b, O>,
    layout: Layout,
}

impl Layout {
    pub(crate) fn check_fits(self, leds: usize) -> Result<(), Error> {
        if self.end() <= leds {
            return Ok(());
        }
        Err(Error::LayoutTooLong {
            width: self.width(),
            height: self.height(),
            first: self.first(),
            leds,
        })
    }
}

impl<'b, O: Output> Strip<'b, O> {
    /// The strip, or a segment of it, as a line or a matrix.
    ///
    /// # Errors
    ///
    /// [`Error::LayoutTooLong`].
    pub fn view(&mut self, layout: Layout) -> Result<View<'_, 'b, O>, Error> {
        layout.check_fits(self.leds())?;
        Ok(View { strip: self, layout })
    }
}

impl<O: Output> View<'_, '_, O> {
    /// The layout, for its width and height.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// Sets one pixel.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideLayout`] or [`Error::NoWhiteChannel`].
    #[inline]
    pub fn set_pixel(&mut self, x: usize, y: usize, color: impl Color) -> Result<(), Error> {
        self.strip.set_pixel(self.index(x, y)?, color)
    }

    /// Reads a pixel back, in 8 bits a channel.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideLayout`].
    #[inline]
    pub fn pixel(&self, x: usize, y: usize) -> Result<Rgbw, Error> {
        self.strip.pixel(self.index(x, y)?)
    }

    /// Reads a pixel back, in 16 bits a channel.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideLayout`].
    #[inline]
    pub fn pixel16(&self, x: usize, y: usize) -> Result<Rgbw16, Error> {
        self.strip.pixel16(self.index(x, y)?)
    }

    /// Sets every pixel of the layout to one colour.
    ///
    /// # Errors
    ///
    /// [`Error::NoWhiteChannel`].
    pub fn fill(&mut self, color: impl Color) -> Result<(), Error> {
        (self.layout.first()..self.layout.end()).try_for_each(|at| self.strip.set_pixel(at, color))
    }

    /// Sets each pixel to `color(x, y)`, row by row from the top left.
    ///
    /// # Errors
    ///
    /// [`Error::NoWhiteChannel`]. The pixels before that one are set.
    #[inline]
    pub fn fill_with<C: Color>(
        &mut self,
        mut color: impl FnMut(usize, usize) -> C,
    ) -> Result<(), Error> {
        // A layout of no width fits any strip, however high it is.
        if self.layout.leds() == 0 {
            return Ok(());
        }
        for y in 0..self.layout.height() {
            for x in 0..self.layout.width() {
                self.set_pixel(x, y, color(x, y))?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn index(&self, x: usize, y: usize) -> Result<usize, Error> {
        let (width, height) = (self.layout.width(), self.layout.height());
        self.layout.index(x, y).ok_or(Error::OutsideLayout { x, y, width, height })
    }
}

impl<O> fmt::Debug for View<'_, '_, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").field("strip", &self.strip).field("layout", &self.layout).finish()
    }
}
