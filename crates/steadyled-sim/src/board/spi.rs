//! The virtual board as an SPI strip's port.

use std::cell::RefMut;

use steadyled::{
    Chip, ConfigError, FlashGate, SpiOutput, Strip, StripConfig,
    port::{SpiPort, Transfer, TransferPort},
};
use steadyled_wave::Picos;

use super::{
    VirtualBoard,
    dma::{DmaChannel, SET_UP},
    spi_master::SpiMaster,
};
use crate::gdma::GdmaModel;

/// An SPI, its DMA channel, and what its handler shares with its strip.
pub struct SpiUnit {
    pub spi: SpiMaster,
    pub dma: DmaChannel,
    /// The pin, and whether it is inverted.
    pub route: Option<(u8, bool)>,
    transfer: Transfer,
}

impl SpiUnit {
    fn new(chip: Chip, now: Picos, idles_high: bool) -> Self {
        // The ESP32's SPI and its DMA have no model, so the ESP32-C3's take their place.
        let chip = if chip == Chip::Esp32 { Chip::Esp32c3 } else { chip };
        let models = SpiMaster::new(chip, idles_high).zip(GdmaModel::new(chip));
        let (mut spi, dma) = models.expect("only the ESP32 has another SPI");
        spi.model.advance(now, None);
        Self { spi, dma: DmaChannel::new(dma), route: None, transfer: Transfer::new() }
    }

    pub fn advance(&mut self, now: Picos) {
        self.spi.model.advance(now, Some((&mut self.dma.model, &mut self.dma.ram)));
    }
}

impl VirtualBoard {
    /// Makes MOSI high between transfers. The ESP32 has no setting for that level, and may do so.
    #[must_use]
    pub fn with_spi_idling_high(mut self) -> Self {
        self.hardware.get_mut().spi_idles_high = true;
        self
    }

    /// A black strip on an SPI of its own, as `steadyled_esp::spi_strip` makes one on a chip.
    ///
    /// # Errors
    ///
    /// The same as on a chip. `frame` is out of DMA's reach only if it is larger than the RAM.
    pub fn spi_strip<'b>(
        &self,
        pin: u8,
        strip: StripConfig,
        buffer: &'b mut [u8],
        frame: &'static mut [u32],
    ) -> Result<Strip<'b, SpiOutput<VirtualSpi<'_>>>, ConfigError> {
        let unit = {
            let hardware = &mut *self.hardware.borrow_mut();
            hardware.spis.push(SpiUnit::new(self.chip, hardware.now, hardware.spi_idles_high));
            hardware.spis.len() - 1
        };
        Strip::new(SpiOutput::new(VirtualSpi { board: self, unit, pin }, frame)?, strip, buffer)
    }

    pub(super) fn serve_spi(&self) {
        let announce = {
            let mut hardware = self.hardware.borrow_mut();
            let Some(unit) = hardware.spis.iter_mut().find(|unit| unit.spi.model.interrupt())
            else {
                return;
            };
            unit.spi.clear_done();
            unit.transfer.end()
        };
        announce(&self.gate);
    }
}

/// The virtual board's side of an [`SpiOutput`].
#[derive(Debug)]
pub struct VirtualSpi<'a> {
    board: &'a VirtualBoard,
    unit: usize,
    pin: u8,
}

impl VirtualSpi<'_> {
    fn unit(&self) -> RefMut<'_, SpiUnit> {
        RefMut::map(self.board.hardware.borrow_mut(), |hardware| &mut hardware.spis[self.unit])
    }

    fn set_pin(&self, high: bool) {
        self.board.hardware.borrow_mut().set_pin(self.pin, high);
    }
}

impl TransferPort for VirtualSpi<'_> {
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

impl SpiPort for VirtualSpi<'_> {
    fn source_hz(&self) -> u32 {
        self.unit().spi.model.source_hz()
    }

    fn connect(&mut self, divider: u16, inverted: bool) {
        let mut unit = self.unit();
        unit.spi.set_divider(divider.into());
        unit.spi.model.take_edges(|_, _| {});
        unit.route = Some((self.pin, inverted));
        let high = unit.spi.model.level() != inverted;
        drop(unit);
        self.set_pin(high);
    }

    fn disconnect(&mut self) {
        let route = self.unit().route.take();
        if let Some((_, inverted)) = route {
            self.set_pin(inverted);
        }
    }

    unsafe fn start(&mut self, words: &[u32]) -> bool {
        // SAFETY: the caller keeps `words` until the transfer has ended, and it takes them all.
        unsafe { self.unit().dma.start(&[words]) };
        self.board.hardware.borrow_mut().spend(SET_UP);
        self.unit().spi.send(size_of_val(words) as u32);
        true
    }
}
