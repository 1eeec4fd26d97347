//! The virtual board as the port of lanes.

use std::cell::RefMut;

use steadyled::{
    Chip, ConfigError, FlashGate, Lanes, LanesOutput, Strip,
    port::{LanePort, Transfer, TransferPort, WORDS_PER_DESCRIPTOR},
};

use super::{
    VirtualBoard,
    dma::{DmaChannel, SET_UP},
    lane_bus::{self, LaneBus},
};
use crate::parallel::BusQuirks;

/// A bus, its DMA channel, and what its handler shares with its strip.
pub struct LaneUnit {
    pub bus: Box<dyn LaneBus>,
    pub dma: DmaChannel,
    /// The pin of each line, while they are connected.
    pub pins: Vec<u8>,
    pub inverted: bool,
    /// The words that the handler adds to what DMA has read.
    surplus: usize,
    transfer: Transfer,
}

impl LaneUnit {
    pub fn interrupt(&self) -> bool {
        self.bus.has_ended() || self.dma.model.interrupts() != 0
    }
}

impl VirtualBoard {
    /// Chooses how the buses for lanes behave where the sources are silent or disagree.
    #[doc(hidden)]
    #[must_use]
    pub fn with_bus_quirks(mut self, quirks: BusQuirks) -> Self {
        self.hardware.get_mut().bus_quirks = quirks;
        self
    }

    /// Tells lanes that DMA has read so many words more than it has: a way to break the driver.
    #[doc(hidden)]
    #[must_use]
    pub fn with_overstated_reading(mut self, words: usize) -> Self {
        self.hardware.get_mut().overstated_words = words;
        self
    }

    /// Black lanes on a bus of their own, as `steadyled_esp::lanes_strip` makes them on a chip.
    ///
    /// # Errors
    ///
    /// The same as on a chip. `frame` is out of DMA's reach only if it is larger than the RAM.
    pub fn lanes_strip<'b>(
        &self,
        pins: &[u8],
        lanes: Lanes,
        buffer: &'b mut [u8],
        frame: &'static mut [u32],
    ) -> Result<Strip<'b, LanesOutput<VirtualLanes<'_>>>, ConfigError> {
        let unit = {
            let hardware = &mut *self.hardware.borrow_mut();
            let models = lane_bus::of(self.chip, hardware.bus_quirks);
            let (mut bus, dma) = models.ok_or_else(|| ConfigError::no_lanes(self.chip))?;
            let mut dma = DmaChannel::new(dma);
            dma.model.report_descriptors();
            bus.advance(hardware.now, &mut dma);
            let (surplus, transfer) = (hardware.overstated_words, Transfer::new());
            let unit = LaneUnit { bus, dma, pins: Vec::new(), inverted: false, surplus, transfer };
            hardware.lanes.push(unit);
            hardware.lanes.len() - 1
        };
        let port = VirtualLanes { board: self, unit, pins: pins.to_vec() };
        Strip::new(LanesOutput::new(port, lanes, pins.len(), frame)?, lanes.strip(), buffer)
    }

    pub(super) fn serve_lanes(&self) {
        let (waker, announce) = {
            let mut hardware = self.hardware.borrow_mut();
            let Some(unit) = hardware.lanes.iter_mut().find(|unit| unit.interrupt()) else {
                return;
            };
            unit.dma.model.clear_flags();
            let waker = unit.transfer.read(unit.dma.words_read() + unit.surplus);
            let announce = unit.bus.has_ended().then(|| {
                unit.bus.finish();
                unit.dma.stop();
                unit.transfer.end()
            });
            (waker, announce)
        };
        announce.into_iter().for_each(|announce| announce(&self.gate));
        waker.into_iter().for_each(|waker| waker.wake());
    }
}

/// The virtual board's side of a [`LanesOutput`].
#[derive(Debug)]
pub struct VirtualLanes<'a> {
    board: &'a VirtualBoard,
    unit: usize,
    pins: Vec<u8>,
}

impl VirtualLanes<'_> {
    fn unit(&self) -> RefMut<'_, LaneUnit> {
        RefMut::map(self.board.hardware.borrow_mut(), |hardware| &mut hardware.lanes[self.unit])
    }
}

impl TransferPort for VirtualLanes<'_> {
    fn gate(&self) -> &FlashGate {
        &self.board.gate
    }

    fn reaches(&self, words: &[u32]) -> bool {
        self.unit().dma.reaches(words)
    }

    fn lock<R>(&self, f: impl FnOnce(&mut Transfer) -> R) -> R {
        let result = f(&mut self.unit().transfer);
        self.board.serve_interrupts();
        result
    }

    fn wait_until(&self, mut done: impl FnMut(&Transfer) -> bool) {
        while !done(&self.unit().transfer) {
            self.board.step(None);
        }
    }
}

impl LanePort for VirtualLanes<'_> {
    fn chip(&self) -> Chip {
        self.board.chip
    }

    fn connect(&mut self, width: u8, divider: u16, inverted: bool) {
        let mut unit = self.unit();
        unit.bus.set_up(width.into(), divider.into());
        unit.bus.lines().take_edges(|_, _, _| {});
        (unit.pins, unit.inverted) = (self.pins.clone(), inverted);
        drop(unit);
        for (line, &pin) in self.pins.iter().enumerate() {
            let high = self.unit().bus.lines().level(line) != inverted;
            self.board.hardware.borrow_mut().set_pin(pin, high);
        }
    }

    fn disconnect(&mut self) {
        let (pins, inverted) = {
            let mut unit = self.unit();
            (std::mem::take(&mut unit.pins), unit.inverted)
        };
        for pin in pins {
            self.board.hardware.borrow_mut().set_pin(pin, inverted);
        }
    }

    /// The chain lies in the board's own RAM, because a host's addresses do not fit a descriptor.
    unsafe fn start(&mut self, parts: [&[u32]; 2], descriptors: &mut [[u32; 3]]) -> bool {
        let needed = parts.map(|part| part.len().div_ceil(WORDS_PER_DESCRIPTOR));
        if descriptors.len() < needed.iter().sum() {
            return false;
        }
        // A chip's port writes these, so they must be no part of what is sent.
        descriptors.fill([u32::MAX; 3]);
        // SAFETY: the caller keeps the parts until the transfer has ended, which stops the channel.
        unsafe { self.unit().dma.start(&parts) };
        self.board.hardware.borrow_mut().spend(SET_UP);
        self.unit().bus.start(parts.map(|part| size_of_val(part) as u32).iter().sum());
        true
    }
}
