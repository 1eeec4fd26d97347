//! The strip: pixels in memory, and the calls that send them.

use core::{fmt, marker::PhantomData, ops::Range, ptr::NonNull, slice};

use crate::{
    color::{Color, Rgbw, Rgbw16},
    config::{Format, StripConfig},
    error::{ConfigError, Error},
    led::Depth,
    output::{AsyncOutput, BlockingOutput, Lent, Output, Stats},
};

/// A strip of LEDs on one pin.
///
/// Setting a pixel sends nothing; [`refresh`](Self::refresh) does. Dropping the strip frees its
/// output and leaves the line low, so the LEDs keep their colours.
pub struct Strip<'b, O> {
    output: O,
    /// A `&'b mut [u8]`, kept raw because the output may read it while the strip moves.
    buffer: NonNull<[u8]>,
    lifetime: PhantomData<&'b mut [u8]>,
    config: StripConfig,
    format: Format,
    /// Whether the output may still be reading the buffer, after a dropped or forgotten future.
    lent: bool,
}

// SAFETY: `buffer` stands for a `&mut [u8]`, which is `Send`.
unsafe impl<O: Send> Send for Strip<'_, O> {}

impl<'b, O: Output> Strip<'b, O> {
    /// A black strip on `output`.
    #[doc(hidden)]
    pub fn new(
        mut output: O,
        config: StripConfig,
        buffer: &'b mut [u8],
    ) -> Result<Self, ConfigError> {
        config.check(buffer.len())?;
        output.configure(&config)?;
        buffer[..config.buffer_len()].fill(0);
        let (buffer, format) = (NonNull::from_mut(buffer), config.format());
        Ok(Self { output, buffer, lifetime: PhantomData, config, format, lent: false })
    }

    /// The number of LEDs.
    #[inline]
    pub fn leds(&self) -> usize {
        self.config.leds()
    }

    /// The configuration in force.
    pub fn config(&self) -> &StripConfig {
        &self.config
    }

    /// The output, for facts about it.
    pub fn output(&self) -> &O {
        &self.output
    }

    /// Frames, resends and the worst refill margin so far.
    pub fn stats(&self) -> Stats {
        self.output.stats()
    }

    /// Changes length, model, order, timing or polarity. Pixels keep their colours, and new ones
    /// are black. LEDs past a new, shorter end stay as they are, so clear the strip first.
    ///
    /// # Errors
    ///
    /// If the buffer or the output cannot serve `config`. The strip is then as it was.
    pub fn reconfigure(&mut self, config: StripConfig) -> Result<(), ConfigError> {
        let stored = config.with_depth(self.output.stored_depth(&config));
        stored.check(self.buffer.len())?;
        self.output.configure(&config)?;
        self.convert(&stored);
        self.config = config;
        Ok(())
    }

    /// Changes the depth of the stored pixels, and not that of the wire.
    pub(crate) fn store_at(&mut self, depth: Depth) -> Result<(), ConfigError> {
        let stored = self.config.with_depth(depth);
        if stored.format() != self.format {
            stored.check(self.buffer.len())?;
            self.convert(&stored);
        }
        Ok(())
    }

    /// Rewrites the pixels for the length and format of `stored`, which fit the buffer.
    fn convert(&mut self, stored: &StripConfig) {
        let (old, kept) = (self.format, self.leds().min(stored.leds()));
        let buffer = self.buffer_mut();
        old.convert(stored.format(), buffer, kept);
        buffer[kept * stored.pixel_bytes()..stored.buffer_len()].fill(0);
        self.format = stored.format();
    }

    /// Sets one pixel, as RGB, RGBW or HSV, in 8 or 16 bits.
    ///
    /// # Errors
    ///
    /// [`Error::IndexOutOfRange`] or [`Error::NoWhiteChannel`].
    #[inline]
    pub fn set_pixel(&mut self, index: usize, color: impl Color) -> Result<(), Error> {
        let (bytes, format) = (self.bytes_of(index)?, self.format);
        format.store(&mut self.buffer_mut()[bytes], color)
    }

    /// Reads a pixel back, in 8 bits a channel.
    ///
    /// # Errors
    ///
    /// [`Error::IndexOutOfRange`].
    #[inline]
    pub fn pixel(&self, index: usize) -> Result<Rgbw, Error> {
        self.pixel16(index).map(Color::to_rgbw)
    }

    /// Reads a pixel back, in 16 bits a channel.
    ///
    /// # Errors
    ///
    /// [`Error::IndexOutOfRange`].
    #[inline]
    pub fn pixel16(&self, index: usize) -> Result<Rgbw16, Error> {
        Ok(self.format.load(&self.as_bytes()[self.bytes_of(index)?]))
    }

    /// Sets every pixel to one colour.
    ///
    /// # Errors
    ///
    /// [`Error::NoWhiteChannel`].
    pub fn fill(&mut self, color: impl Color) -> Result<(), Error> {
        self.fill_with(|_| color)
    }

    /// Sets each pixel to `color(index)`. This is the fastest way to draw a whole frame.
    ///
    /// # Errors
    ///
    /// [`Error::NoWhiteChannel`]. The pixels before that one are set.
    #[inline]
    pub fn fill_with<C: Color>(&mut self, color: impl FnMut(usize) -> C) -> Result<(), Error> {
        let format = self.format;
        format.store_all(self.as_bytes_mut(), color)
    }

    /// The pixels in wire order.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        let len = self.leds() * self.format.pixel_bytes();
        // SAFETY: the strip borrows the buffer, `check` found `len` bytes in it, and outputs only read.
        unsafe { slice::from_raw_parts(self.buffer.as_ptr().cast(), len) }
    }

    /// The pixels in wire order, to change.
    #[inline]
    pub fn as_bytes_mut(&mut self) -> &mut [u8] {
        let len = self.as_bytes().len();
        &mut self.buffer_mut()[..len]
    }

    /// Frees the output, as dropping does, and gives the buffer back.
    pub fn release(mut self) -> &'b mut [u8] {
        self.output.abandon();
        // SAFETY: this is the borrow that `new` took, and nothing else reads it now.
        unsafe { self.buffer.as_mut() }
    }

    #[inline]
    fn bytes_of(&self, index: usize) -> Result<Range<usize>, Error> {
        if index >= self.leds() {
            return Err(Error::IndexOutOfRange { index, leds: self.leds() });
        }
        let size = self.format.pixel_bytes();
        Ok(index * size..index * size + size)
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn output_mut(&mut self) -> &mut O {
        &mut self.output
    }

    /// The same pixels behind an output that wraps this one.
    pub(crate) fn wrap_output<W>(mut self, wrap: impl FnOnce(O) -> W) -> Strip<'b, W> {
        self.take_back();
        let Self { output, buffer, lifetime, config, format, lent } = self;
        Strip { output: wrap(output), buffer, lifetime, config, format, lent }
    }

    /// The pixels, for the output to read until the strip next writes to them.
    pub(crate) fn lend(&mut self) -> Lent {
        self.lent = true;
        Lent::new(self.as_bytes())
    }

    #[inline]
    pub(crate) fn take_back(&mut self) {
        if self.lent {
            self.output.abandon();
            self.lent = false;
        }
    }

    #[inline]
    fn buffer_mut(&mut self) -> &mut [u8] {
        self.take_back();
        // SAFETY: the strip borrows the buffer exclusively, and the output is not reading it.
        unsafe { self.buffer.as_mut() }
    }
}

impl<O: BlockingOutput> Strip<'_, O> {
    /// Sends the pixels, and returns when the reset time has passed and the LEDs show them.
    ///
    /// # Errors
    ///
    /// [`Error::FrameCut`] if the CPU was held up during every attempt.
    pub fn refresh(&mut self) -> Result<(), Error> {
        let len = self.as_bytes().len();
        // SAFETY: as in `as_bytes`, which would borrow the output too.
        let pixels = unsafe { &self.buffer.as_ref()[..len] };
        self.output.send(pixels)
    }

    /// Sets every pixel to black and sends that.
    ///
    /// # Errors
    ///
    /// As [`refresh`](Self::refresh).
    pub fn clear(&mut self) -> Result<(), Error> {
        self.as_bytes_mut().fill(0);
        self.refresh()
    }

    /// Sends any bytes as one frame, and leaves the strip's pixels as they are.
    ///
    /// # Errors
    ///
    /// As [`refresh`](Self::refresh).
    pub fn send_raw(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.output.send_raw(bytes)
    }
}

/// The buffer must be `'static` here, because a forgotten future leaves the output reading it.
/// [`static_buffer!`](crate::static_buffer) makes one.
impl<O: AsyncOutput> Strip<'static, O> {
    /// Like [`refresh`](Self::refresh), while other tasks run. A late executor does the frame no harm.
    ///
    /// If the future is dropped or forgotten, the frame goes on. An RMT frame stops on a pixel
    /// boundary when its bytes are next changed, and a DMA frame always finishes. On an embedded-hal
    /// bus, the bus decides.
    ///
    /// # Errors
    ///
    /// As [`refresh`](Self::refresh).
    pub async fn refresh_async(&mut self) -> Result<(), Error> {
        let pixels = self.lend();
        // SAFETY: the buffer is never freed, and while `lent` is set each write to it comes after
        // `abandon`.
        let result = unsafe { self.output.send_async(pixels) }.await;
        self.lent = false;
        result
    }

    /// Like [`clear`](Self::clear), while other tasks run.
    ///
    /// # Errors
    ///
    /// As [`refresh`](Self::refresh).
    pub async fn clear_async(&mut self) -> Result<(), Error> {
        self.as_bytes_mut().fill(0);
        self.refresh_async().await
    }

    /// Like [`send_raw`](Self::send_raw), while other tasks run.
    ///
    /// # Errors
    ///
    /// As [`refresh`](Self::refresh).
    pub async fn send_raw_async(&mut self, bytes: &'static [u8]) -> Result<(), Error> {
        self.output.send_raw_async(bytes).await
    }
}

impl<O> fmt::Debug for Strip<'_, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strip").field("config", &self.config).finish_non_exhaustive()
    }
}
