//! How a colour lies in a pixel's bytes.

use crate::{
    color::{Color, Rgbw, Rgbw16},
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

    /// Stores `color(i)` in pixel `i`, with the choice of format taken out of the loop.
    #[inline]
    pub fn store_all<C: Color>(
        self,
        pixels: &mut [u8],
        mut color: impl FnMut(usize) -> C,
    ) -> Result<(), Error> {
        if self.pixel_bytes() == 3 {
            // The commonest format gets loops with no checks left in them. In the commonest order,
            // the places are constants, and a short `color` is written out four times.
            let (pixels, mut done) = (pixels.as_chunks_mut::<3>().0, 0);
            if self.order == ColorOrder::GRB {
                for group in pixels.as_chunks_mut::<4>().0 {
                    store_triples(ColorOrder::GRB, group, done, &mut color)?;
                    done += 4;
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
    pub fn load(self, pixel: &[u8]) -> Rgbw16 {
        let channel = |at: usize| match self.depth {
            Depth::Bits8 => u16::from_be_bytes([pixel[at]; 2]),
            Depth::Bits16 => u16::from_be_bytes([pixel[2 * at], pixel[2 * at + 1]]),
        };
        let [r, g, b] = self.order.rgb_positions().map(channel);
        Rgbw16::new(r, g, b, self.order.white_position().map_or(0, channel))
    }

    /// Rewrites the first `leds` pixels of `bytes` in place. White is lost if `to` has none.
    pub fn convert(self, to: Format, bytes: &mut [u8], leds: usize) {
        let (old, new) = (self.pixel_bytes(), to.pixel_bytes());
        for step in 0..leds {
            // Growing pixels move from the far end, so that none is overwritten before it is read.
            let index = if new > old { leds - 1 - step } else { step };
            let mut color = self.load(&bytes[index * old..][..old]);
            if !to.order.has_white() {
                color.w = 0;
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
