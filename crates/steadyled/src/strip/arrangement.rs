//! What drawing needs to know about where LEDs stand.

use crate::error::Error;

/// A picture's size, and the LED at each `x` and `y`, counted from the top left.
///
/// [`Layout`](crate::Layout), [`Tiles`](crate::Tiles) and [`Map`](crate::Map) are arrangements, and
/// you can write your own. A cross-fade is exact only if no LED stands in two places.
///
/// ```
/// use steadyled::{Arrangement, Run};
///
/// /// Every third LED of a strip.
/// struct Sparse(usize);
///
/// impl Arrangement for Sparse {
///     fn width(&self) -> usize { self.0 }
///     fn height(&self) -> usize { 1 }
///     fn index(&self, x: usize, _y: usize) -> Option<usize> { Some(3 * x) }
///     // This is optional, and makes drawing faster.
///     fn run(&self, x: usize, _y: usize) -> Run { Run::new(3 * x, 3, self.0 - x) }
/// }
///
/// assert_eq!(Sparse(10).end(), 28);
/// ```
pub trait Arrangement: Sync {
    /// The width of the picture.
    fn width(&self) -> usize;

    /// The height of the picture: 1 for a line.
    fn height(&self) -> usize;

    /// The strip's index of the LED at `x` and `y`, or `None` for a gap. Drawing asks only about
    /// places inside the picture.
    fn index(&self, x: usize, y: usize) -> Option<usize>;

    /// The pixels from `x` and `y` to the right whose LEDs are evenly spaced. Each run is drawn in
    /// one tight loop, and cut at the end of the row. By default it is one pixel.
    fn run(&self, x: usize, y: usize) -> Run {
        self.index(x, y).map_or(Run::gap(1), |led| Run::new(led, 1, 1))
    }

    /// The most LEDs that show one pixel, for groups and mirror images. With more than 1, drawing
    /// uses [`copy_index`](Self::copy_index) in place of `run`.
    fn copies(&self) -> usize {
        1
    }

    /// One of the LEDs that show the pixel at `x` and `y`. Copy 0 is [`index`](Self::index).
    fn copy_index(&self, x: usize, y: usize, copy: usize) -> Option<usize> {
        self.index(x, y).filter(|_| copy == 0)
    }

    /// The length that a strip needs: one more than the highest index. It is asked once a frame,
    /// and by default looks at every pixel.
    fn end(&self) -> usize {
        let mut highest = None;
        for y in 0..if self.width() == 0 { 0 } else { self.height() } {
            for x in 0..self.width() {
                let copies = (0..self.copies()).map(|copy| self.copy_index(x, y, copy));
                highest = copies.fold(highest, Option::max);
            }
        }
        highest.map_or(0, |led| led.saturating_add(1))
    }

    #[doc(hidden)]
    fn check_fits(&self, leds: usize) -> Result<(), Error> {
        let end = self.end();
        if end <= leds { Ok(()) } else { Err(Error::IndexOutOfRange { index: end - 1, leds }) }
    }
}

impl<A: Arrangement + ?Sized> Arrangement for &A {
    fn width(&self) -> usize {
        A::width(self)
    }

    fn height(&self) -> usize {
        A::height(self)
    }

    fn index(&self, x: usize, y: usize) -> Option<usize> {
        A::index(self, x, y)
    }

    fn run(&self, x: usize, y: usize) -> Run {
        A::run(self, x, y)
    }

    fn copies(&self) -> usize {
        A::copies(self)
    }

    fn copy_index(&self, x: usize, y: usize, copy: usize) -> Option<usize> {
        A::copy_index(self, x, y, copy)
    }

    fn end(&self) -> usize {
        A::end(self)
    }

    fn check_fits(&self, leds: usize) -> Result<(), Error> {
        A::check_fits(self, leds)
    }
}

/// Pixels side by side in a row, whose LEDs are evenly spaced along the strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Run {
    /// The LED of the leftmost pixel, or `None` if all are gaps.
    pub first: Option<usize>,
    /// What the index grows by from each pixel to the next.
    pub step: isize,
    /// How many pixels there are. 0 counts as 1.
    pub pixels: usize,
}

impl Run {
    /// `pixels` pixels on the LEDs `first`, `first + step`, and so on.
    pub const fn new(first: usize, step: isize, pixels: usize) -> Self {
        Self { first: Some(first), step, pixels }
    }

    /// `pixels` pixels that have no LED.
    pub const fn gap(pixels: usize) -> Self {
        Self { first: None, step: 0, pixels }
    }
}
