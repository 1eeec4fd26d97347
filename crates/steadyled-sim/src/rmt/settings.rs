//! A transmit channel's registers, decoded.

use super::layout::{Design, Layout, Loops, RegisterWords, slot};
use crate::words::{bit, field};

/// A carrier wave, in cycles of the group clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Carrier {
    pub high: u32,
    pub low: u32,
    /// The output level that carries it.
    pub on_level: bool,
    pub in_idle_too: bool,
}

/// The settings that must not change under a transfer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub divider: u32,
    /// A two-way channel counts REF_TICK, not the APB clock.
    pub ref_tick: bool,
    pub window_words: usize,
    pub wrap: bool,
    pub carrier: Option<Carrier>,
}

/// Everything that `conf_update` latches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub shape: Shape,
    pub threshold: u32,
    /// `None` leaves the level to the end marker.
    pub idle_level: Option<bool>,
    pub continuous: bool,
    pub loop_count: Option<u32>,
    pub stop_after_loops: bool,
    pub synchronised: bool,
}

pub fn zero_means(value: u32, meaning: u32) -> u32 {
    if value == 0 { meaning } else { value }
}

impl Settings {
    pub fn decode(layout: &Layout, registers: &RegisterWords, channel: usize) -> Self {
        let config = registers[layout.config.slot(channel)];
        let control = registers[layout.control.slot(channel)];
        let limit = registers[layout.limit.slot(channel)];
        let duty = registers[layout.carrier_duty.slot(channel)];
        let (high, low) = (field(duty, 16, 16), field(duty, 0, 16));
        let threshold = field(limit, 0, 9);
        let loop_count =
            (layout.loops != Loops::Endless && bit(limit, 19)).then_some(field(limit, 9, 10));
        let stop_after_loops = layout.loops == Loops::CountedAndStopped && bit(limit, 21);
        let synchronised = bit(sync_group(layout, registers), channel as u32);
        if let Design::TwoWay(channels) = &layout.design {
            let cycles =
                |duty| if channels.full_carrier { duty + 1 } else { zero_means(duty, 1 << 16) };
            return Self {
                shape: Shape {
                    divider: zero_means(field(config, 0, 8), 256),
                    ref_tick: !bit(control, 17),
                    window_words: field(config, 24, layout.size_width) as usize
                        * layout.block_words,
                    wrap: bit(registers[slot(layout.system)], 1),
                    carrier: bit(config, 28).then(|| Carrier {
                        high: cycles(high),
                        low: cycles(low),
                        on_level: bit(config, 29),
                        in_idle_too: !(channels.full_carrier && bit(config, 27)),
                    }),
                },
                threshold,
                idle_level: bit(control, 19).then_some(bit(control, 18)),
                continuous: bit(control, 6),
                loop_count,
                stop_after_loops,
                synchronised,
            };
        }
        Self {
            shape: Shape {
                divider: zero_means(field(config, 8, 8), 256),
                ref_tick: false,
                window_words: field(config, 16, layout.size_width) as usize * layout.block_words,
                wrap: bit(config, 4),
                carrier: bit(config, 21).then_some(Carrier {
                    high: high + 1,
                    low: low + 1,
                    on_level: bit(config, 22),
                    in_idle_too: !bit(config, 20),
                }),
            },
            threshold,
            idle_level: bit(config, 6).then_some(bit(config, 5)),
            continuous: bit(config, 3),
            loop_count,
            stop_after_loops,
            synchronised,
        }
    }
}

/// The channels that start together, as a mask.
pub fn sync_group(layout: &Layout, registers: &RegisterWords) -> u32 {
    let channels = layout.tx_channels as u32;
    let tx_sim = layout.tx_sim.map_or(0, |offset| registers[slot(offset)]);
    if bit(tx_sim, channels) { field(tx_sim, 0, channels) } else { 0 }
}
