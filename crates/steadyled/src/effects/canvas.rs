//! Where an effect's colours go.

use core::fmt;

use crate::{
    color::{Color, Rgb, Rgbw, Rgbw16, mix, mix16},
    config::Format,
    error::Error,
    math::level::ONE,
    strip::Layout,
};

/// The LEDs that an [`Effect`](super::Effect) paints: at least one. A line has a height of 1.
pub struct Canvas<'a> {
    pixels: &'a mut [u8],
    format: Format,
    layout: Layout,
    /// Whether the layout is one column, shown to the effect as a line that begins at its foot.
    upright: bool,
    /// How much of the new colour replaces the old, out of [`ONE`].
    opacity: u32,
}

/// The quick way to a row of three-byte pixels that follow one another, in either direction.
#[derive(Clone, Copy)]
struct Run {
    first: usize,
    step: isize,
}

impl Run {
    /// Leads to no pixel, for any other row.
    const NOWHERE: Self = Self { first: usize::MAX, step: 0 };

    #[inline]
    fn at(self, x: usize) -> usize {
        self.first.wrapping_add_signed(self.step * x as isize)
    }
}

impl<'a> Canvas<'a> {
    pub(super) fn new(pixels: &'a mut [u8], format: Format, layout: Layout) -> Result<Self, Error> {
        layout.check_fits(pixels.len() / format.pixel_bytes())?;
        Ok(Self { pixels, format, layout, upright: false, opacity: ONE })
    }

    /// The number of columns.
    #[inline]
    pub fn width(&self) -> usize {
        if self.upright { self.layout.height() } else { self.layout.width() }
    }

    /// The number of rows.
    #[inline]
    pub fn height(&self) -> usize {
        if self.upright { 1 } else { self.layout.height() }
    }

    /// Sets each LED to `color(x, y)`, row by row from the top left.
    ///
    /// # Errors
    ///
    /// [`Error::NoWhiteChannel`]. The LEDs before that one are set.
    #[inline]
    pub fn paint<C: Color>(
        mut self,
        mut color: impl FnMut(usize, usize) -> C,
    ) -> Result<(), Error> {
        let (width, opacity) = (self.width(), self.opacity);
        let [red, green, blue] = self.format.rgb_positions().map(|at| at.min(2));
        for y in 0..self.height() {
            let run = self.run(y);
            for x in 0..width {
                // With one call, the effect is inlined here.
                let color = color(x, y);
                let Rgbw { r, g, b, w } = color.to_rgbw();
                let index = run.at(x);
                match self.pixels.as_chunks_mut::<3>().0.get_mut(index) {
                    Some(pixel) if w == 0 => {
                        let mut new = Rgb::new(r, g, b);
                        if opacity != ONE {
                            new =
                                mix(Rgb::new(pixel[red], pixel[green], pixel[blue]), new, opacity);
                        }
                        (pixel[red], pixel[green], pixel[blue]) = (new.r, new.g, new.b);
                    }
                    _ => self.blend(x, y, color.to_rgbw16())?,
                }
            }
        }
        Ok(())
    }

    pub(super) fn with_column_as_line(self) -> Self {
        Self { upright: self.layout.width() == 1, ..self }
    }

    pub(super) fn opacity(&self) -> u32 {
        self.opacity
    }

    /// The same LEDs, for one of several coats.
    pub(super) fn coat(&mut self, opacity: u32) -> Canvas<'_> {
        Canvas { pixels: self.pixels, opacity, ..*self }
    }

    fn index(&self, x: usize, y: usize) -> Option<usize> {
        let (x, y) = if self.upright { (0, self.layout.height() - 1 - x) } else { (x, y) };
        self.layout.index(x, y)
    }

    fn run(&self, y: usize) -> Run {
        let gaps = self.width() - 1;
        match (self.format.pixel_bytes(), self.index(0, y), self.index(gaps, y)) {
            (3, Some(first), Some(last)) if first.abs_diff(last) == gaps => {
                Run { first, step: if last < first { -1 } else { 1 } }
            }
            _ => Run::NOWHERE,
        }
    }

    /// The way that serves every format and wiring.
    #[inline(never)]
    fn blend(&mut self, x: usize, y: usize, mut color: Rgbw16) -> Result<(), Error> {
        let Some(index) = self.index(x, y) else { return Ok(()) };
        let size = self.format.pixel_bytes();
        let pixel = &mut self.pixels[index * size..][..size];
        if self.opacity != ONE {
            color = mix16(self.format.load(pixel), color, self.opacity);
        }
        self.format.store(pixel, color)
    }
}

impl fmt::Debug for Canvas<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Canvas").field("layout", &self.layout).finish_non_exhaustive()
    }
}
