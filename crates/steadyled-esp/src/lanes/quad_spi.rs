//! SPI2 with four data lines. It sends a set number of bytes, and then holds the lines low.
//!
//! A transfer is esp-hal's half-duplex write, with no command or address. Each line rests at its
//! own `_pol` bit, and the driver clears `wp_pol` itself. A byte's high half goes first.

use esp_hal::{
    gpio::OutputSignal,
    interrupt::InterruptHandler,
    peripherals::SPI2,
    spi::master::{Address, AnySpi, Command, DataMode, SpiMasterDmaChannel},
};
use steadyled::ConfigError;

use crate::{
    chip::LANE_SIGNALS, completion::Completion, dma::Chain, spi_driver::SpiDriver,
    spi_handler::HasUnit,
};

pub const LINES: usize = LANE_SIGNALS.len();

pub trait Dma<'d>: SpiMasterDmaChannel<'d, SPI2<'d>> + SpiMasterDmaChannel<'d, AnySpi<'d>> {}

impl<'d, D> Dma<'d> for D where
    D: SpiMasterDmaChannel<'d, SPI2<'d>> + SpiMasterDmaChannel<'d, AnySpi<'d>>
{
}

/// That of an SPI strip, so that either waits for a forgotten one of the other.
pub fn completion() -> &'static Completion {
    &SPI2::unit().completion
}

pub struct Bus<'d>(SpiDriver<'d>);

impl<'d> Bus<'d> {
    /// The SPI's own handler tells of the end.
    pub fn new(bus: SPI2<'d>, dma: impl Dma<'d>, _: InterruptHandler) -> Result<Self, ConfigError> {
        let driver = SpiDriver::new(bus, dma, |spi| {
            // esp-hal makes the other three lines idle low.
            SPI2::regs().ctrl().modify(|_, w| w.wp_pol().clear_bit());
            spi.half_duplex_write(DataMode::Quad, Command::None, Address::None, 0, &[0])
        });
        driver.map(Self)
    }

    /// Returns the signal of each line.
    pub fn configure(&mut self, _width: u8, divider: u16) -> &'static [OutputSignal] {
        self.0.set_divider(divider);
        LANE_SIGNALS
    }

    pub fn start(&mut self, chain: Chain, bytes: usize) -> bool {
        self.0.start(|spi| {
            spi.half_duplex_write_buffer(
                DataMode::Quad,
                Command::None,
                Address::None,
                0,
                bytes,
                chain,
            )
        })
    }
}
