//! A strip on any embedded-hal SPI bus.

use core::slice;

use embedded_hal::spi::{self, SpiBus};
use embedded_hal_async::spi::SpiBus as AsyncSpiBus;

use super::SpiEncoding;
use crate::{
    config::StripConfig,
    error::{ConfigError, Error},
    output::{
        AsyncOutput, BlockingOutput, Lent, Output, Sealed, Stats,
        reach::{Padded, Reach},
    },
};

/// What a strip must know about an embedded-hal SPI bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SpiBusConfig {
    clock_hz: u32,
    max_transfer: usize,
}

impl SpiBusConfig {
    /// A bus whose clock really runs at `clock_hz`, and which sends the high bit of a byte first.
    /// 3.2 MHz suits the WS and SK parts of 800 kHz, and others need a faster clock.
    pub const fn new(clock_hz: u32) -> Self {
        Self { clock_hz, max_transfer: usize::MAX }
    }

    /// States the most bytes that the bus sends without a gap, so that a longer frame is refused.
    #[must_use]
    pub const fn with_max_transfer(self, bytes: usize) -> Self {
        Self { max_transfer: bytes, ..self }
    }

    /// The words that the frame buffer of `strip` needs on this bus; 0 if set-up will refuse its
    /// timing.
    pub const fn frame_words(&self, strip: &StripConfig) -> usize {
        match SpiEncoding::fixed(self.clock_hz, strip) {
            Ok(encoding) => encoding.frame_words(encoding.reset_words, strip.buffer_len()),
            Err(_) => 0,
        }
    }
}

/// An embedded-hal SPI bus, blocking or async, whose data line drives a strip.
///
/// A frame is one `write` with a reset at each end, so it starts at the first LED whatever the line
/// did before. The rest is up to the bus. It must leave no gap between bytes, and should idle low
/// (high if [`StripConfig::idles_high`]), or the first LED gets one stray bit between frames.
///
/// If a refresh's future is dropped, the bus decides whether the transfer goes on. Many stop at
/// once, which leaves one LED with part of a pixel until the next refresh. These frames do not pass
/// the [`FlashGate`](crate::FlashGate).
#[derive(Debug)]
pub struct SpiBusOutput<'f, B> {
    bus: B,
    config: SpiBusConfig,
    frame: &'f mut [u32],
    encoding: SpiEncoding,
    inverted: bool,
    stats: Stats,
    reach: Reach,
    /// The words of a black frame in an earlier encoding, which wait in `frame` for the next refresh.
    black_words: usize,
}

impl<'f, B> SpiBusOutput<'f, B> {
    pub(crate) fn new(bus: B, config: SpiBusConfig, frame: &'f mut [u32]) -> Self {
        let (encoding, stats) = (SpiEncoding::UNSET, Stats::default());
        Self {
            bus,
            config,
            frame,
            encoding,
            inverted: false,
            stats,
            reach: Reach::default(),
            black_words: 0,
        }
    }

    /// The bit patterns in use.
    pub fn encoding(&self) -> SpiEncoding {
        self.encoding
    }

    fn capacity(&self) -> usize {
        let words = self.frame.len().min(self.config.max_transfer / 4);
        self.encoding.capacity(self.encoding.reset_words, words)
    }

    /// Returns how many words of `frame` it has filled.
    fn encode(&mut self, bytes: Padded<'_>) -> usize {
        let words = self.encoding.encode(self.encoding.reset_words, bytes, self.frame);
        if self.inverted {
            words.iter_mut().for_each(|word| *word = !*word);
        }
        words.len()
    }

    fn encode_frame(&mut self, bytes: &[u8]) -> Result<usize, Error> {
        let most = self.capacity();
        if bytes.len() > most {
            return Err(Error::FrameTooLong { bytes: bytes.len(), most });
        }
        let padded = self.reach.pad(bytes);
        Ok(self.encode(padded))
    }

    /// The bus, and the first `words` of the frame to write to it.
    fn wire(&mut self, words: usize) -> (&mut B, &[u8]) {
        let words = &self.frame[..words];
        // SAFETY: words are plain bytes, and stay borrowed for as long.
        (&mut self.bus, unsafe { slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words)) })
    }

    fn write(&mut self, words: usize) -> Result<(), Error>
    where
        B: SpiBus,
    {
        let (bus, wire) = self.wire(words);
        let result = bus.write(wire).and_then(|()| bus.flush());
        self.count(result)
    }

    async fn write_async(&mut self, words: usize) -> Result<(), Error>
    where
        B: AsyncSpiBus,
    {
        let (bus, wire) = self.wire(words);
        let result = match bus.write(wire).await {
            Ok(()) => bus.flush().await,
            failed => failed,
        };
        self.count(result)
    }

    fn count(&mut self, result: Result<(), impl spi::Error>) -> Result<(), Error> {
        let count = if result.is_ok() { &mut self.stats.frames } else { &mut self.stats.failures };
        *count = count.wrapping_add(1);
        result.map_err(|error| Error::SpiBus { kind: error.kind() })
    }
}

impl<B> Sealed for SpiBusOutput<'_, B> {}

impl<B> Output for SpiBusOutput<'_, B> {
    fn configure(
        &mut self,
        strip: &StripConfig,
        before: Option<&StripConfig>,
    ) -> Result<(), ConfigError> {
        let encoding = SpiEncoding::fixed(self.config.clock_hz, strip)?;
        let lead = encoding.reset_words;
        encoding.check_room(strip, lead, self.config.max_transfer, self.frame.len())?;
        let mut reach = self.reach;
        if let Some(before) = before
            && (encoding != self.encoding || !before.speaks_like(strip))
        {
            reach.darken(before, |black| {
                self.black_words = self.encode(black);
                true
            });
        }
        (self.encoding, self.inverted) = (encoding, strip.idles_high());
        reach.follow(strip, self.capacity());
        self.reach = reach;
        Ok(())
    }

    /// The pixels are read only while they are encoded.
    fn abandon(&mut self) {}

    fn stats(&self) -> Stats {
        self.stats
    }
}

impl<B: SpiBus> BlockingOutput for SpiBusOutput<'_, B> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if bytes.is_empty() {
            return Ok(());
        }
        if self.black_words != 0 {
            self.write(self.black_words)?;
            self.black_words = 0;
        }
        let words = self.encode_frame(bytes)?;
        self.write(words)?;
        self.reach.sent_whole(bytes.len());
        Ok(())
    }
}

impl<B: AsyncSpiBus> AsyncOutput for SpiBusOutput<'_, B> {
    async unsafe fn send_async(&mut self, bytes: Lent) -> Result<(), Error> {
        if bytes.len() == 0 {
            return Ok(());
        }
        if self.black_words != 0 {
            self.write_async(self.black_words).await?;
            self.black_words = 0;
        }
        // SAFETY: the caller keeps `bytes` as they are while this future runs.
        let words = self.encode_frame(unsafe { bytes.as_slice() })?;
        self.write_async(words).await?;
        self.reach.sent_whole(bytes.len());
        Ok(())
    }
}
