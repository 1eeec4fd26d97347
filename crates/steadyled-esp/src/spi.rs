//! Strips on an SPI with DMA.

use esp_hal::{
    gpio::interconnect::PeripheralOutput,
    spi::master::{AnySpi, Instance, SpiMasterDmaChannel},
};
use steadyled::{
    ConfigError, FlashGate, SpiOutput, Strip, StripConfig,
    port::{SpiPort, Transfer, TransferPort},
};

use crate::{
    dma::{self, Chain},
    flash_gate,
    pin::DataPin,
    spi_driver::{SOURCE_HZ, SpiDriver},
    spi_handler::HasUnit,
};

/// A strip on an SPI, with peripherals that live for `'d` and pixels that live for `'b`.
pub type SpiStrip<'d, 'b> = Strip<'b, SpiOutput<SpiChannel<'d>>>;

/// An SPI that can drive a strip: `SPI2`, and `SPI3` on the ESP32, S2, S3 and P4.
pub trait StripSpi: Instance + HasUnit {}

impl<S: Instance + HasUnit> StripSpi for S {}

/// A black strip on `pin`, with its pixels in `buffer` and its encoded frame in `frame`. It holds
/// the line low for a reset, and binds the SPI's interrupt on this core.
///
/// This program turns a rainbow on an ESP32-C3 or C6:
///
/// ```ignore
/// #![no_std]
/// #![no_main]
///
/// use esp_backtrace as _;
/// use esp_hal::{clock::CpuClock, delay::Delay};
/// use steadyled_esp::{Hsv, StripConfig, frame_buffer, spi_strip, static_buffer};
///
/// esp_bootloader_esp_idf::esp_app_desc!();
///
/// const STRIP: StripConfig = StripConfig::new(300);
///
/// #[esp_hal::main]
/// fn main() -> ! {
///     let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
///     let pixels = static_buffer!(STRIP.buffer_len());
///     // DMA reads the whole frame, already encoded, from this buffer.
///     let frame = frame_buffer!(STRIP.spi_words());
///     let mut strip = spi_strip(p.SPI2, p.DMA_CH0, p.GPIO4, STRIP, pixels, frame).unwrap();
///     loop {
///         for turn in 0..360 {
///             strip.fill_with(|led| Hsv::new(turn + led as u16, 255, 16)).unwrap();
///             strip.refresh().unwrap();
///             Delay::new().delay_millis(10);
///         }
///     }
/// }
/// ```
///
/// # Errors
///
/// If a buffer is too short, `frame` is not in internal RAM, no SPI clock meets the model's
/// window, or the strip is too long for one transfer.
// Inlined, its temporaries would take stack for as long as the caller runs.
#[inline(never)]
pub fn spi_strip<'d, 'b, S: StripSpi + 'd>(
    spi: S,
    dma: impl SpiMasterDmaChannel<'d, S> + SpiMasterDmaChannel<'d, AnySpi<'d>>,
    pin: impl PeripheralOutput<'d>,
    strip: StripConfig,
    buffer: &'b mut [u8],
    frame: &'static mut [u32],
) -> Result<SpiStrip<'d, 'b>, ConfigError> {
    let driver = SpiDriver::new(spi, dma, |spi| spi.write(&[0]))?;
    let port = SpiChannel { pin: DataPin::new(pin), driver };
    Strip::new(SpiOutput::new(port, frame)?, strip, buffer)
}

/// The chip's side of an [`SpiOutput`]: the SPI, its DMA channel and a pin.
pub struct SpiChannel<'d> {
    pin: DataPin<'d>,
    driver: SpiDriver<'d>,
}

impl TransferPort for SpiChannel<'_> {
    fn gate(&self) -> &FlashGate {
        flash_gate()
    }

    fn reaches(&self, words: &[u32]) -> bool {
        dma::reaches(words)
    }

    fn lock<R>(&self, f: impl FnOnce(&mut Transfer) -> R) -> R {
        self.driver.unit.completion.lock(f)
    }

    fn wait_until(&self, done: impl FnMut(&Transfer) -> bool) {
        self.driver.unit.wait_until(done);
    }
}

impl SpiPort for SpiChannel<'_> {
    fn source_hz(&self) -> u32 {
        SOURCE_HZ
    }

    fn connect(&mut self, divider: u16, inverted: bool) {
        self.driver.set_divider(divider);
        self.pin.connect(self.driver.unit.data_signal(), inverted);
    }

    fn disconnect(&mut self) {
        self.pin.disconnect();
    }

    unsafe fn start(&mut self, words: &[u32]) -> bool {
        // SAFETY: we own the SPI, and no transfer is running.
        let first = dma::chain(words, unsafe { &mut *self.driver.unit.descriptors() });
        self.driver.start(|spi| spi.write_buffer(size_of_val(words), Chain::new(first)))
    }
}
