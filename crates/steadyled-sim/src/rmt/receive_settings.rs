//! A receive channel's registers, decoded.

use super::{
    layout::{Design, Layout, RegisterWords},
    settings::zero_means,
};
use crate::words::{bit, field};

/// How a carrier is taken off the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CarrierRemoval {
    /// The level that carries it.
    pub on_level: bool,
    /// The other level counts only once it has lasted this long.
    pub gap_ticks: u32,
}

impl CarrierRemoval {
    fn decode(config: u32, gaps: u32) -> Option<Self> {
        let on_level = bit(config, 29);
        let gap_ticks = field(gaps, if on_level { 0 } else { 16 }, 16);
        bit(config, 28).then_some(Self { on_level, gap_ticks })
    }
}

/// Everything that `conf_update` latches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ReceiveSettings {
    pub enabled: bool,
    pub divider: u32,
    /// A two-way channel counts REF_TICK, not the APB clock.
    pub ref_tick: bool,
    pub idle_ticks: u32,
    /// In cycles of the group clock, or of a two-way channel's APB clock.
    pub filter: Option<u32>,
    pub window_words: usize,
    pub wrap: bool,
    pub threshold: u32,
    pub carrier: Option<CarrierRemoval>,
    pub dma: bool,
}

impl ReceiveSettings {
    /// The settings of the `index`th channel that can receive.
    pub fn decode(layout: &Layout, registers: &RegisterWords, index: usize) -> Self {
        let banks = match &layout.design {
            Design::Split(banks) => banks,
            Design::TwoWay(channels) => {
                let config = registers[layout.config.slot(index)];
                let control = registers[layout.control.slot(index)];
                return Self {
                    enabled: bit(control, 1),
                    divider: zero_means(field(config, 0, 8), 256),
                    ref_tick: !bit(control, 17),
                    idle_ticks: field(config, 8, 16),
                    filter: bit(control, 7).then_some(field(control, 8, 8)),
                    window_words: field(config, 24, layout.size_width) as usize
                        * layout.block_words,
                    carrier: channels.carrier_removal.and_then(|gaps| {
                        CarrierRemoval::decode(config, registers[gaps.slot(index)])
                    }),
                    ..Self::default()
                };
            }
        };
        let [config, control, limit, gaps] =
            [banks.config, banks.control, banks.limit, banks.carrier]
                .map(|bank| registers[bank.slot(index)]);
        let blocks = field(config, banks.size_bit, layout.size_width);
        Self {
            enabled: bit(control, 0),
            divider: zero_means(field(config, 0, 8), 256),
            ref_tick: false,
            idle_ticks: field(config, 8, 15),
            filter: bit(control, 4).then_some(field(control, 5, 8)),
            window_words: blocks as usize * layout.block_words,
            wrap: bit(control, 13),
            threshold: field(limit, 0, 9),
            carrier: CarrierRemoval::decode(config, gaps),
            dma: layout.has_dma && bit(config, 23),
        }
    }
}
