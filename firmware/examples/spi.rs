//! A rainbow on 300 LEDs on GPIO4, by SPI and DMA. No delay of the CPU can cut a frame.
#![no_std]
#![no_main]

use esp_backtrace as _;
use esp_hal::{clock::CpuClock, delay::Delay};
use steadyled_esp::{Hsv, StripConfig, frame_buffer, spi_strip, static_buffer};

esp_bootloader_esp_idf::esp_app_desc!();

const STRIP: StripConfig = StripConfig::new(300);

#[esp_hal::main]
fn main() -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    let pixels = static_buffer!(STRIP.buffer_len());
    // DMA reads the whole frame, already encoded, from this buffer.
    let frame = frame_buffer!(STRIP.spi_words());
    let mut strip = spi_strip(p.SPI2, p.DMA_CH0, p.GPIO4, STRIP, pixels, frame).unwrap();
    loop {
        for turn in 0..360 {
            strip.fill_with(|led| Hsv::new(turn + led as u16, 255, 16)).unwrap();
            strip.refresh().unwrap();
            Delay::new().delay_millis(10);
        }
    }
}
