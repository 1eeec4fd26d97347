//! Three strips, on GPIO2, 4 and 5, that one DMA transfer sends in step. Each has its own colour.
#![no_std]
#![no_main]

use esp_backtrace as _;
use esp_hal::{clock::CpuClock, delay::Delay};
use steadyled_esp::{
    CHIP, ColorOrder, Lanes, Rgb, StripConfig, frame_buffer, lanes_bus, lanes_strip, static_buffer,
};

esp_bootloader_esp_idf::esp_app_desc!();

const LANES: Lanes = Lanes::new(&[
    StripConfig::new(300),
    StripConfig::new(300),
    StripConfig::new(50).with_order(ColorOrder::RGB),
]);

#[esp_hal::main]
fn main() -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    let (bus, dma) = lanes_bus!(p);
    let pins = [p.GPIO2.into(), p.GPIO4.into(), p.GPIO5.into()];
    let pixels = static_buffer!(LANES.buffer_len());
    let frame = frame_buffer!(LANES.frame_words(CHIP));
    // Double-buffered, `refresh` returns while the frame is still being sent.
    let mut strip = lanes_strip(bus, dma, pins, LANES, pixels, frame).unwrap().double_buffered();
    let mut colors = [Rgb::new(16, 0, 0), Rgb::new(0, 16, 0), Rgb::new(0, 0, 16)];
    loop {
        for (lane, color) in colors.into_iter().enumerate() {
            strip.view(LANES.lane(lane)).unwrap().fill(color).unwrap();
        }
        strip.refresh().unwrap();
        colors.rotate_left(1);
        Delay::new().delay_millis(500);
    }
}
