//! Fading, adding and blurring of stored pixels. All channels are treated alike, so their order and
//! number do not matter.

use crate::{
    color::Color,
    error::Error,
    math::{blend16, scale, scale16},
    output::Output,
    strip::{Strip, View},
};

/// More than any LED takes.
const LONGEST_PIXEL: usize = 16;

/// Stored pixels, as numbers of one or two bytes.
struct Channels<'a> {
    bytes: &'a mut [u8],
    per_pixel: usize,
    wide: bool,
}

impl Channels<'_> {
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

    /// Blurs along `count` places, of which `led` gives the LEDs. No light crosses a gap.
    fn blur(&mut self, count: usize, amount: u8, led: impl Fn(usize) -> Option<usize>) {
        const WHOLE: u32 = 3 * 255;
        let amount = u32::from(amount);
        let (mut before, mut next) = ([None; LONGEST_PIXEL], led(0));
        for place in 0..count {
            let here = next;
            next = led(place + 1);
            let Some(here) = here else {
                before.fill(None);
                continue;
            };
            for (channel, before) in before.iter_mut().enumerate().take(self.per_pixel) {
                let own = self.get(here, channel);
                let left = before.replace(own).unwrap_or(own);
                let right = next.map_or(own, |next| self.get(next, channel));
                let sum = u32::from(own) * (WHOLE - 2 * amount)
                    + (u32::from(left) + u32::from(right)) * amount;
                self.set(here, channel, (sum / WHOLE) as u16);
            }
        }
    }
}

fn scale_bytes(bytes: &mut [u8], wide: bool, by: u8) {
    if wide {
        for channel in bytes.as_chunks_mut().0 {
            *channel = scale16(u16::from_be_bytes(*channel), u16::from(by) * 257).to_be_bytes();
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
        self.channels().blur(leds, amount, |led| (led < leds).then_some(led));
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
        self.combine(index, color, |old, new| blend16(old, new, u16::from(amount) * 257))
    }

    fn combine(
        &mut self,
        index: usize,
        color: impl Color,
        join: impl Fn(u16, u16) -> u16,
    ) -> Result<(), Error> {
        let mut old = [0; LONGEST_PIXEL];
        if index < self.leds() {
            let channels = self.channels();
            (0..channels.per_pixel).for_each(|channel| old[channel] = channels.get(index, channel));
        }
        self.set_pixel(index, color)?;
        let mut channels = self.channels();
        for (channel, &old) in old.iter().enumerate().take(channels.per_pixel) {
            channels.set(index, channel, join(old, channels.get(index, channel)));
        }
        Ok(())
    }

    fn channels(&mut self) -> Channels<'_> {
        let per_pixel = self.config().order().channels();
        let wide = self.format().pixel_bytes() > per_pixel;
        Channels { bytes: self.as_bytes_mut(), per_pixel, wide }
    }
}

impl<O: Output> View<'_, '_, O> {
    /// Like [`Strip::scale`], on the layout's pixels.
    pub fn scale(&mut self, by: u8) {
        let (width, height) = self.size();
        let size = self.strip.format().pixel_bytes();
        for y in 0..height {
            for x in 0..width {
                if let Some(led) = self.layout().index(x, y) {
                    let Channels { bytes, wide, .. } = self.strip.channels();
                    scale_bytes(&mut bytes[led * size..][..size], wide, by);
                }
            }
        }
    }

    /// Like [`Strip::fade`], on the layout's pixels.
    pub fn fade(&mut self, by: u8) {
        self.scale(!by);
    }

    /// Like [`Strip::blur`], along the rows and then along the columns.
    pub fn blur(&mut self, amount: u8) {
        let ((width, height), layout) = (self.size(), self.layout());
        let mut channels = self.strip.channels();
        (0..height).for_each(|y| channels.blur(width, amount, |x| layout.index(x, y)));
        (0..width).for_each(|x| channels.blur(height, amount, |y| layout.index(x, y)));
    }

    /// Like [`Strip::add_pixel`].
    ///
    /// # Errors
    ///
    /// As [`set_pixel`](Self::set_pixel).
    pub fn add_pixel(&mut self, x: usize, y: usize, color: impl Color) -> Result<(), Error> {
        self.strip.add_pixel(self.index(x, y)?, color)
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
        self.strip.blend_pixel(self.index(x, y)?, color, amount)
    }

    /// Nothing for an empty layout, whose other side may be of any length.
    fn size(&self) -> (usize, usize) {
        let layout = self.layout();
        if layout.leds() == 0 { (0, 0) } else { (layout.width(), layout.height()) }
    }
}
