//! The pixels of one strip or several, numbered straight through, and the loop that paints them.

use core::{marker::PhantomData, ptr::NonNull, slice};

use super::{Arrangement, Run};
use crate::{
    color::{Color, Rgb, Rgbw, mix, mix16},
    config::Format,
    error::Error,
    math::level::ONE,
};

/// One strip's pixels. It has no lifetime, so that a list of them can be lent for a shorter one.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    bytes: NonNull<u8>,
    leds: usize,
    format: Format,
}

// SAFETY: it is only an address, and is used through a `Surface`, which acts as a `&mut [u8]`.
unsafe impl Send for Part {}
// SAFETY: as above.
unsafe impl Sync for Part {}

impl Part {
    pub(super) fn new(bytes: &mut [u8], format: Format) -> Self {
        let leds = bytes.len() / format.pixel_bytes();
        Self { bytes: NonNull::from_mut(bytes).cast(), leds, format }
    }

    pub(super) fn leds(&self) -> usize {
        self.leds
    }
}

enum Parts<'a> {
    One(Part),
    Many(&'a [Part]),
}

/// Pixels that are borrowed for writing.
pub(crate) struct Surface<'a> {
    parts: Parts<'a>,
    borrow: PhantomData<&'a mut [u8]>,
}

/// An arrangement, as it is painted.
#[derive(Clone, Copy)]
pub(crate) struct Coat<'a> {
    arrangement: &'a dyn Arrangement,
    pub width: usize,
    pub height: usize,
    copies: usize,
    /// Whether the arrangement is one column, painted as a line that begins at its foot.
    upright: bool,
    /// How much of the new colour replaces the old, out of [`ONE`].
    pub opacity: u32,
}

impl<'a> Coat<'a> {
    #[inline]
    pub fn new(arrangement: &'a impl Arrangement) -> Self {
        let (width, copies) = (arrangement.width(), arrangement.copies());
        // A picture of no width fits any strip, however high it is.
        let height = if width == 0 { 0 } else { arrangement.height() };
        Self { arrangement, width, height, copies, upright: false, opacity: ONE }
    }

    pub fn with_column_as_line(self) -> Self {
        if self.width != 1 || self.upright {
            return self;
        }
        Self { width: self.height, height: 1, upright: true, ..self }
    }

    fn place(&self, x: usize, y: usize) -> (usize, usize) {
        if self.upright { (0, self.width - 1 - x) } else { (x, y) }
    }
}

/// Pixels of a row that are painted alike.
struct Span {
    /// The `x` after the last.
    end: usize,
    /// The most white that can be written straight to the pixels, or -1 if no colour can.
    most_white: i32,
    /// The first pixel, and the bytes from each to the next.
    pixel: *mut u8,
    stride: isize,
    /// Where red, green, blue and white stand. An absent white is written first, in red's place.
    positions: [usize; 4],
}

impl Span {
    fn slow(end: usize) -> Self {
        Self { end, most_white: -1, pixel: core::ptr::null_mut(), stride: 0, positions: [0; 4] }
    }
}

impl<'a> Surface<'a> {
    pub fn new(bytes: &'a mut [u8], format: Format) -> Self {
        Self { parts: Parts::One(Part::new(bytes, format)), borrow: PhantomData }
    }

    /// # Safety
    ///
    /// The bytes of each part are valid for `'a`, and nothing else uses them.
    pub(super) unsafe fn joining(parts: &'a [Part]) -> Self {
        Self { parts: Parts::Many(parts), borrow: PhantomData }
    }

    pub fn reborrow(&mut self) -> Surface<'_> {
        // SAFETY: `self` has the bytes, and is borrowed for as long.
        unsafe { Surface::joining(self.parts()) }
    }

    #[inline]
    fn parts(&self) -> &[Part] {
        match &self.parts {
            Parts::One(part) => slice::from_ref(part),
            Parts::Many(parts) => parts,
        }
    }

    pub fn leds(&self) -> usize {
        self.parts().iter().map(Part::leds).sum()
    }

    /// The part that has this LED, and its index there.
    #[inline]
    fn locate(&self, mut led: usize) -> Option<(&Part, usize)> {
        for part in self.parts() {
            if led < part.leds {
                return Some((part, led));
            }
            led -= part.leds;
        }
        None
    }

    #[inline]
    fn pixel(&self, led: usize) -> Option<(NonNull<[u8]>, Format)> {
        let (part, led) = self.locate(led)?;
        let size = part.format.pixel_bytes();
        // SAFETY: the part has this LED.
        let first = unsafe { part.bytes.add(led * size) };
        Some((NonNull::slice_from_raw_parts(first, size), part.format))
    }

    /// An LED's bytes, and their format.
    #[inline]
    pub fn bytes(&self, led: usize) -> Option<(&[u8], Format)> {
        // SAFETY: the bytes are ours, and writing needs `&mut self`.
        self.pixel(led).map(|(pixel, format)| (unsafe { pixel.as_ref() }, format))
    }

    #[inline]
    pub fn bytes_mut(&mut self, led: usize) -> Option<(&mut [u8], Format)> {
        // SAFETY: the bytes are ours alone.
        self.pixel(led).map(|(mut pixel, format)| (unsafe { pixel.as_mut() }, format))
    }

    /// Sets each pixel to `color(x, y)`, row by row from the top left.
    #[inline]
    pub fn paint<C: Color>(
        &mut self,
        coat: &Coat<'_>,
        mut color: impl FnMut(usize, usize) -> C,
    ) -> Result<(), Error> {
        let opacity = coat.opacity;
        for y in 0..coat.height {
            let mut x = 0;
            while x < coat.width {
                let Span { end, most_white, mut pixel, stride, positions } = self.span(coat, x, y);
                let [red, green, blue, white] = positions;
                while x < end {
                    // With one call, the effect is inlined here.
                    let color = color(x, y);
                    let Rgbw { r, g, b, mut w } = color.to_rgbw();
                    if i32::from(w) <= most_white {
                        let mut new = Rgb::new(r, g, b);
                        // SAFETY: `span` found each of its pixels in our bytes, and each position
                        // in a pixel.
                        unsafe {
                            if opacity != ONE {
                                let old = |at: usize| *pixel.add(at);
                                new = mix(Rgb::new(old(red), old(green), old(blue)), new, opacity);
                                if most_white > 0 {
                                    w = mix(Rgb::new(old(white), 0, 0), Rgb::new(w, 0, 0), opacity)
                                        .r;
                                }
                            }
                            *pixel.add(white) = w;
                            *pixel.add(red) = new.r;
                            *pixel.add(green) = new.g;
                            *pixel.add(blue) = new.b;
                        }
                    } else {
                        self.blend(coat, x, y, color)?;
                    }
                    (x, pixel) = (x + 1, pixel.wrapping_offset(stride));
                }
            }
        }
        Ok(())
    }

    /// The span that begins at `x`: at least one pixel.
    #[inline(never)]
    fn span(&self, coat: &Coat<'_>, x: usize, y: usize) -> Span {
        if coat.copies != 1 || coat.upright {
            return Span::slow(coat.width);
        }
        let Run { first, step, pixels } = coat.arrangement.run(x, y);
        let mut pixels = pixels.max(1).min(coat.width - x);
        let Some((part, led)) = first.and_then(|led| self.locate(led)) else {
            return Span::slow(x + pixels);
        };
        let room = if step < 0 { led } else { part.leds - 1 - led };
        if (pixels - 1).saturating_mul(step.unsigned_abs()) > room {
            // The run goes on in another strip.
            pixels = 1 + room / step.unsigned_abs();
        }
        let (size, [red, green, blue]) = (part.format.pixel_bytes(), part.format.rgb_positions());
        let (white, most_white) = match size {
            3 if part.format.is_rgb_bytes() => (red, 0),
            // The four positions add up to 6.
            4 => (6 - red - green - blue, 255),
            _ => return Span::slow(x + pixels),
        };
        Span {
            end: x + pixels,
            most_white,
            pixel: part.bytes.as_ptr().wrapping_add(led * size),
            stride: step.wrapping_mul(size as isize),
            positions: [red, green, blue, white].map(|at| at.min(size - 1)),
        }
    }

    /// The way that serves every format and arrangement.
    #[inline(never)]
    fn blend(
        &mut self,
        coat: &Coat<'_>,
        x: usize,
        y: usize,
        color: impl Color,
    ) -> Result<(), Error> {
        let (x, y) = coat.place(x, y);
        for led in (0..coat.copies).filter_map(|copy| coat.arrangement.copy_index(x, y, copy)) {
            let Some((pixel, format)) = self.bytes_mut(led) else { continue };
            if coat.opacity == ONE {
                format.store(pixel, color)?;
            } else if format.has_two_whites() {
                let old = format.load_both_whites(pixel);
                format.store(pixel, old.mixed(color.to_rgbww16(), coat.opacity))?;
            } else {
                format.store(pixel, mix16(format.load(pixel), color.to_rgbw16(), coat.opacity))?;
            }
        }
        Ok(())
    }
}
