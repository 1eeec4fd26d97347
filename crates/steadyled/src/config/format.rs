//! How a colour lies in a pixel's bytes.

use crate::{
    color::{Color, Rgbw, Rgbw16, Rgbww16},
    error::Error,
    led::{ColorOrder, Depth},
};

/// A colour order and a depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Format {
    order: ColorOrder,
    depth: Depth,
}

impl Format {
    pub const fn new(order: ColorOrder, depth: Depth) -> Self {
        Self { order, depth }
    }

    #[inline]
    pub const fn pixel_bytes(self) -> usize {
        self.order.channels() * self.depth.bytes()
    }

    /// Whether a pixel is a byte each of red, green and blue.
    #[inline]
    pub const fn is_rgb_bytes(self) -> bool {
        self.pixel_bytes() == 3 && !self.order.has_white()
    }

    #[inline]
    pub const fn has_two_whites(self) -> bool {
        self.order.cold_position().is_some()
    }

    #[inline]
    pub const fn channels(self) -> usize {
        self.order.channels()
    }

    #[inline]
    pub fn rgb_positions(self) -> [usize; 3] {
        self.order.rgb_positions()
    }

    /// Stores `color` in `pixel`, or changes nothing.
    #[inline]
    pub fn store(self, pixel: &mut [u8], color: impl Color) -> Result<(), Error> {
        if self.order.has_white() && self.order.channels() != 4 {
            self.store_unusual(pixel, color.to_rgbww16());
            return Ok(());
        }
        match self.depth {
            Depth::Bits8 => {
                let Rgbw { r, g, b, w } = color.to_rgbw();
                self.place(pixel, [r, g, b], w, 0)
            }
            Depth::Bits16 => {
                let Rgbw16 { r, g, b, w } = color.to_rgbw16();
                let channels = pixel.as_chunks_mut().0;
                self.place(channels, [r, g, b].map(u16::to_be_bytes), w.to_be_bytes(), [0; 2])
            }
        }
    }

    /// Stores a pixel of two whites, or of white alone.
    #[inline(never)]
    fn store_unusual(self, pixel: &mut [u8], color: Rgbww16) {
        let Rgbww16 { r, g, b, warm, cold } = color;
        let level = r.max(g).max(b).saturating_add(warm).saturating_add(cold);
        let color = if self.order.is_white_only() {
            Rgbww16::new(level, level, level, level, 0)
        } else {
            color
        };
        let Rgbww16 { r, g, b, warm, cold } = match self.depth {
            Depth::Bits8 => color.narrowed().to_rgbww16(),
            Depth::Bits16 => color,
        };
        let size = self.depth.bytes();
        pixel.fill(0);
        for (at, level) in self.order.positions().into_iter().zip([r, g, b, warm, cold]) {
            if let Some(at) = at {
                pixel[at * size..][..size].copy_from_slice(&level.to_be_bytes()[..size]);
            }
        }
    }

    /// Stores `color(i)` in pixel `i`, with the choice of format taken out of the loop.
    #[inline]
    pub fn store_all<C: Color>(
        self,
        pixels: &mut [u8],
        mut color: impl FnMut(usize) -> C,
    ) -> Result<(), Error> {
        if self.is_rgb_bytes() {
            // The commonest format gets loops with no checks left in them. In the commonest order,
            // the places are constants, and a short `color` is written out four times.
            let (pixels, mut done) = (pixels.as_chunks_mut::<3>().0, 0);
            if matches!(self.rgb_positions(), [1, 0, _]) {
                for group in pixels.as_chunks_mut::<4>().0 {
                    store_triples(ColorOrder::GRB, group, done, &mut color)?;
                    done += 4;
                }
                if done == pixels.len() {
                    return Ok(());
                }
            }
            return store_triples(self.order, &mut pixels[done..], done, &mut color);
        }
        let mut pixels = pixels.chunks_exact_mut(self.pixel_bytes()).enumerate();
        pixels.try_for_each(|(index, pixel)| self.store(pixel, color(index)))
    }

    #[inline]
    fn place<T: PartialEq>(self, pixel: &mut [T], rgb: [T; 3], w: T, off: T) -> Result<(), Error> {
        match self.order.white_position() {
            Some(at) => pixel[at] = w,
            None if w != off => return Err(Error::NoWhiteChannel { order: self.order }),
            None => {}
        }
        let ([r, g, b], [red, green, blue]) = (rgb, self.order.rgb_positions());
        (pixel[red], pixel[green], pixel[blue]) = (r, g, b);
        Ok(())
    }

    #[inline]
    fn channel(self, pixel: &[u8], at: usize) -> u16 {
        match self.depth {
            Depth::Bits8 => u16::from_be_bytes([pixel[at]; 2]),
            Depth::Bits16 => u16::from_be_bytes([pixel[2 * at], pixel[2 * at + 1]]),
        }
    }

    /// Two whites are added up.
    #[inline]
    pub fn load(self, pixel: &[u8]) -> Rgbw16 {
        if !self.order.is_usual() {
            return self.load_both_whites(pixel).to_rgbw16();
        }
        let channel = |at| self.channel(pixel, at);
        let [r, g, b] = self.order.rgb_positions().map(channel);
        Rgbw16::new(r, g, b, self.order.white_position().map_or(0, channel))
    }

    /// A lone white is shared out.
    #[inline(never)]
    pub fn load_both_whites(self, pixel: &[u8]) -> Rgbww16 {
        let channel = |at| self.channel(pixel, at);
        let [r, g, b] = self.order.rgb_positions().map(channel);
        let white = self.order.white_position().map_or(0, channel);
        match self.order.cold_position() {
            Some(cold) => Rgbww16::new(r, g, b, white, channel(cold)),
            None if self.order.is_white_only() => {
                Rgbw16::new(0, 0, 0, r.max(g).max(b)).to_rgbww16()
            }
            None => Rgbw16::new(r, g, b, white).to_rgbww16(),
        }
    }

    /// Keeps each pixel's first byte below 255.
    #[cold]
    pub fn avoid_255(self, pixels: &mut [u8]) {
        // Deeper pixels are for a pipeline, which does this to what it makes of them.
        if self.depth == Depth::Bits8 {
            pixels
                .iter_mut()
                .step_by(self.pixel_bytes())
                .for_each(|first| *first = (*first).min(254));
        }
    }

    /// Rewrites the first `leds` pixels of `bytes` in place. White is lost if `to` has none.
    pub fn convert(self, to: Format, bytes: &mut [u8], leds: usize) {
        let (old, new) = (self.pixel_bytes(), to.pixel_bytes());
        for step in 0..leds {
            // Growing pixels move from the far end, so that none is overwritten before it is read.
            let index = if new > old { leds - 1 - step } else { step };
            let mut color = self.load_both_whites(&bytes[index * old..][..old]);
            if !to.order.has_white() {
                (color.warm, color.cold) = (0, 0);
            }
            let stored = to.store(&mut bytes[index * new..][..new], color);
            debug_assert!(stored.is_ok());
        }
    }
}

#[inline(always)]
fn store_triples<C: Color>(
    order: ColorOrder,
    pixels: &mut [[u8; 3]],
    first: usize,
    color: &mut impl FnMut(usize) -> C,
) -> Result<(), Error> {
    let [red, green, blue] = order.rgb_positions().map(|at| at.min(2));
    for (index, pixel) in pixels.iter_mut().enumerate() {
        let Rgbw { r, g, b, w } = color(first + index).to_rgbw();
        if w != 0 {
            return Err(Error::NoWhiteChannel { order });
        }
        (pixel[red], pixel[green], pixel[blue]) = (r, g, b);
    }
    Ok(())
}
