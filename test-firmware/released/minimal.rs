//! The program on steadyled-esp's crate page at commit 42866f2. It must keep compiling as it is.
#![no_std]
#![no_main]

use esp_backtrace as _;
use esp_hal::delay::Delay;
use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig};

esp_bootloader_esp_idf::esp_app_desc!();

const CONFIG: StripConfig = StripConfig::new(1);

#[esp_hal::main]
fn main() -> ! {
    let p = esp_hal::init(esp_hal::Config::default());
    let rmt = Rmt::new(p.RMT).unwrap();
    let mut pixels = [0; CONFIG.buffer_len()];
    let mut strip = rmt.strip(p.GPIO8, CONFIG, RmtConfig::new(), &mut pixels).unwrap();
    loop {
        for color in [Rgb::RED, Rgb::BLACK, Rgb::GREEN, Rgb::BLACK] {
            strip.fill(color).unwrap();
            strip.refresh().unwrap();
            Delay::new().delay_millis(1000);
        }
    }
}
