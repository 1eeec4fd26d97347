//! What is true of a strip whichever output drives it.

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
    pub(crate) timing: Option<Timing>,
    pub(crate) inverted: bool,
}

impl StripConfig {
    /// A strip of WS2812B, with a timing and a power estimate that suit both the classic part and the V5.
    pub const fn new(leds: usize) -> Self {
        let model = Model::Ws2812bAny;
        Self { leds, model, order: None, depth: None, timing: None, inverted: false }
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
        Self { timing: Some(timing), ..self }
    }

    /// Inverts the pin, for an inverting level shifter. The pin then idles high.
    #[must_use]
    pub const fn with_inverted(self, inverted: bool) -> Self {
        Self { inverted, ..self }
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
        match self.timing {
            Some(timing) => timing,
            None => self.model.timing(),
        }
    }

    /// The window that the output must meet.
    pub const fn window(&self) -> Window {
        match self.timing {
            Some(timing) => timing.window(),
            None => self.model.window(),
        }
    }

    /// Whether the pin is inverted.
    pub const fn inverted(&self) -> bool {
        self.inverted
    }

    /// The bytes in one pixel: 3, 4, 6 or 8.
    pub const fn pixel_bytes(&self) -> usize {
        self.order().channels() * self.depth().bytes()
    }

    /// The bytes that the strip's pixel buffer needs.
    pub const fn buffer_len(&self) -> usize {
        self.leds.saturating_mul(self.pixel_bytes())
    }

    pub(crate) const fn format(&self) -> Format {
        Format::new(self.order(), self.depth())
    }

    /// Checks all that does not depend on the output.
    pub(crate) fn check(&self, buffer_len: usize) -> Result<(), ConfigError> {
        let (t0h_ns, t1h_ns) = (self.timing().ns(Pulse::T0H), self.timing().ns(Pulse::T1H));
        if self.leds == 0 {
            Err(ConfigError::NoLeds)
        } else if buffer_len < self.buffer_len() {
            let (leds, needed) = (self.leds, self.buffer_len());
            Err(ConfigError::BufferTooSmall { leds, needed, given: buffer_len })
        } else if t1h_ns <= t0h_ns.saturating_add(2 * Timing::TOLERANCE_NS) {
            Err(ConfigError::BitsAlike { t0h_ns, t1h_ns })
        } else if self.timing().reset_us() == 0 {
            Err(ConfigError::NoReset)
        } else {
            Ok(())
        }
    }
}
