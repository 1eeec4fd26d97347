//! The way from the virtual board's pins to its RMT receivers.

use std::collections::BTreeMap;

use steadyled_wave::{Picos, Waveform};

use super::Hardware;
use crate::line::{edges_after, level_at};

#[derive(Default)]
pub struct Inputs {
    /// What the world outside puts on each pin.
    pub outside: BTreeMap<u8, Waveform>,
    /// The pin of each connected channel.
    pins: BTreeMap<u8, u8>,
    /// The receivers have had their inputs up to this time.
    fed_until: Picos,
}

impl Hardware {
    /// Lets a receive channel, by the chip's number for it, hear a pin.
    pub fn connect_input(&mut self, pin: u8, channel: u8) {
        self.feed_receivers();
        self.inputs.pins.insert(channel, pin);
        self.feed_receivers();
    }

    /// Leaves a receive channel's input low.
    pub fn disconnect_input(&mut self, channel: u8) {
        self.feed_receivers();
        self.inputs.pins.remove(&channel);
        self.rmt.set_input(channel.into(), self.now, false);
    }

    /// Brings the receivers up to now: first the outputs, which they may hear.
    pub(super) fn feed_receivers(&mut self) {
        let from = std::mem::replace(&mut self.inputs.fed_until, self.now);
        if !self.inputs.pins.is_empty() {
            self.update_pins();
        }
        for (&channel, pin) in &self.inputs.pins {
            let is_driven = self.routes.contains_key(pin) || self.next_bus_edge(*pin).is_some();
            let outside = self.inputs.outside.get(pin).filter(|_| !is_driven);
            let Some(line) = outside.or(self.pins.get(pin)) else {
                self.rmt.set_input(channel.into(), from, false);
                continue;
            };
            // A register write may have changed an output at the very instant of the last call.
            let mut high = level_at(line, from);
            self.rmt.set_input(channel.into(), from, high);
            for &at in edges_after(line, from).iter().take_while(|&&at| at <= self.now) {
                high = !high;
                self.rmt.set_input(channel.into(), at, high);
            }
        }
        self.rmt.advance_receivers(self.now);
    }

    /// The next time at which a listening receiver's input may change.
    pub(super) fn next_input_edge(&self) -> Option<Picos> {
        let next_edge = |pin: &u8| match (self.routes.get(pin), self.next_bus_edge(*pin)) {
            (Some(route), _) => self.rmt.next_edge(route.channel.into()),
            (None, Some(edge)) => edge,
            (None, None) => edges_after(self.inputs.outside.get(pin)?, self.now).first().copied(),
        };
        let heard = self.inputs.pins.iter().filter(|&(&n, _)| self.rmt.is_listening(n.into()));
        heard.filter_map(|(_, pin)| next_edge(pin)).min()
    }

    /// If an SPI or a lane drives the pin: when it may change next.
    fn next_bus_edge(&self, pin: u8) -> Option<Option<Picos>> {
        let spi = self.spis.iter().find(|unit| unit.route.is_some_and(|(on, _)| on == pin));
        let lanes = self.lanes.iter().find(|unit| unit.pins.contains(&pin));
        spi.map(|unit| unit.spi.model.next_edge()).or(lanes.map(|unit| unit.bus.next_edge()))
    }
}
