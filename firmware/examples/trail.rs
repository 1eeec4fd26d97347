//! A dot runs to and fro on 60 LEDs on GPIO4, and leaves a fading trail.
#![no_std]
#![no_main]

use esp_backtrace as _;
use esp_hal::{clock::CpuClock, delay::Delay};
use esp_println::println;
use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig, static_buffer};

esp_bootloader_esp_idf::esp_app_desc!();

const LEDS: usize = 60;
const STRIP: StripConfig = StripConfig::new(LEDS);

#[esp_hal::main]
fn main() -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    let rmt = Rmt::new(p.RMT).unwrap();
    let pixels = static_buffer!(STRIP.buffer_len());
    let mut strip = rmt.strip(p.GPIO4, STRIP, RmtConfig::new(), pixels).unwrap();
    loop {
        for led in (0..LEDS).chain((1..LEDS - 1).rev()) {
            // The pixels stay from frame to frame, so this takes a quarter of each one's light.
            strip.fade(64);
            strip.set_pixel(led, Rgb::new(128, 0, 0)).unwrap();
            if let Err(error) = strip.refresh() {
                println!("{error}");
            }
            Delay::new().delay_millis(20);
        }
    }
}
