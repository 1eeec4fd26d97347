//! The PARL_IO model behind its clock gate and reset.

use steadyled::Chip;
use steadyled_wave::Picos;

use super::gpio::Gpio;
use super::system::{ParlIoCore, Power};
use crate::emulator::layout::ParlIoWiring;
use crate::gdma::{GdmaModel, Ram};
use crate::parallel::{BusQuirks, ParallelBus, ParlIoModel};

const LINES: u32 = 16;

/// Registers act at the time of the last [`Self::run`].
pub(super) struct ParlIo {
    model: ParlIoModel,
    wiring: &'static ParlIoWiring,
    on: bool,
    lost_a_write: bool,
}

impl ParlIo {
    pub fn new(chip: Chip, wiring: &'static ParlIoWiring, gpio: &mut Gpio) -> Self {
        (0..LINES).for_each(|line| gpio.set_signal(wiring.first_signal + line, 0, false));
        let model = ParlIoModel::new(chip, BusQuirks::default())
            .expect("it is wired only where it has a model");
        Self { model, wiring, on: false, lost_a_write: false }
    }

    /// Catches up with `now`, given that the RAM has not changed since the last call.
    pub fn run(&mut self, now: Picos, dma: Option<(&mut GdmaModel, &mut dyn Ram)>) {
        self.model.shifter_mut().advance(now, dma);
    }

    pub fn is_sending(&self) -> bool {
        self.model.shifter().is_busy()
    }

    pub fn next_event(&self, dma: Option<&GdmaModel>) -> Option<Picos> {
        self.model.shifter().next_event(dma)
    }

    /// The next time at which `signal` may change, if it is one of the lines.
    pub fn next_edge(&self, signal: u32) -> Option<Picos> {
        let is_ours = signal.wrapping_sub(self.wiring.first_signal) < LINES;
        self.model.shifter().next_edge().filter(|_| is_ours)
    }

    pub fn read(&self, offset: u32) -> u32 {
        if self.on { self.model.read(offset) } else { 0 }
    }

    pub fn write(&mut self, offset: u32, value: u32) {
        if self.on { self.model.write(offset, value) } else { self.lost_a_write = true }
    }

    /// Its bit among the interrupt sources, if that is raised.
    pub fn interrupt_source(&self) -> u128 {
        u128::from(self.model.interrupt()) << self.wiring.interrupt
    }

    pub fn missing(&self) -> Option<&'static str> {
        self.model.asked_to_receive().then_some("PARL_IO receiver")
    }

    /// Hands the output so far to the GPIO matrix.
    pub fn drive(&mut self, gpio: &mut Gpio) {
        let (lines, first) = (&mut self.model.shifter_mut().lines, self.wiring.first_signal);
        lines.take_edges(|line, at, high| gpio.set_signal(first + line as u32, at, high));
    }

    pub fn follow_clocks(&mut self, power: Power, core: ParlIoCore) {
        if power.in_reset {
            self.model.reset();
        }
        self.on = power.is_on();
        self.model.set_clock(if self.on { core.source_hz } else { 0 }, core.divider);
        self.model.set_core_reset(core.in_reset);
    }

    pub fn violations(&self) -> impl Iterator<Item = String> {
        let lost = "the PARL_IO was written while its clock was off or it was in reset";
        let of_model = self.model.shifter().violations().iter().cloned();
        of_model.chain(self.lost_a_write.then(|| lost.into()))
    }
}
