//! The settings themselves, and their defaults.

use steadyled::{Lanes, Model, StripConfig};
use steadyled_boards::Board;

use super::{
    matrix::Matrix,
    outputs::{MoreOutputs, Output, OutputKind, StripSettings},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Whether changing the lights over HTTP needs the admin password too.
    pub lights_locked: bool,
    /// The first output, and what all share.
    pub strip: StripSettings,
    /// With any, all outputs are lanes, and `strip.output` is not used.
    pub more_outputs: MoreOutputs,
    pub matrix: Option<Matrix>,
    /// The preset to start with; 0 is none.
    pub boot_preset: u8,
    /// The E1.31 universe of the first LED.
    pub first_universe: u16,
    /// The Art-Net universe of the first LED.
    pub artnet_universe: u16,
    /// The slots that senders use of each universe, for LEDs without white: 510 or 512.
    pub universe_size: u16,
    /// The DDP channel of the first LED, counted from 1.
    pub first_channel: u32,
}

/// A new device's settings. Its budget is one that a USB port can feed.
impl Default for Settings {
    fn default() -> Self {
        let model = Model::default();
        let (pin, output, order) = (Board::STRIP_PIN, OutputKind::Spi, model.order());
        Self {
            lights_locked: false,
            strip: StripSettings { pin, output, leds: 30, model, order, max_ma: 500 },
            more_outputs: MoreOutputs::NONE,
            matrix: None,
            boot_preset: 0,
            first_universe: 1,
            artnet_universe: 0,
            universe_size: 510,
            first_channel: 1,
        }
    }
}

impl Settings {
    /// Every output, in the order in which they make one long strip.
    pub fn outputs(&self) -> impl Iterator<Item = Output> + Clone {
        let StripSettings { pin, leds, order, .. } = self.strip;
        [Output { pin, leds, order }].into_iter().chain(self.more_outputs.iter().copied())
    }

    /// The LEDs of all outputs together.
    pub fn leds(&self) -> usize {
        self.outputs().map(|output| usize::from(output.leds)).sum()
    }

    /// Whether any output has white.
    pub fn has_white(&self) -> bool {
        self.outputs().any(|output| output.order.has_white())
    }

    /// The outputs as lanes, if there are several.
    pub fn lanes(&self) -> Option<Lanes> {
        if self.more_outputs.is_empty() {
            return None;
        }
        let first = self.strip.config();
        let config = |it: Output| first.with_leds(it.leds.into()).with_order(it.order);
        let strips: heapless::Vec<_, { Lanes::MOST }> = self.outputs().map(config).collect();
        Some(Lanes::new(&strips))
    }

    /// All outputs as one long strip.
    pub fn strip_config(&self) -> StripConfig {
        self.lanes().map_or(self.strip.config(), |lanes| lanes.strip())
    }

    /// Whether the outputs that were set up for `old` cannot drive these.
    pub fn needs_restart_after(&self, old: &Self) -> bool {
        if self.more_outputs.is_empty() && old.more_outputs.is_empty() {
            (self.strip.pin, self.strip.output) != (old.strip.pin, old.strip.output)
        } else {
            self.strip.model != old.strip.model || self.outputs().ne(old.outputs())
        }
    }
}
