//! The strip: pixels in memory, and the calls that send them.

use core::{fmt, marker::PhantomData, ops::Range, ptr::NonNull, slice};

use crate::{
    color::{Color, Rgbw, Rgbw16, Rgbww, Rgbww16},
    config::{Format, StripConfig},
    error::{ConfigError, Error},
    led::Depth,
    output::{AsyncOutput, BlockingOutput, Lent, Output, Stats},
};

/// A strip of LEDs on one pin.
///
/// Setting a pixel sends nothing; [`refresh`](Self::refresh) does. Dropping the strip frees its
/// output and leaves the line at rest, so the LEDs keep their colours.
///
/// This program, on `steadyled-esp`, draws a dot with a fading trail:
///
/// ```ignore
/// #![no_std]
/// #![no_main]
///
/// use esp_backtrace as _;
/// use esp_hal::{clock::CpuClock, delay::Delay};
/// use esp_println::println;
/// use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig, static_buffer};
///
/// esp_bootloader_esp_idf::esp_app_desc!();
///
/// const LEDS: usize = 60;
/// const STRIP: StripConfig = StripConfig::new(LEDS);
///
/// #[esp_hal::main]
/// fn main() -> ! {
///     let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
///     let rmt = Rmt::new(p.RMT).unwrap();
///     let pixels = static_buffer!(STRIP.buffer_len());
///     let mut strip = rmt.strip(p.GPIO4, STRIP, RmtConfig::new(), pixels).unwrap();
///     loop {
///         for led in (0..LEDS).chain((1..LEDS - 1).rev()) {
///             // The pixels stay from frame to frame, so this takes a quarter of each one's light.
///             strip.fade(64);
///             strip.set_pixel(led, Rgb::new(128, 0, 0)).unwrap();
///             if let Err(error) = strip.refresh() {
///                 println!("{error}");
///             }
///             Delay::new().delay_millis(20);
///         }
///     }
/// }
/// ```
pub struct Strip<'b, O> {
    output: O,
    /// A `&'b mut [u8]`, kept raw because the output may read it while the strip moves. It
    /// starts at the first pixel: a header lies just before it.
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
        output.configure(&config, None)?;
        let frame = &mut buffer[..config.buffer_len()];
        frame.fill(0);
        config.write_settings(frame);
        let (buffer, format) = (past_header(buffer, &config), config.format());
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
    /// are black.
    ///
    /// No LED is left lit: if frames get shorter, the next is filled up with black to the old length.
    /// If the pulses, the polarity or the header change, the old LEDs might not follow that frame, so
    /// this call sends them a black one and waits for it. So it does when lanes get shorter. On an
    /// embedded-hal bus, that frame goes before the next. If stalls cut every attempt at it on the
    /// RMT, only the filling up is left.
    ///
    /// # Errors
    ///
    /// If the buffer or the output cannot serve `config`. The strip is then as it was.
    pub fn reconfigure(&mut self, config: StripConfig) -> Result<(), ConfigError> {
        let stored = config.with_depth(self.output.stored_depth(&config));
        stored.check_buffer(self.whole_buffer().len())?;
        config.check(usize::MAX)?;
        self.output.configure(&config, Some(&self.config))?;
        self.convert(&stored);
        self.config = config;
        Ok(())
    }

    /// Changes the depth of the stored pixels, and not that of the wire.
    pub(crate) fn store_at(&mut self, depth: Depth) -> Result<(), ConfigError> {
        let stored = self.config.with_depth(depth);
        if stored.format() != self.format {
            stored.check_buffer(self.whole_buffer().len())?;
            self.convert(&stored);
        }
        Ok(())
    }

    /// Rewrites the pixels for the length and format of `stored`, which fit the buffer.
    fn convert(&mut self, stored: &StripConfig) {
        let (old, kept) = (self.format, self.leds().min(stored.leds()));
        let (was_at, at) = (self.config.model().header_len(), stored.model().header_len());
        self.take_back();
        // SAFETY: as in `buffer_mut`.
        let buffer = unsafe { self.whole_buffer().as_mut() };
        buffer.copy_within(was_at..was_at + kept * old.pixel_bytes(), 0);
        old.convert(stored.format(), buffer, kept);
        let frame = &mut buffer[..stored.buffer_len()];
        frame.copy_within(..kept * stored.pixel_bytes(), at);
        frame[at + kept * stored.pixel_bytes()..].fill(0);
        stored.write_settings(frame);
        (self.buffer, self.format) = (past_header(buffer, stored), stored.format());
    }

    /// Sets one pixel, as RGB or HSV, or with one white or two, in 8 or 16 bits.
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

    /// Reads a pixel back with warm and cold white apart, in 8 bits a channel.
    ///
    /// # Errors
    ///
    /// [`Error::IndexOutOfRange`].
    pub fn pixel_ww(&self, index: usize) -> Result<Rgbww, Error> {
        self.pixel_ww16(index).map(Rgbww16::narrowed)
    }

    /// The same in 16 bits a channel.
    ///
    /// # Errors
    ///
    /// [`Error::IndexOutOfRange`].
    pub fn pixel_ww16(&self, index: usize) -> Result<Rgbww16, Error> {
        Ok(self.format.load_both_whites(&self.as_bytes()[self.bytes_of(index)?]))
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

    /// The pixels in wire order, without the part's header or trailer.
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
        unsafe { self.whole_buffer().as_mut() }
    }

    /// The buffer as it was given, with the header.
    #[inline]
    fn whole_buffer(&self) -> NonNull<[u8]> {
        let header = self.config.model().header_len();
        // SAFETY: `past_header` went so far into the buffer.
        let start = unsafe { self.buffer.cast::<u8>().sub(header) };
        NonNull::slice_from_raw_parts(start, header + self.buffer.len())
    }

    /// The pixels and the header or trailer, ready for the output.
    #[inline(always)]
    fn frame(&mut self) -> Lent {
        if self.config.model().is_plain() {
            Lent::new(self.as_bytes())
        } else {
            self.frame_with_settings()
        }
    }

    #[cold]
    #[inline(never)]
    fn frame_with_settings(&mut self) -> Lent {
        if self.config.model().reserves_255() {
            self.format.avoid_255(self.as_bytes_mut());
        }
        let len = self.as_bytes().len() + self.config.model().settings_len();
        // SAFETY: as in `as_bytes`.
        Lent::new(unsafe { &self.whole_buffer().as_ref()[..len] })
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

    /// The frame, for the output to read until the strip next writes to it.
    #[inline]
    pub(crate) fn lend(&mut self) -> Lent {
        let frame = self.frame();
        self.lent = true;
        frame
    }

    #[inline]
    pub(crate) fn take_back(&mut self) {
        if self.lent {
            core::hint::cold_path();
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

/// `buffer` from its first pixel on. The header stays within the pointer's reach.
fn past_header(buffer: &mut [u8], config: &StripConfig) -> NonNull<[u8]> {
    let header = config.model().header_len();
    let len = buffer[header..].len();
    // SAFETY: the buffer is as long as the header, or the line above has panicked.
    NonNull::slice_from_raw_parts(unsafe { NonNull::from_mut(buffer).cast().add(header) }, len)
}

impl<O: BlockingOutput> Strip<'_, O> {
    /// Sends the pixels, and returns when the reset time has passed and the LEDs show them.
    ///
    /// # Errors
    ///
    /// [`Error::FrameCut`] if the CPU was held up during every attempt on the RMT. Other outputs give
    /// [`Error::Dma`] or [`Error::SpiBus`] if their transfer fails.
    pub fn refresh(&mut self) -> Result<(), Error> {
        let frame = self.frame();
        // SAFETY: the strip is borrowed, so nothing writes to its buffer meanwhile.
        self.output.send(unsafe { frame.as_slice() })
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

    /// Sends any bytes as one frame, and leaves the strip's pixels as they are. They must include
    /// the part's header or trailer.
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
