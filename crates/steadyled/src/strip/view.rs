//! A strip's pixels, reached by `x` and `y`.

use core::{fmt, marker::PhantomData};

use crate::{
    color::{Color, Rgbw, Rgbw16},
    config::Format,
    error::Error,
    output::Output,
    strip::{Arrangement, Coat, Layout, Strip, Surface},
};

/// The pixels of a [`Strip`] or a [`Wall`](crate::Wall) that an [`Arrangement`] covers. Like the
/// strip, it sends nothing as you draw. A gap takes any colour, and reads as black.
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
pub struct View<'s, 'b, O, A = Layout> {
    surface: Surface<'s>,
    arrangement: A,
    strip: PhantomData<&'s mut Strip<'b, O>>,
}

impl<'b, O: Output> Strip<'b, O> {
    /// The strip, or a part of it, as a line, a matrix or any other shape.
    ///
    /// # Errors
    ///
    /// If the strip is too short: [`Error::LayoutTooLong`] for a [`Layout`], and otherwise
    /// [`Error::IndexOutOfRange`].
    pub fn view<A: Arrangement>(&mut self, arrangement: A) -> Result<View<'_, 'b, O, A>, Error> {
        View::new(self.surface(), arrangement)
    }

    pub(crate) fn surface(&mut self) -> Surface<'_> {
        let format = self.format();
        Surface::new(self.as_bytes_mut(), format)
    }
}

impl<O: Output> View<'_, '_, O> {
    /// The layout, for its width and height.
    pub fn layout(&self) -> Layout {
        self.arrangement
    }
}

impl<'s, O, A: Arrangement> View<'s, '_, O, A> {
    pub(super) fn new(surface: Surface<'s>, arrangement: A) -> Result<Self, Error> {
        arrangement.check_fits(surface.leds())?;
        Ok(Self { surface, arrangement, strip: PhantomData })
    }

    /// The number of columns.
    #[inline]
    pub fn width(&self) -> usize {
        self.arrangement.width()
    }

    /// The number of rows.
    #[inline]
    pub fn height(&self) -> usize {
        self.arrangement.height()
    }

    /// Sets one pixel.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideLayout`] or [`Error::NoWhiteChannel`].
    #[inline]
    pub fn set_pixel(&mut self, x: usize, y: usize, color: impl Color) -> Result<(), Error> {
        self.change(x, y, |pixel, format| format.store(pixel, color))
    }

    /// Reads a pixel back, in 8 bits a channel.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideLayout`].
    #[inline]
    pub fn pixel(&self, x: usize, y: usize) -> Result<Rgbw, Error> {
        self.pixel16(x, y).map(Color::to_rgbw)
    }

    /// Reads a pixel back, in 16 bits a channel.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideLayout`].
    #[inline]
    pub fn pixel16(&self, x: usize, y: usize) -> Result<Rgbw16, Error> {
        self.check_inside(x, y)?;
        Ok(self.bytes(x, y).map(|(pixel, format)| format.load(pixel)).unwrap_or_default())
    }

    /// Sets every pixel to one colour.
    ///
    /// # Errors
    ///
    /// [`Error::NoWhiteChannel`].
    pub fn fill(&mut self, color: impl Color) -> Result<(), Error> {
        self.fill_with(|_, _| color)
    }

    /// Sets each pixel to `color(x, y)`, row by row from the top left.
    ///
    /// # Errors
    ///
    /// [`Error::NoWhiteChannel`]. The pixels before that one are set.
    #[inline]
    pub fn fill_with<C: Color>(
        &mut self,
        color: impl FnMut(usize, usize) -> C,
    ) -> Result<(), Error> {
        self.surface.paint(&Coat::new(&self.arrangement), color)
    }

    /// The bytes at a place inside the picture, or `None` for a gap.
    #[inline]
    pub(super) fn bytes(&self, x: usize, y: usize) -> Option<(&[u8], Format)> {
        self.surface.bytes(self.arrangement.index(x, y)?)
    }

    /// Calls `change` with the bytes of each LED that shows this pixel.
    #[inline]
    pub(super) fn change(
        &mut self,
        x: usize,
        y: usize,
        mut change: impl FnMut(&mut [u8], Format) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.check_inside(x, y)?;
        for copy in 0..self.arrangement.copies() {
            let led = self.arrangement.copy_index(x, y, copy);
            if let Some((pixel, format)) = led.and_then(|led| self.surface.bytes_mut(led)) {
                change(pixel, format)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn check_inside(&self, x: usize, y: usize) -> Result<(), Error> {
        let (width, height) = (self.width(), self.height());
        if x < width && y < height {
            Ok(())
        } else {
            Err(Error::OutsideLayout { x, y, width, height })
        }
    }
}

impl<O, A: Arrangement> fmt::Debug for View<'_, '_, O, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut view = f.debug_struct("View");
        view.field("width", &self.width()).field("height", &self.height()).finish_non_exhaustive()
    }
}
