//! Chooses the SPI clock and the bit patterns that lie inside a strip's window.

use crate::{config::StripConfig, error::ConfigError, led::Pulse};

const FEWEST_BITS: u8 = 3;
const MOST_BITS: u8 = 16;
const NS_PER_SECOND: u64 = 1_000_000_000;

/// The SPI's clock on most chips, before its divider. Frame buffers are sized for it.
pub const SPI_SOURCE_HZ: u32 = 80_000_000;

/// The SPI bits that stand for one LED bit, and the clock that sends them.
///
/// ```
/// use steadyled::{Model, Pulse, SpiEncoding, StripConfig};
///
/// let encoding = SpiEncoding::new(&StripConfig::new(1))?;
/// assert_eq!((encoding.bits(), encoding.clock_hz()), (4, 3_200_000));
/// assert_eq!(Pulse::ALL.map(|pulse| encoding.of(pulse)), [1, 3, 2, 2]);
/// assert_eq!(SpiEncoding::new(&StripConfig::new(1).with_model(Model::Ws2812b))?.bits(), 3);
/// # Ok::<(), steadyled::ConfigError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SpiEncoding {
    source_hz: u32,
    divider: u16,
    bits: u8,
    /// The high SPI bits of a 0 and of a 1.
    pub(crate) highs: [u8; 2],
    pub(crate) reset_words: usize,
}

impl SpiEncoding {
    /// Stands in until an output is configured.
    pub(super) const UNSET: Self =
        Self { source_hz: SPI_SOURCE_HZ, divider: 25, bits: 4, highs: [1, 2], reset_words: 0 };

    /// What `strip` gets on a chip's SPI: the fewest bits that fit, then the clock that comes
    /// nearest to its timing. The ESP32-H2 has other clocks to choose from.
    ///
    /// # Errors
    ///
    /// [`ConfigError::NoSpiPattern`].
    pub const fn new(strip: &StripConfig) -> Result<Self, ConfigError> {
        Self::divided(SPI_SOURCE_HZ, strip)
    }

    /// The SPI bits in one LED bit, which is also the bytes of RAM for each byte of a pixel.
    pub const fn bits(&self) -> u8 {
        self.bits
    }

    /// The SPI bits in one pulse.
    pub const fn of(&self, pulse: Pulse) -> u8 {
        match pulse {
            Pulse::T0H => self.highs[0],
            Pulse::T0L => self.bits - self.highs[0],
            Pulse::T1H => self.highs[1],
            Pulse::T1L => self.bits - self.highs[1],
        }
    }

    /// The SPI clock, rounded down.
    pub const fn clock_hz(&self) -> u32 {
        self.source_hz / self.divider as u32
    }

    pub(crate) const fn divider(&self) -> u16 {
        self.divider
    }

    /// On a chip's divider.
    pub(super) const fn divided(source_hz: u32, strip: &StripConfig) -> Result<Self, ConfigError> {
        Self::search(source_hz, 2, 1024, strip)
    }

    /// On a clock that is not ours to change.
    pub(super) const fn fixed(hz: u32, strip: &StripConfig) -> Result<Self, ConfigError> {
        Self::search(hz, 1, 1, strip)
    }

    /// The words that `bytes` take when encoded.
    pub(super) const fn data_words(&self, bytes: usize) -> usize {
        bytes.saturating_mul(self.bits as usize).div_ceil(4)
    }

    /// The words of a frame of `bytes`, with `lead` low words before it and the reset after it.
    pub(super) const fn frame_words(&self, lead: usize, bytes: usize) -> usize {
        self.data_words(bytes).saturating_add(lead).saturating_add(self.reset_words)
    }

    /// The most bytes whose frame fits in `words`.
    pub(super) const fn capacity(&self, lead: usize, words: usize) -> usize {
        words.saturating_sub(self.frame_words(lead, 0)).saturating_mul(4) / self.bits as usize
    }

    /// Checks that the strip's frame fits in one transfer, and in a buffer of `given` words.
    pub(super) fn check_room(
        &self,
        strip: &StripConfig,
        lead: usize,
        transfer_bytes: usize,
        given: usize,
    ) -> Result<(), ConfigError> {
        let room = self.capacity(lead, transfer_bytes / 4);
        let most_leds = room.saturating_sub(strip.model().settings_len()) / strip.pixel_bytes();
        let (leds, needed) = (strip.leds(), self.frame_words(lead, strip.buffer_len()));
        if leds > most_leds {
            Err(ConfigError::TooLongForSpi { leds, most_leds, transfer_bytes })
        } else if given < needed {
            Err(ConfigError::FrameBufferTooSmall { leds, needed, given })
        } else {
            Ok(())
        }
    }

    /// The clock that comes nearest to the timing, with `bits` for each LED bit.
    pub(crate) const fn of_length(
        bits: u8,
        source_hz: u32,
        [least_divider, most_divider]: [u16; 2],
        strip: &StripConfig,
    ) -> Option<Self> {
        let longest_t0h = strip.window().limits(Pulse::T0H).max_ns;
        let mut best: Option<(Self, u64)> = None;
        let mut grid = Grid { source_hz: source_hz as u64, divider: least_divider, bits };
        // T0H is at least one SPI bit long.
        while grid.divider <= most_divider && grid.span(1) <= grid.scaled(longest_t0h) {
            match (grid.fit(strip), best) {
                (Some((_, error)), Some((_, least))) if error >= least => {}
                (Some(found), _) => best = Some(found),
                (None, _) => {}
            }
            grid.divider += 1;
        }
        if let Some((encoding, _)) = best { Some(encoding) } else { None }
    }

    const fn search(
        source_hz: u32,
        least_divider: u16,
        most_divider: u16,
        strip: &StripConfig,
    ) -> Result<Self, ConfigError> {
        let window = strip.window();
        let (t0h, t1h) = (window.limits(Pulse::T0H), window.limits(Pulse::T1H));
        let mut bits = FEWEST_BITS;
        while bits <= MOST_BITS {
            if let Some(encoding) =
                Self::of_length(bits, source_hz, [least_divider, most_divider], strip)
            {
                return Ok(encoding);
            }
            bits += 1;
        }
        Err(ConfigError::NoSpiPattern { hz: source_hz, t0h, t1h })
    }
}

/// One clock and pattern length. Times are nanoseconds times `source_hz`, which keeps them exact.
struct Grid {
    source_hz: u64,
    divider: u16,
    bits: u8,
}

impl Grid {
    /// The encoding, and how far its pulses are from the strip's timing.
    const fn fit(&self, strip: &StripConfig) -> Option<(SpiEncoding, u64)> {
        if !self.divider_exists()
            || self.span(self.bits) < self.scaled(strip.window().min_period_ns())
        {
            return None;
        }
        let Some((zero, zero_error)) = self.fit_bit(strip, Pulse::T0H, Pulse::T0L) else {
            return None;
        };
        let Some((one, one_error)) = self.fit_bit(strip, Pulse::T1H, Pulse::T1L) else {
            return None;
        };
        let reset_bits = (strip.timing().reset_us() as u64 * self.source_hz)
            .div_ceil(1_000_000 * self.divider as u64);
        let reset_words = reset_bits.div_ceil(32);
        let encoding = SpiEncoding {
            source_hz: self.source_hz as u32,
            divider: self.divider,
            bits: self.bits,
            highs: [zero, one],
            reset_words: if reset_words > u32::MAX as u64 { usize::MAX } else { reset_words as _ },
        };
        Some((encoding, zero_error + one_error))
    }

    /// The count of high bits that comes nearest to the timing, and how near.
    const fn fit_bit(&self, strip: &StripConfig, high: Pulse, low: Pulse) -> Option<(u8, u64)> {
        let mut best = None;
        let mut highs = 1;
        while highs < self.bits {
            if let Some(high_error) = self.error(strip, high, highs)
                && let Some(low_error) = self.error(strip, low, self.bits - highs)
                && !matches!(best, Some((_, least)) if least <= high_error + low_error)
            {
                best = Some((highs, high_error + low_error));
            }
            highs += 1;
        }
        best
    }

    /// How far a pulse of `bits` is from the timing, if it lies in the window.
    const fn error(&self, strip: &StripConfig, pulse: Pulse, bits: u8) -> Option<u64> {
        let (limits, span) = (strip.window().limits(pulse), self.span(bits));
        if span < self.scaled(limits.min_ns) || span > self.scaled(limits.max_ns) {
            return None;
        }
        Some(span.abs_diff(self.scaled(strip.timing().ns(pulse))))
    }

    /// The chips divide by 1-16, and then by up to 64.
    const fn divider_exists(&self) -> bool {
        let mut first = self.divider.div_ceil(64);
        while first <= 16 && !self.divider.is_multiple_of(first) {
            first += 1;
        }
        first <= 16
    }

    const fn span(&self, bits: u8) -> u64 {
        bits as u64 * self.divider as u64 * NS_PER_SECOND
    }

    const fn scaled(&self, ns: u32) -> u64 {
        ns as u64 * self.source_hz
    }
}
