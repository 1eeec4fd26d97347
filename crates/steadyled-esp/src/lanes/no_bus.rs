//! For a chip with no bus that we can drive. Set-up refuses its lanes before they would be sent.

use core::marker::PhantomData;

use esp_hal::{gpio::OutputSignal, interrupt::InterruptHandler};
use steadyled::ConfigError;

use crate::{chip::LaneBus, completion::Completion, dma::Chain};

pub const LINES: usize = 0;

pub trait Dma<'d> {}

impl<D> Dma<'_> for D {}

pub fn completion() -> &'static Completion {
    static COMPLETION: Completion = Completion::new(|| false);
    &COMPLETION
}

pub struct Bus<'d>(PhantomData<LaneBus<'d>>);

impl<'d> Bus<'d> {
    pub fn new(_: LaneBus<'d>, _: impl Dma<'d>, _: InterruptHandler) -> Result<Self, ConfigError> {
        Err(ConfigError::no_lanes(crate::CHIP))
    }

    pub fn configure(&mut self, _width: u8, _divider: u16) -> &'static [OutputSignal] {
        &[]
    }

    pub fn start(&mut self, _: Chain, _bytes: usize) -> bool {
        false
    }
}
