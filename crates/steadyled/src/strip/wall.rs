//! One picture across several strips.

use core::{fmt, marker::PhantomData};

use super::{
    Arrangement, Strip, View,
    surface::{Part, Surface},
};
use crate::{
    error::Error,
    output::{Output, Sealed},
};

/// A [`Strip`] with any output, as a part of a [`Wall`].
pub trait WallStrip: Sealed {
    #[doc(hidden)]
    fn part(&mut self) -> Part;
}

impl<O> Sealed for Strip<'_, O> {}

impl<O: Output> WallStrip for Strip<'_, O> {
    fn part(&mut self) -> Part {
        let format = self.format();
        Part::new(self.as_bytes_mut(), format)
    }
}

/// Several strips, borrowed to be drawn on as one long strip: each one's LEDs follow the last one's.
///
/// They may differ in output, model and order. Make it for each frame, and then refresh the strips.
///
/// ```
/// use steadyled::{BlockingOutput, Error, Layout, Rgb, Strip, Wall};
///
/// fn show(
///     top: &mut Strip<'_, impl BlockingOutput>,
///     bottom: &mut Strip<'_, impl BlockingOutput>,
/// ) -> Result<(), Error> {
///     let mut wall = Wall::new([top, bottom]);
///     wall.view(Layout::matrix(16, 32).serpentine())?.set_pixel(3, 20, Rgb::RED)?;
///     top.refresh()?;
///     bottom.refresh()
/// }
/// ```
pub struct Wall<'a, const STRIPS: usize> {
    parts: [Part; STRIPS],
    borrow: PhantomData<&'a mut [u8]>,
}

impl<'a, const STRIPS: usize> Wall<'a, STRIPS> {
    /// Joins the strips in this order.
    pub fn new(strips: [&'a mut dyn WallStrip; STRIPS]) -> Self {
        Self { parts: strips.map(WallStrip::part), borrow: PhantomData }
    }

    /// The number of LEDs in all strips.
    pub fn leds(&self) -> usize {
        self.parts.iter().map(Part::leds).sum()
    }

    /// As [`Strip::view`].
    ///
    /// # Errors
    ///
    /// As [`Strip::view`].
    pub fn view<A: Arrangement>(&mut self, arrangement: A) -> Result<View<'_, '_, (), A>, Error> {
        View::new(self.surface(), arrangement)
    }

    pub(crate) fn surface(&mut self) -> Surface<'_> {
        // SAFETY: the wall borrows each strip exclusively, and no output reads its pixels after
        // `as_bytes_mut`.
        unsafe { Surface::joining(&self.parts) }
    }
}

impl<const STRIPS: usize> fmt::Debug for Wall<'_, STRIPS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Wall").field("leds", &self.leds()).finish_non_exhaustive()
    }
}
