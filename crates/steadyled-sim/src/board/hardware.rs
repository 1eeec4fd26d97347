//! The virtual board's clock, peripherals and pins.

mod inputs;

use std::collections::BTreeMap;

use steadyled::Chip;
use steadyled_wave::{MICROSECOND, Picos, Waveform};

use self::inputs::Inputs;
use super::{dma::DmaChannel, lanes::LaneUnit, spi::SpiUnit};
use crate::{
    LogLine, Recording, Stalls,
    line::take_recorded,
    parallel::BusQuirks,
    rmt::{Quirks, RmtModel},
};

/// One register access with the instructions around it: eight cycles of the CPU, which counts as
/// running at 160 MHz if it can.
fn access_time(chip: Chip) -> Picos {
    use Chip::*;
    let mhz = match chip {
        Esp32 | Esp32s2 | Esp32s3 | Esp32c3 | Esp32c5 | Esp32c6 | Esp32p4 => 160,
        Esp32h2 => 96,
        unknown => unimplemented!("the {unknown} has no virtual board"),
    };
    8 * MICROSECOND / mhz
}

type WriteFilter = Box<dyn FnMut(u32, u32) -> (u32, u32)>;

/// A peripheral's output on its way to a pin.
#[derive(Clone, Copy)]
pub struct Route {
    pub channel: u8,
    pub inverted: bool,
}

pub struct Hardware {
    chip: Chip,
    pub access: Picos,
    pub now: Picos,
    pub stalls: Stalls,
    pub quirks: Quirks,
    pub rmt_hz: u32,
    pub log: Vec<LogLine>,
    pub write_filter: Option<WriteFilter>,
    pub spi_idles_high: bool,
    pub spis: Vec<SpiUnit>,
    pub bus_quirks: BusQuirks,
    pub overstated_words: usize,
    pub lanes: Vec<LaneUnit>,
    pub rmt_dma: Option<DmaChannel>,
    pub inputs: Inputs,
    rmt: RmtModel,
    pins: BTreeMap<u8, Waveform>,
    routes: BTreeMap<u8, Route>,
}

impl Hardware {
    pub fn new(chip: Chip) -> Self {
        let quirks = Quirks::default();
        let mut hardware = Self {
            chip,
            access: access_time(chip),
            now: 0,
            stalls: Stalls::none(),
            quirks,
            rmt_hz: 0,
            log: Vec::new(),
            write_filter: None,
            spi_idles_high: false,
            spis: Vec::new(),
            bus_quirks: BusQuirks::default(),
            overstated_words: 0,
            lanes: Vec::new(),
            rmt_dma: None,
            inputs: Inputs::default(),
            rmt: RmtModel::new(chip, quirks),
            pins: BTreeMap::new(),
            routes: BTreeMap::new(),
        };
        hardware.power_up_rmt(quirks, hardware.rmt.source_hz());
        hardware
    }

    pub fn power_up_rmt(&mut self, quirks: Quirks, hz: u32) {
        (self.quirks, self.rmt_hz, self.rmt) = (quirks, hz, RmtModel::new(self.chip, quirks));
        self.rmt.set_source_hz(hz);
        self.rmt.power_up(self.now);
    }

    /// Lets `duration` pass, and any stall that it ends in.
    pub fn spend(&mut self, duration: Picos) {
        self.now = self.stalls.resume_at(self.now.saturating_add(duration));
        self.run_dma();
        self.feed_receivers();
    }

    /// DMA reads the program's buffers, so it must catch up before the program runs again.
    fn run_dma(&mut self) {
        if let Some(dma) = &mut self.rmt_dma {
            self.rmt.advance_with_dma(self.now, &mut dma.model, &mut dma.ram);
        }
        for unit in &mut self.spis {
            unit.advance(self.now);
            let Some((pin, inverted)) = unit.route else { continue };
            if let Some(line) = self.pins.get_mut(&pin) {
                unit.spi.model.take_edges(|at, high| line.set_level(at, high != inverted));
            }
        }
        for LaneUnit { bus, dma, pins, inverted, .. } in &mut self.lanes {
            bus.advance(self.now, dma);
            bus.lines().take_edges(|line, at, high| {
                if let Some(line) = pins.get(line).and_then(|pin| self.pins.get_mut(pin)) {
                    line.set_level(at, high != *inverted);
                }
            });
        }
    }

    /// Lets time pass until the deadline, or until an interrupt may be due.
    pub fn idle(&mut self, deadline: Option<Picos>) {
        if !self.interrupt() {
            let spis = self
                .spis
                .iter()
                .filter_map(|unit| unit.spi.model.next_event(Some(&unit.dma.model)));
            let lanes = self.lanes.iter().filter_map(|unit| unit.bus.next_event(&unit.dma.model));
            let until = spis
                .chain(lanes)
                .chain(self.rmt.next_event())
                .chain(self.next_input_edge())
                .chain(deadline)
                .min();
            let until = until.expect("the program waits for something that will never happen");
            self.spend(until.saturating_sub(self.now));
        }
    }

    pub fn interrupt(&mut self) -> bool {
        self.rmt_interrupt()
            || self.spis.iter().any(|unit| unit.spi.model.interrupt())
            || self.lanes.iter().any(LaneUnit::interrupt)
    }

    pub fn rmt_interrupt(&mut self) -> bool {
        self.rmt.advance(self.now);
        self.feed_receivers();
        self.rmt.interrupt()
    }

    pub fn read(&mut self, address: u32) -> u32 {
        self.spend(self.access);
        self.rmt.read(self.now, address.wrapping_sub(RmtModel::base_address(self.chip)))
    }

    pub fn write(&mut self, address: u32, value: u32) {
        self.spend(self.access);
        let filter = self.write_filter.as_mut();
        let (address, value) = filter.map_or((address, value), |filter| filter(address, value));
        self.rmt.write(self.now, address.wrapping_sub(RmtModel::base_address(self.chip)), value);
    }

    pub fn pin(&mut self, number: u8) -> &mut Waveform {
        self.pins.entry(number).or_insert_with(|| Waveform::new(format!("GPIO{number}"), false))
    }

    pub fn set_pin(&mut self, number: u8, high: bool) {
        let now = self.now;
        self.pin(number).set_level(now, high);
    }

    pub fn connect(&mut self, pin: u8, route: Route) {
        self.update_pins();
        self.set_pin(pin, self.rmt.level(route.channel.into()) != route.inverted);
        self.routes.insert(pin, route);
    }

    pub fn disconnect(&mut self, pin: u8) {
        self.update_pins();
        if let Some(route) = self.routes.remove(&pin) {
            self.set_pin(pin, route.inverted);
        }
    }

    pub fn take_line(&mut self, pin: u8) -> Waveform {
        self.update_pins();
        take_recorded(self.pin(pin))
    }

    pub fn recording(&mut self) -> Recording {
        self.update_pins();
        let spis = self.spis.iter().flat_map(|unit| unit.spi.model.violations());
        let buses = spis.chain(self.lanes.iter().flat_map(|unit| unit.bus.violations()));
        let channels = self.spis.iter().map(|unit| &unit.dma).chain(&self.rmt_dma);
        let channels = channels.chain(self.lanes.iter().map(|unit| &unit.dma));
        let dma = channels.flat_map(|channel| channel.model.violations());
        Recording {
            pins: self.pins.values().cloned().collect(),
            log: self.log.clone(),
            violations: self.rmt.violations().iter().chain(buses).chain(dma).cloned().collect(),
        }
    }

    fn update_pins(&mut self) {
        self.run_dma();
        self.rmt.advance(self.now);
        for channel in 0..self.rmt.tx_channels() {
            let route = self.routes.iter().find(|(_, route)| usize::from(route.channel) == channel);
            let mut pin = route.and_then(|(pin, route)| self.pins.get_mut(pin).zip(Some(route)));
            self.rmt.take_edges(channel, |at, high| {
                if let Some((line, route)) = &mut pin {
                    line.set_level(at, high != route.inverted);
                }
            });
        }
        self.pins.values_mut().for_each(|line| line.extend_to(self.now));
    }
}
