//! Fading, adding and blurring of stored pixels. All channels are treated alike, so their order and
//! number do not matter.

use crate::{
    color::{Color, widen},
    config::Format,
    error::Error,
    math::{blend16, scale, scale16},
    output::Output,
    strip::{Arrangement, Strip, View},
};

/// More than any LED takes.
const LONGEST_PIXEL: usize = 16;

/// Stored pixels, as numbers of one or two bytes.
struct Channels<'a> {
    bytes: &'a mut [u8],
    per_pixel: usize,
    wide: bool,
}

impl<'a> Channels<'a> {
    #[inline]
    fn new(bytes: &'a mut [u8], format: Format) -> Self {
        Self { bytes, per_pixel: format.channels(), wide: format.pixel_bytes() > format.channels() }
    }

    #[inline]
    fn get(&self, led: usize, channel: usize) -> u16 {
        let at = led * self.per_pixel + channel;
        if self.wide {
            u16::from_be_bytes(self.bytes.as_chunks().0[at])
        } else {
            self.bytes[at].into()
        }
    }

    /// Stops at the brightest value.
    #[inline]
    fn set(&mut self, led: usize, channel: usize, value: u16) {
        let at = led * self.per_pixel + channel;
        if self.wide {
            self.bytes.as_chunks_mut().0[at] = value.to_be_bytes();
        } else {
            self.bytes[at] = value.min(255) as u8;
        }
    }

    fn blur(&mut self, leds: usize, amount: u8) {
        for channel in 0..self.per_pixel {
            let mut left = self.get(0, channel);
            for led in 0..leds {
                let (own, right) =
                    (self.get(led, channel), self.get((led + 1).min(leds - 1), channel));
                self.set(led, channel, blurred([left, own, right], amount));
                left = own;
            }
        }
    }
}

/// A pixel as it was before a change.
#[derive(Clone, Copy)]
struct Saved {
    bytes: [u8; LONGEST_PIXEL],
    format: Format,
}

impl Saved {
    fn new((pixel, format): (&[u8], Format)) -> Self {
        let mut bytes = [0; LONGEST_PIXEL];
        bytes[..pixel.len()].copy_from_slice(pixel);
        Self { bytes, format }
    }

    /// Its channels as `format` has them, since the strips of a wall can differ.
    fn channels(&mut self, format: Format) -> Channels<'_> {
        if format != self.format {
            core::mem::replace(&mut self.format, format).convert(format, &mut self.bytes, 1);
        }
        Channels::new(&mut self.bytes, format)
    }
}

#[inline]
fn blurred(levels: [u16; 3], amount: u8) -> u16 {
    const WHOLE: u32 = 3 * 255;
    let ([left, own, right], amount) = (levels.map(u32::from), u32::from(amount));
    ((own * (WHOLE - 2 * amount) + (left + right) * amount) / WHOLE) as u16
}

/// Sets each channel of `pixel` to `join` of its own level and that of `color`.
fn combine(
    pixel: &mut [u8],
    format: Format,
    color: impl Color,
    join: impl Fn(u16, u16) -> u16,
) -> Result<(), Error> {
    let mut old = Saved::new((pixel, format));
    format.store(pixel, color)?;
    let (old, mut new) = (old.channels(format), Channels::new(pixel, format));
    (0..new.per_pixel).for_each(|at| new.set(0, at, join(old.get(0, at), new.get(0, at))));
    Ok(())
}

fn toward(amount: u8) -> impl Fn(u16, u16) -> u16 {
    move |old, new| blend16(old, new, widen(amount))
}

fn scale_bytes(bytes: &mut [u8], wide: bool, by: u8) {
    if wide {
        for channel in bytes.as_chunks_mut().0 {
            *channel = scale16(u16::from_be_bytes(*channel), widen(by)).to_be_bytes();
        }
    } else {
        bytes.iter_mut().for_each(|channel| *channel = scale(*channel, by));
    }
}

impl<O: Output> Strip<'_, O> {
    /// Multiplies every pixel by `by` / 255, rounded down. Sends nothing.
    pub fn scale(&mut self, by: u8) {
        let Channels { bytes, wide, .. } = self.channels();
        scale_bytes(bytes, wide, by);
    }

    /// Takes `by` / 255 of every pixel's light away. Once a frame, it leaves trails that end in black.
    pub fn fade(&mut self, by: u8) {
        self.scale(!by);
    }

    /// Spreads each pixel's light to its neighbours: none at 0, and a third to each at 255.
    ///
    /// It rounds down, so blurring again and again also dims. [`View::blur`] does it on a matrix.
    pub fn blur(&mut self, amount: u8) {
        let leds = self.leds();
        self.channels().blur(leds, amount);
    }

    /// Adds light to one pixel. A channel stops at its brightest.
    ///
    /// # Errors
    ///
    /// As [`set_pixel`](Self::set_pixel).
    pub fn add_pixel(&mut self, index: usize, color: impl Color) -> Result<(), Error> {
        self.combine(index, color, u16::saturating_add)
    }

    /// Moves one pixel `amount` / 255 of the way to `color`.
    ///
    /// # Errors
    ///
    /// As [`set_pixel`](Self::set_pixel).
    pub fn blend_pixel(
        &mut self,
        index: usize,
        color: impl Color,
        amount: u8,
    ) -> Result<(), Error> {
        self.combine(index, color, toward(amount))
    }

    fn combine(
        &mut self,
        index: usize,
        color: impl Color,
        join: impl Fn(u16, u16) -> u16,
    ) -> Result<(), Error> {
        let (format, leds) = (self.format(), self.leds());
        let pixel = self.as_bytes_mut().chunks_exact_mut(format.pixel_bytes()).nth(index);
        combine(pixel.ok_or(Error::IndexOutOfRange { index, leds })?, format, color, join)
    }

    fn channels(&mut self) -> Channels<'_> {
        let format = self.format();
        Channels::new(self.as_bytes_mut(), format)
    }
}

impl<O, A: Arrangement> View<'_, '_, O, A> {
    /// Like [`Strip::scale`], on the picture's pixels.
    pub fn scale(&mut self, by: u8) {
        let (width, height) = self.size();
        for y in 0..height {
            for x in 0..width {
                self.change_inside(x, y, |pixel, format| {
                    let Channels { bytes, wide, .. } = Channels::new(pixel, format);
                    scale_bytes(bytes, wide, by);
                });
            }
        }
    }

    /// Like [`Strip::fade`], on the picture's pixels.
    pub fn fade(&mut self, by: u8) {
        self.scale(!by);
    }

    /// Like [`Strip::blur`], along the rows and then along the columns. No light crosses a gap.
    pub fn blur(&mut self, amount: u8) {
        let (width, height) = self.size();
        (0..height).for_each(|y| self.blur_line(amount, &mut (0..width).map(|x| (x, y))));
        (0..width).for_each(|x| self.blur_line(amount, &mut (0..height).map(|y| (x, y))));
    }

    fn blur_line(&mut self, amount: u8, places: &mut dyn Iterator<Item = (usize, usize)>) {
        let (mut places, mut left) = (places.peekable(), None);
        while let Some((x, y)) = places.next() {
            let own = self.bytes(x, y).map(Saved::new);
            let right = places.peek().and_then(|&(x, y)| self.bytes(x, y)).map(Saved::new);
            if let Some(own) = own {
                let mut three = [left.unwrap_or(own), own, right.unwrap_or(own)];
                self.change_inside(x, y, |pixel, format| {
                    let three = three.each_mut().map(|saved| saved.channels(format));
                    let mut pixel = Channels::new(pixel, format);
                    for at in 0..pixel.per_pixel {
                        pixel.set(0, at, blurred(three.each_ref().map(|it| it.get(0, at)), amount));
                    }
                });
            }
            left = own;
        }
    }

    fn change_inside(&mut self, x: usize, y: usize, mut change: impl FnMut(&mut [u8], Format)) {
        let changed = self.change(x, y, |pixel, format| {
            change(pixel, format);
            Ok(())
        });
        debug_assert!(changed.is_ok());
    }

    /// Like [`Strip::add_pixel`].
    ///
    /// # Errors
    ///
    /// As [`set_pixel`](Self::set_pixel).
    pub fn add_pixel(&mut self, x: usize, y: usize, color: impl Color) -> Result<(), Error> {
        self.change(x, y, |pixel, format| combine(pixel, format, color, u16::saturating_add))
    }

    /// Like [`Strip::blend_pixel`].
    ///
    /// # Errors
    ///
    /// As [`set_pixel`](Self::set_pixel).
    pub fn blend_pixel(
        &mut self,
        x: usize,
        y: usize,
        color: impl Color,
        amount: u8,
    ) -> Result<(), Error> {
        self.change(x, y, |pixel, format| combine(pixel, format, color, toward(amount)))
    }

    /// Nothing for an empty picture, whose other side may be of any length.
    fn size(&self) -> (usize, usize) {
        let (width, height) = (self.width(), self.height());
        if width.min(height) == 0 { (0, 0) } else { (width, height) }
    }
}
