//! The first strip, and those that go out beside it as lanes.

use core::ops::Deref;

use steadyled::{ColorOrder, Lanes, Model, StripConfig};

/// The peripheral that drives the strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputKind {
    Spi,
    Rmt,
}

impl OutputKind {
    pub const ALL: [Self; 2] = [Self::Spi, Self::Rmt];

    /// Its name in the API and in flash.
    pub fn id(self) -> &'static str {
        match self {
            Self::Spi => "spi",
            Self::Rmt => "rmt",
        }
    }

    pub fn from_id(id: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|output| output.id().as_bytes() == id)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StripSettings {
    pub pin: u8,
    pub output: OutputKind,
    pub leds: u16,
    pub model: Model,
    pub order: ColorOrder,
    /// The power budget; 0 is none.
    pub max_ma: u32,
}

impl StripSettings {
    pub fn config(&self) -> StripConfig {
        StripConfig::new(self.leds.into()).with_model(self.model).with_order(self.order)
    }
}

/// One strip on a pin of its own. All have the first strip's model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output {
    pub pin: u8,
    pub leds: u16,
    pub order: ColorOrder,
}

/// The outputs after the first. Unlike a `heapless::Vec`, it is `Copy`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MoreOutputs {
    outputs: [Output; Self::MOST],
    count: u8,
}

impl MoreOutputs {
    pub const MOST: usize = Lanes::MOST - 1;
    pub const NONE: Self = Self {
        outputs: [Output { pin: 0, leds: 0, order: ColorOrder::RGB }; Self::MOST],
        count: 0,
    };

    /// These and one more, unless there are [`Self::MOST`] already.
    #[must_use]
    pub fn and(mut self, output: Output) -> Option<Self> {
        *self.outputs.get_mut(usize::from(self.count))? = output;
        self.count += 1;
        Some(self)
    }

    /// The same strips, with this order.
    #[must_use]
    pub fn all_in(mut self, order: ColorOrder) -> Self {
        self.outputs[..self.count.into()].iter_mut().for_each(|output| output.order = order);
        self
    }
}

impl Deref for MoreOutputs {
    type Target = [Output];

    fn deref(&self) -> &[Output] {
        &self.outputs[..self.count.into()]
    }
}
