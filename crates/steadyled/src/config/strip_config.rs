//! What is true of a strip whichever output drives it.

use core::ops::Range;

use crate::{
    config::Format,
    error::ConfigError,
    led::{ColorOrder, Depth, Model, Pulse, Timing, Window},
};

/// A strip's length, model, colour order and polarity. All of it can be chosen at run time.
///
/// ```
/// use steadyled::{ColorOrder, Model, StripConfig};
///
/// let config = StripConfig::new(60).with_model(Model::Ws2814).with_order(ColorOrder::WRGB);
/// assert_eq!(config.buffer_len(), 240);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct StripConfig {
    pub(crate) leds: usize,
    pub(crate) model: Model,
    pub(crate) order: Option<ColorOrder>,
    pub(crate) depth: Option<Depth>,
    /// It counts only if it is `custom`. The tag of an `Option` would take a word.
    timing: Timing,
    custom: bool,
    pub(crate) gains: Option<[u8; 5]>,
    pub(crate) inverted: bool,
}

impl StripConfig {
    /// A strip of WS2812B, with a timing and a power estimate that suit both the classic part and the V5.
    pub const fn new(leds: usize) -> Self {
        let model = Model::Ws2812bAny;
        let (timing, custom) = (Timing::new(0, 0, 0, 0, 0), false);
        Self { leds, model, order: None, depth: None, timing, custom, gains: None, inverted: false }
    }

    /// Sets the number of LEDs.
    #[must_use]
    pub const fn with_leds(self, leds: usize) -> Self {
        Self { leds, ..self }
    }

    /// Sets the model, which gives the order, depth and timing unless those are set.
    #[must_use]
    pub const fn with_model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Sets the colour order, and with it whether pixels have a white channel.
    #[must_use]
    pub const fn with_order(self, order: ColorOrder) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Sets the bits in a channel.
    #[must_use]
    pub const fn with_depth(self, depth: Depth) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Replaces the model's timing, and its datasheet window with [`Timing::window`].
    #[must_use]
    pub const fn with_timing(self, timing: Timing) -> Self {
        Self { timing, custom: true, ..self }
    }

    /// Inverts the pin, for an inverting level shifter. A part that idles high needs no such call.
    #[must_use]
    pub const fn with_inverted(self, inverted: bool) -> Self {
        Self { inverted, ..self }
    }

    /// Sets the currents of red, green, blue, white and cold white on a part that takes them with
    /// each frame: 0 to 63 on the TM1814, and 0 to 31 on the SM16825. [`Model::gain_ua`] gives the
    /// current of each. Too high a one destroys the LEDs.
    #[must_use]
    pub const fn with_gains(self, gains: [u8; 5]) -> Self {
        Self { gains: Some(gains), ..self }
    }

    /// The gains in force; zeros for a part that has none.
    pub const fn gains(&self) -> [u8; 5] {
        match self.gains {
            Some(gains) => gains,
            None => [self.model.usual_gain(); 5],
        }
    }

    /// The number of LEDs.
    pub const fn leds(&self) -> usize {
        self.leds
    }

    /// The model.
    pub const fn model(&self) -> Model {
        self.model
    }

    /// The colour order in force.
    pub const fn order(&self) -> ColorOrder {
        match self.order {
            Some(order) => order,
            None => self.model.order(),
        }
    }

    /// The depth in force.
    pub const fn depth(&self) -> Depth {
        match self.depth {
            Some(depth) => depth,
            None => self.model.depth(),
        }
    }

    /// The timing in force.
    pub const fn timing(&self) -> Timing {
        match self.custom_timing() {
            Some(timing) => timing,
            None => self.model.timing(),
        }
    }

    /// The window that the output must meet.
    pub const fn window(&self) -> Window {
        match self.custom_timing() {
            Some(timing) => timing.window(),
            None => self.model.window(),
        }
    }

    /// Whether the pin is inverted for a level shifter.
    pub const fn inverted(&self) -> bool {
        self.inverted
    }

    /// Whether the pin rests high: if it is inverted or the part idles high, but not both.
    pub const fn idles_high(&self) -> bool {
        self.inverted != self.model.idles_high()
    }

    /// The bytes in one pixel: 3 to 12.
    pub const fn pixel_bytes(&self) -> usize {
        self.format().pixel_bytes()
    }

    /// The bytes that the strip's pixel buffer needs: the pixels, and the part's header or trailer.
    pub const fn buffer_len(&self) -> usize {
        self.leds.saturating_mul(self.pixel_bytes()).saturating_add(self.model.settings_len())
    }

    pub(crate) const fn custom_timing(&self) -> Option<Timing> {
        if self.custom { Some(self.timing) } else { None }
    }

    /// Where the pixels lie in a frame of `len` bytes.
    pub(crate) const fn pixels_in(&self, len: usize) -> Range<usize> {
        self.model.header_len()..len - self.model.trailer_len()
    }

    /// The header or trailer, in the first [`Model::settings_len`] bytes.
    pub(crate) fn settings(&self) -> [u8; 8] {
        self.model.settings(self.order(), self.gains())
    }

    /// Puts the header or trailer, if there is one, into a whole frame.
    pub(crate) fn write_settings(&self, frame: &mut [u8]) {
        let (len, pixels) = (self.model.settings_len(), self.pixels_in(frame.len()));
        let start = if pixels.start == 0 { pixels.end } else { 0 };
        frame[start..][..len].copy_from_slice(&self.settings()[..len]);
    }

    /// Whether LEDs that follow this strip's frames follow those of `other`, given the same pulses.
    pub(crate) const fn speaks_like(&self, other: &Self) -> bool {
        self.idles_high() == other.idles_high() && self.model.frames_like(other.model)
    }

    pub(crate) const fn format(&self) -> Format {
        Format::new(self.order(), self.depth())
    }

    pub(crate) fn check_buffer(&self, given: usize) -> Result<(), ConfigError> {
        let (leds, needed) = (self.leds, self.buffer_len());
        if given < needed {
            Err(ConfigError::BufferTooSmall { leds, needed, given })
        } else {
            Ok(())
        }
    }

    /// Checks all that does not depend on the output.
    #[doc(hidden)]
    pub fn check(&self, buffer_len: usize) -> Result<(), ConfigError> {
        let (t0h_ns, t1h_ns) = (self.timing().ns(Pulse::T0H), self.timing().ns(Pulse::T1H));
        if self.leds == 0 {
            return Err(ConfigError::NoLeds);
        }
        self.check_buffer(buffer_len)?;
        if t1h_ns <= t0h_ns.saturating_add(2 * Timing::TOLERANCE_NS) {
            Err(ConfigError::BitsAlike { t0h_ns, t1h_ns })
        } else if self.timing().reset_us() == 0 {
            Err(ConfigError::NoReset)
        } else {
            self.check_settings()
        }
    }

    fn check_settings(&self) -> Result<(), ConfigError> {
        let model = self.model;
        let usual = (model.order().channels(), model.depth());
        if !model.is_plain() && (self.order().channels(), self.depth()) != usual {
            let (channels, bits) = (usual.0 as u8, 8 * usual.1.bytes() as u8);
            return Err(ConfigError::FixedPixel { model, channels, bits });
        }
        match self.gains.into_iter().flatten().max() {
            Some(gain) if model.gain_ua(gain).is_none() => Err(ConfigError::Gain { model, gain }),
            _ => Ok(()),
        }
    }
}
