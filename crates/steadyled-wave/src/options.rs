//! What is known about the strip on the line.

use steadyled::{ColorOrder, Model, Pulse, Window};

use crate::{Frame, MICROSECOND, NANOSECOND, Picos};

/// No known part latches on a low as short as this; the quickest takes 6 us.
pub(crate) const HARMLESS_LOW: Picos = 5 * MICROSECOND;
/// The shortest reset in any datasheet.
pub(crate) const SHORTEST_RESET: Picos = 50 * MICROSECOND;

/// What is known about the strip. By default: the default [`Model`], of any length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) model: Option<Model>,
    window: Option<Window>,
    pub(crate) order: Option<ColorOrder>,
    pub(crate) leds: Option<usize>,
    pub(crate) inverted: Option<bool>,
}

impl Options {
    /// Sets the part, which gives the window, the depth and the usual colour order.
    #[must_use]
    pub fn with_model(self, model: Model) -> Self {
        Self { model: Some(model), ..self }
    }

    /// Judges against this window instead of the model's.
    #[must_use]
    pub fn with_window(self, window: Window) -> Self {
        Self { window: Some(window), ..self }
    }

    /// Sets a colour order other than the model's.
    #[must_use]
    pub fn with_order(self, order: ColorOrder) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Sets the number of LEDs that each frame should reach.
    #[must_use]
    pub fn with_leds(self, leds: usize) -> Self {
        Self { leds: Some(leds), ..self }
    }

    /// Says that the line idles high, as it does before an inverting level shifter. By default it
    /// idles as the part wants.
    #[must_use]
    pub fn with_inverted(self, inverted: bool) -> Self {
        Self { inverted: Some(inverted), ..self }
    }

    /// The part.
    pub fn model(&self) -> Model {
        self.model.unwrap_or(Model::Ws2812bV5)
    }

    /// Whether the line idles high.
    pub fn inverted(&self) -> bool {
        self.inverted.unwrap_or(self.model().idles_high())
    }

    /// The window in force.
    pub fn window(&self) -> Window {
        self.window.unwrap_or(self.model().window())
    }

    /// The colour order in force.
    pub fn order(&self) -> ColorOrder {
        self.order.unwrap_or(self.model().order())
    }

    pub(crate) fn pixel_bits(&self) -> usize {
        8 * self.order().channels() * self.model().depth().bytes()
    }

    pub(crate) fn frame_bits(&self) -> Option<usize> {
        self.leds.map(|leds| self.bits_for(leds))
    }

    /// The bits of a frame for so many LEDs, with the header or trailer.
    pub(crate) fn bits_for(&self, leds: usize) -> usize {
        let settings = 8 * (self.model().header_len() + self.model().trailer_len());
        leds.saturating_mul(self.pixel_bits()).saturating_add(settings)
    }

    /// The pixel that a frame's bit belongs to. A header counts to the first.
    pub(crate) fn pixel_at(&self, bit: usize) -> usize {
        bit.saturating_sub(8 * self.model().header_len()) / self.pixel_bits()
    }

    /// The bits that a frame has of a pixel that it does not finish.
    pub(crate) fn spare_bits(&self, frame: &Frame) -> usize {
        let spare = frame.bits.saturating_sub(8 * self.model().header_len()) % self.pixel_bits();
        if spare == 8 * self.model().trailer_len() { 0 } else { spare }
    }

    /// The bytes of a frame's whole pixels, without its header or trailer.
    pub fn pixels<'a>(&self, frame: &'a Frame) -> &'a [u8] {
        let pixels = frame.bytes.get(self.model().header_len()..).unwrap_or_default();
        &pixels[..self.pixel_at(frame.bits) * self.pixel_bits() / 8]
    }

    /// Who sets the window, for messages.
    pub(crate) fn authority(&self) -> String {
        match self.window {
            Some(_) => "the custom timing".into(),
            None => format!("the {}", self.model()),
        }
    }

    pub(crate) fn limits(&self, pulse: Pulse) -> (Picos, Picos) {
        let limits = self.window().limits(pulse);
        (Picos::from(limits.min_ns) * NANOSECOND, Picos::from(limits.max_ns) * NANOSECOND)
    }

    pub(crate) fn min_reset(&self) -> Picos {
        Picos::from(self.window().min_reset_us()) * MICROSECOND
    }

    /// A longer low is a pause or a reset, and no longer part of a bit.
    pub(crate) fn longest_bit_low(&self) -> Picos {
        HARMLESS_LOW.max(self.limits(Pulse::T0L).1).max(self.limits(Pulse::T1L).1)
    }

    /// A low this long ends a frame wherever it falls.
    pub(crate) fn frame_gap(&self) -> Picos {
        SHORTEST_RESET.min(self.min_reset()).max(self.longest_bit_low() + 1)
    }
}
