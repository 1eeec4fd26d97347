//! The SPI and GDMA models behind their clock gates and resets.

use steadyled_wave::Picos;

use super::gpio::Gpio;
use super::system::Power;
use crate::emulator::layout::Layout;
use crate::gdma::{GdmaModel, Ram};
use crate::spi::SpiModel;

/// Registers act at the time of the last [`Self::run`].
pub(super) struct SpiDma {
    pub spi: SpiModel,
    dma: GdmaModel,
    signals: [u32; 4],
    spi_on: bool,
    dma_on: bool,
    /// The SPI's time stands still while its clock is off: this is how far it is behind.
    lag: Picos,
    now: Picos,
    /// The peripherals that were written while they were off.
    lost_writes: Vec<&'static str>,
}

impl SpiDma {
    pub fn new(layout: &Layout, gpio: &mut Gpio) -> Self {
        let models = SpiModel::new(layout.chip).zip(GdmaModel::new(layout.chip));
        let (spi, dma) = models.expect("each emulated chip has GP-SPI2 and GDMA");
        for (line, signal) in layout.spi_signals.into_iter().enumerate() {
            gpio.set_signal(signal, 0, spi.lines.level(line));
        }
        let (signals, lost_writes) = (layout.spi_signals, Vec::new());
        Self { spi, dma, signals, spi_on: true, dma_on: false, lag: 0, now: 0, lost_writes }
    }

    /// Catches up with `now`, given that `ram` has not changed since the last call.
    pub fn run(&mut self, now: Picos, ram: &mut dyn Ram) {
        let passed = now.saturating_sub(self.now);
        self.now += passed;
        if self.dma_on {
            self.dma.fill(ram);
        }
        if self.spi_on {
            self.spi.advance(self.now - self.lag, self.dma_on.then_some((&mut self.dma, ram)));
        } else {
            self.lag += passed;
        }
    }

    /// The GDMA, unless it is off.
    pub fn dma(&self) -> Option<&GdmaModel> {
        self.dma_on.then_some(&self.dma)
    }

    pub fn dma_mut(&mut self) -> Option<&mut GdmaModel> {
        self.dma_on.then_some(&mut self.dma)
    }

    pub fn is_sending(&self) -> bool {
        self.spi.is_busy()
    }

    pub fn next_event(&self) -> Picos {
        let next = self.spi.next_event(self.dma());
        next.filter(|_| self.spi_on).map_or(Picos::MAX, |at| at + self.lag)
    }

    /// The next time at which `signal` may change, if it is one of the data lines.
    pub fn next_edge(&self, signal: u32) -> Option<Picos> {
        let next = self.spi.next_edge().filter(|_| self.spi_on && self.signals.contains(&signal));
        next.map(|at| at + self.lag)
    }

    pub fn read_spi(&self, offset: u32) -> u32 {
        if self.spi_on { self.spi.read(offset) } else { 0 }
    }

    pub fn read_dma(&self, offset: u32) -> u32 {
        if self.dma_on { self.dma.read(offset) } else { 0 }
    }

    pub fn write_spi(&mut self, offset: u32, value: u32) {
        if self.spi_on { self.spi.write(offset, value) } else { self.lose_write("SPI") }
    }

    pub fn write_dma(&mut self, offset: u32, value: u32) {
        if self.dma_on { self.dma.write(offset, value) } else { self.lose_write("GDMA") }
    }

    pub fn spi_interrupt(&self) -> bool {
        self.spi.interrupt()
    }

    pub fn dma_interrupts(&self) -> u32 {
        self.dma.interrupts()
    }

    pub fn missing(&self) -> Option<&'static str> {
        self.dma.asked_to_receive().then_some("GDMA in channels")
    }

    /// Hands the output so far to the GPIO matrix.
    pub fn drive(&mut self, gpio: &mut Gpio) {
        let (signals, lag) = (self.signals, self.lag);
        self.spi.lines.take_edges(|line, at, high| gpio.set_signal(signals[line], at + lag, high));
    }

    pub fn set_power(&mut self, spi: Power, dma: Power, gpio: &mut Gpio) {
        if spi.in_reset {
            self.spi.reset();
        }
        if dma.in_reset {
            self.dma.reset();
        }
        self.drive(gpio);
        (self.spi_on, self.dma_on) = (spi.is_on(), dma.is_on());
    }

    pub fn set_source(&mut self, hz: u32) {
        self.spi.set_source_hz(hz);
    }

    pub fn violations(&self) -> impl Iterator<Item = String> {
        let lost =
            |name| format!("the {name} was written while its clock was off or it was in reset");
        let of_models = self.spi.violations().iter().chain(self.dma.violations());
        of_models.cloned().chain(self.lost_writes.iter().map(lost))
    }

    fn lose_write(&mut self, name: &'static str) {
        if !self.lost_writes.contains(&name) {
            self.lost_writes.push(name);
        }
    }
}
