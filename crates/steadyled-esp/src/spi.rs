//! Strips on an SPI with DMA.

use esp_hal::{
    Blocking,
    dma::{BurstConfig, DmaDescriptor, DmaTxBuffer, Preparation},
    gpio::interconnect::PeripheralOutput,
    rtc_cntl::WakeLock,
    spi::master::{
        AnySpi, Config, Instance, Spi, SpiDma, SpiDmaTransfer, SpiInterrupt, SpiMasterDmaChannel,
    },
    time::Rate,
};
use steadyled::{
    ConfigError, FlashGate, SpiOutput, Strip, StripConfig,
    port::{SpiPort, Transfer, TransferPort},
};

use crate::{
    chip::CHIP,
    dma, flash_gate,
    pin::DataPin,
    spi_handler::{HasUnit, Unit},
};

const SOURCE_HZ: u32 = CHIP.facts().spi.source_hz;
/// What esp-hal takes the source for, as it knows nothing of the halving.
const HAL_SOURCE_HZ: u32 =
    if CHIP.facts().spi.halvers.is_empty() { SOURCE_HZ } else { 2 * SOURCE_HZ };

/// A strip on an SPI, with peripherals that live for `'d` and pixels that live for `'b`.
pub type SpiStrip<'d, 'b> = Strip<'b, SpiOutput<SpiChannel<'d>>>;

/// An SPI that can drive a strip: `SPI2`, and `SPI3` on the ESP32, S2, S3 and P4.
pub trait StripSpi: Instance + HasUnit {}

impl<S: Instance + HasUnit> StripSpi for S {}

/// A black strip on `pin`, with its pixels in `buffer` and its encoded frame in `frame`. It holds
/// the line low for a reset, and binds the SPI's interrupt on this core.
///
/// ```ignore
/// const CONFIG: StripConfig = StripConfig::new(300);
/// let (pixels, frame) = (static_buffer!(CONFIG.buffer_len()), frame_buffer!(CONFIG.spi_words()));
/// let mut strip = spi_strip(p.SPI2, p.DMA_CH0, p.GPIO4, CONFIG, pixels, frame)?;
/// ```
///
/// # Errors
///
/// If a buffer is too short, `frame` is not in internal RAM, no SPI clock meets the model's
/// window, or the strip is too long for one transfer.
pub fn spi_strip<'d, 'b, S: StripSpi + 'd>(
    spi: S,
    dma: impl SpiMasterDmaChannel<'d, S> + SpiMasterDmaChannel<'d, AnySpi<'d>>,
    pin: impl PeripheralOutput<'d>,
    strip: StripConfig,
    buffer: &'b mut [u8],
    frame: &'static mut [u32],
) -> Result<SpiStrip<'d, 'b>, ConfigError> {
    let unit = S::unit();
    // A strip that was forgotten may still be sending.
    unit.wait_until(|transfer| !transfer.is_running());
    // esp-hal accepts a rate up to its source's, which is how it shows what that is.
    let wrong_clock = ConfigError::source_clock(SOURCE_HZ);
    let mut spi = Spi::new(spi, clock(1)).map_err(|_| wrong_clock)?;
    // The data line may be high until its first transfer, so one is made before the pin has it.
    spi.apply_config(&Config::default()).map_err(|_| wrong_clock)?;
    spi.write(&[0]).map_err(|_| wrong_clock)?;
    let mut spi = spi.with_dma(dma);
    spi.clear_interrupts(SpiInterrupt::TransferDone);
    spi.set_interrupt_handler(unit.handler());
    spi.listen(SpiInterrupt::TransferDone);
    let port = SpiChannel { unit, pin: DataPin::new(pin), driver: Some(Driver::Idle(spi)) };
    Strip::new(SpiOutput::new(port, frame)?, strip, buffer)
}

/// esp-hal takes the least divider that does not exceed the rate, so the rate is rounded up.
fn clock(divider: u16) -> Config {
    Config::default().with_frequency(Rate::from_hz(HAL_SOURCE_HZ.div_ceil(divider.into())))
}

/// The chip's side of an [`SpiOutput`]: the SPI, its DMA channel and a pin.
pub struct SpiChannel<'d> {
    unit: &'static Unit,
    pin: DataPin<'d>,
    /// Empty only within a call, because esp-hal passes its driver by value.
    driver: Option<Driver<'d>>,
}

enum Driver<'d> {
    Idle(SpiDma<'d, Blocking>),
    /// The transfer may have ended since.
    Started(SpiDmaTransfer<'d, Blocking, Chain>),
}

impl<'d> SpiChannel<'d> {
    fn take_driver(&mut self) -> Option<SpiDma<'d, Blocking>> {
        self.driver.take().map(|driver| match driver {
            Driver::Idle(spi) => spi,
            Driver::Started(transfer) => {
                // For the transfer's clock to release as it stops.
                WakeLock::acquire();
                transfer.wait().0
            }
        })
    }
}

impl TransferPort for SpiChannel<'_> {
    fn gate(&self) -> &FlashGate {
        flash_gate()
    }

    fn reaches(&self, words: &[u32]) -> bool {
        dma::reaches(words)
    }

    fn lock<R>(&self, f: impl FnOnce(&mut Transfer) -> R) -> R {
        self.unit.lock(f)
    }

    fn wait_until(&self, done: impl FnMut(&Transfer) -> bool) {
        self.unit.wait_until(done);
    }
}

impl SpiPort for SpiChannel<'_> {
    fn source_hz(&self) -> u32 {
        SOURCE_HZ
    }

    fn connect(&mut self, divider: u16, inverted: bool) {
        // Without a driver every start fails, which is better than pulses of the wrong width.
        self.driver = self
            .take_driver()
            .and_then(|mut spi| spi.apply_config(&clock(divider)).ok().map(|()| Driver::Idle(spi)));
        self.unit.set_halved(true);
        self.pin.connect(self.unit.data_signal(), inverted);
    }

    fn disconnect(&mut self) {
        self.pin.disconnect();
        if let Some(mut spi) = self.take_driver() {
            spi.unlisten(SpiInterrupt::TransferDone);
        }
        self.unit.set_halved(false);
    }

    unsafe fn start(&mut self, words: &[u32]) -> bool {
        let Some(spi) = self.take_driver() else { return false };
        // SAFETY: we own the SPI, and no transfer is running.
        let chain = Chain(dma::chain(words, unsafe { &mut *self.unit.descriptors() }));
        self.driver = Some(match spi.write_buffer(size_of_val(words), chain) {
            Ok(transfer) => {
                // The transfer would hold its wake lock until the next frame. The gate holds one until this frame ends.
                WakeLock::release();
                Driver::Started(transfer)
            }
            Err((_, spi, _)) => Driver::Idle(spi),
        });
        matches!(self.driver, Some(Driver::Started(_)))
    }
}

/// The first of a chain of descriptors.
struct Chain(*mut DmaDescriptor);

// SAFETY: it is only an address, which nothing but DMA follows.
unsafe impl Send for Chain {}

// SAFETY: the descriptors are static, and the caller of `start` keeps the words that they point to.
unsafe impl DmaTxBuffer for Chain {
    type View = Self;
    type Final = Self;

    fn prepare(&mut self) -> Preparation {
        Preparation {
            start: self.0,
            #[cfg(dma_reaches_psram)]
            accesses_psram: false,
            burst_transfer: BurstConfig::default(),
            check_owner: None,
            auto_write_back: false,
        }
    }

    fn into_view(self) -> Self {
        self
    }

    fn from_view(view: Self) -> Self {
        view
    }
}
