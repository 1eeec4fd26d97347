//! What `steadyled new` wrote at commit 42866f2. It must keep blinking as it is.
#![no_std]
#![no_main]

use esp_backtrace as _;
use esp_hal::{clock::CpuClock, delay::Delay};
use esp_println::println;
use steadyled_esp::{ColorOrder, Rgb, Rmt, RmtConfig, StripConfig};

esp_bootloader_esp_idf::esp_app_desc!();

/// The number of LEDs, and their colour order. If red shows as green, swap the R and the G.
const STRIP: StripConfig = StripConfig::new(1).with_order(ColorOrder::GRB);

#[esp_hal::main]
fn main() -> ! {
    let peripherals = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));

    let rmt = Rmt::new(peripherals.RMT).unwrap();
    let pin = peripherals.GPIO8;
    let mut pixels = [0; STRIP.buffer_len()];
    let mut strip = rmt.strip(pin, STRIP, RmtConfig::new(), &mut pixels).unwrap();
    loop {
        for color in [Rgb::new(32, 0, 0), Rgb::BLACK] {
            if let Err(error) = strip.fill(color).and_then(|()| strip.refresh()) {
                println!("{error}");
            }
            Delay::new().delay_millis(500);
        }
    }
}
