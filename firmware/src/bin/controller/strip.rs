//! The strip, on the output that the settings name.

use embassy_executor::Spawner;
use esp_hal::{
    gpio::AnyPin,
    peripherals::{self, RMT, SPI2},
};
use steadyled_controller::{
    lights,
    settings::{OutputKind, max_frame_bytes, max_spi_words},
};
use steadyled_esp::{
    ConfigError, Corrected, Pipeline, Rmt, RmtChannel, RmtOutput, SpiChannel, SpiOutput, Strip,
    frame_buffer, spi_strip, static_buffer,
};
use steadyled_firmware::BOARD;
use steadyled_wifi::port::spawn;

use crate::Controller;

const FRAME_BYTES: usize = max_frame_bytes(BOARD.chip());

#[cfg(feature = "esp32")]
type Dma = peripherals::DMA_SPI2<'static>;
#[cfg(not(feature = "esp32"))]
type Dma = peripherals::DMA_CH0<'static>;

pub fn start(
    spawner: Spawner,
    controller: &'static Controller,
    pin: AnyPin<'static>,
    (spi, dma): (SPI2<'static>, Dma),
    rmt: RMT<'static>,
) -> Result<(), ConfigError> {
    let settings = controller.settings.with(|settings| settings.strip);
    let (pixels, wire) = (static_buffer!(FRAME_BYTES), static_buffer!(FRAME_BYTES));
    match settings.output {
        OutputKind::Spi => {
            let frame = frame_buffer!(max_spi_words(BOARD.chip()));
            let strip = spi_strip(spi, dma, pin, settings.config(), pixels, frame)?;
            spawn(spawner, on_spi(controller, strip.with_pipeline(Pipeline::new(), wire)?));
        }
        OutputKind::Rmt => {
            let strip = Rmt::new(rmt)?.strip(pin, settings.config(), BOARD.rmt_config(), pixels)?;
            spawn(spawner, on_rmt(controller, strip.with_pipeline(Pipeline::new(), wire)?));
        }
    }
    Ok(())
}

#[embassy_executor::task]
async fn on_spi(
    controller: &'static Controller,
    mut strip: Strip<'static, Corrected<SpiOutput<SpiChannel<'static>>>>,
) -> ! {
    lights::run(controller, &mut strip, lights::as_sent).await
}

#[embassy_executor::task]
async fn on_rmt(
    controller: &'static Controller,
    mut strip: Strip<'static, Corrected<RmtOutput<RmtChannel<'static>>>>,
) -> ! {
    lights::run(controller, &mut strip, lights::as_sent).await
}
