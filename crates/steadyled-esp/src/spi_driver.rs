//! esp-hal's SPI with DMA, as a strip and lanes both use it.
//!
//! - Set-up: esp-hal clears `d_pol`. One zero byte latches that before the pin is connected.
//!   Compared with: `spi_ll_set_data_pin_idle_level`, `spi_hal_user_start`.
//! - A transfer: esp-hal's `write_buffer` sets the length, starts DMA on our descriptors, updates,
//!   clears the done flag and starts. On the ESP32 it also starts the receiving DMA, as ESP-IDF
//!   does. Compared with: `spi_new_trans`, `s_spi_dma_prepare_data`.
//! - Unlike ESP-IDF, an SPI transfer begins with four zero bytes and ends with the reset. Whatever
//!   the SPI does at its first and last bit then falls on a low line.
//! - On the C5 and P4 the source may be 80 MHz at most, and esp-hal gives it 160. It is halved
//!   while a strip has the SPI, as `spi_ll_clk_source_pre_div` does.

use esp_hal::{
    Blocking,
    spi::{
        Error,
        master::{
            AnySpi, Config, Instance, Spi, SpiDma, SpiDmaTransfer, SpiInterrupt,
            SpiMasterDmaChannel,
        },
    },
    time::Rate,
};
use steadyled::ConfigError;

use crate::{
    chip::CHIP,
    dma::Chain,
    hal_driver::{HalDriver, HalTransfer},
    spi_handler::{HasUnit, Unit},
};

pub const SOURCE_HZ: u32 = CHIP.facts().spi.source_hz;
/// What esp-hal takes the source for, as it knows nothing of the halving.
const HAL_SOURCE_HZ: u32 =
    if CHIP.facts().spi.halvers.is_empty() { SOURCE_HZ } else { 2 * SOURCE_HZ };
const CLOCK_KEEPS_AWAKE: bool = CHIP.facts().spi.clock_keeps_awake;

type Idle<'d> = SpiDma<'d, Blocking>;
type Started<'d> = SpiDmaTransfer<'d, Blocking, Chain>;

pub struct SpiDriver<'d> {
    pub unit: &'static Unit,
    spi: HalDriver<Started<'d>>,
}

impl<'d> HalTransfer for Started<'d> {
    type Idle = Idle<'d>;

    fn into_idle(self) -> Idle<'d> {
        self.wait().0
    }
}

impl<'d> SpiDriver<'d> {
    /// A data line may be high until its first transfer, so `send_zero` makes one before a pin has it.
    pub fn new<S: Instance + HasUnit + 'd>(
        spi: S,
        dma: impl SpiMasterDmaChannel<'d, S> + SpiMasterDmaChannel<'d, AnySpi<'d>>,
        send_zero: impl FnOnce(&mut Spi<'d, Blocking>) -> Result<(), Error>,
    ) -> Result<Self, ConfigError> {
        let unit = S::unit();
        // A strip that was forgotten may still be sending.
        unit.wait_until(|transfer| !transfer.is_running());
        // esp-hal accepts a rate up to its source's, which is how it shows what that is.
        let wrong_clock = ConfigError::source_clock(SOURCE_HZ);
        let mut spi = Spi::new(spi, clock(1)).map_err(|_| wrong_clock)?;
        spi.apply_config(&Config::default()).map_err(|_| wrong_clock)?;
        S::leave_dma();
        send_zero(&mut spi).map_err(|_| wrong_clock)?;
        let mut spi = spi.with_dma(dma);
        spi.clear_interrupts(SpiInterrupt::TransferDone);
        spi.set_interrupt_handler(unit.handler());
        spi.listen(SpiInterrupt::TransferDone);
        Ok(Self { unit, spi: HalDriver::Idle(spi) })
    }

    /// The last transfer gives its clock back as it is taken, and with it a wake lock.
    fn restore_clock(&self) {
        if CLOCK_KEEPS_AWAKE && matches!(self.spi, HalDriver::Started(_)) {
            self.unit.clock.restore();
        }
    }

    pub fn set_divider(&mut self, divider: u16) {
        self.restore_clock();
        // Without a driver every start fails, which is better than pulses of the wrong width.
        if let Some(mut spi) = self.spi.take()
            && spi.apply_config(&clock(divider)).is_ok()
        {
            self.spi = HalDriver::Idle(spi);
        }
        self.unit.set_halved(true);
    }

    /// Returns whether `write` could start a transfer.
    pub fn start(
        &mut self,
        write: impl FnOnce(Idle<'d>) -> Result<Started<'d>, (Error, Idle<'d>, Chain)>,
    ) -> bool {
        self.restore_clock();
        let started = self.spi.start(write);
        // The transfer has the clock until the next frame.
        if CLOCK_KEEPS_AWAKE && started {
            self.unit.clock.let_sleep();
        }
        started
    }
}

impl Drop for SpiDriver<'_> {
    fn drop(&mut self) {
        self.restore_clock();
        if let Some(mut spi) = self.spi.take() {
            spi.unlisten(SpiInterrupt::TransferDone);
        }
        self.unit.set_halved(false);
    }
}

/// esp-hal takes the least divider that does not exceed the rate, so the rate is rounded up.
fn clock(divider: u16) -> Config {
    Config::default().with_frequency(Rate::from_hz(HAL_SOURCE_HZ.div_ceil(divider.into())))
}
