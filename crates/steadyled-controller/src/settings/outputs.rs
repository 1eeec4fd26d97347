//! The strips after the first, which go out beside it as lanes.

use core::ops::Deref;

use steadyled::{ColorOrder, Lanes};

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
