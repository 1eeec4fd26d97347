//! The benchmark's work on our SPI output.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use esp_hal::{gpio::AnyPin, timer::timg::TimerGroup};
use steadyled_esp::{StripConfig, frame_buffer, spi_strip, static_buffer};
use steadyled_firmware::{init, or_halt};
use steadyled_test_firmware::{
    bench::{DOUBLE_BUFFERED, LEDS, PIN},
    send_frames,
};

esp_bootloader_esp_idf::esp_app_desc!();

const CONFIG: StripConfig = StripConfig::new(LEDS);

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    // SAFETY: this function has all peripherals, and uses no other pin.
    let pin = unsafe { AnyPin::steal(PIN) };
    let dma = steadyled_esp::spi2_dma!(p);
    let (pixels, frame) = (static_buffer!(CONFIG.buffer_len()), frame_buffer!(CONFIG.spi_words()));
    let strip = or_halt(spi_strip(p.SPI2, dma, pin, CONFIG, pixels, frame));
    if DOUBLE_BUFFERED { send_frames!(strip.double_buffered()) } else { send_frames!(strip) }
}
