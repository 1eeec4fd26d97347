//! 60 white LEDs on GPIO4 grow brighter in even steps, until they draw the 500 mA of a USB port.
#![no_std]
#![no_main]

use esp_backtrace as _;
use esp_hal::{clock::CpuClock, delay::Delay};
use esp_println::println;
use steadyled_esp::{Gamma, Pipeline, Rgb, Rmt, RmtConfig, StripConfig, static_buffer};

esp_bootloader_esp_idf::esp_app_desc!();

const STRIP: StripConfig = StripConfig::new(60);
const LOOK: Pipeline = Pipeline::new().with_gamma(&Gamma::G2_2).with_max_ma(500);

#[esp_hal::main]
fn main() -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    let rmt = Rmt::new(p.RMT).unwrap();
    let pixels = static_buffer!(STRIP.buffer_len());
    let strip = rmt.strip(p.GPIO4, STRIP, RmtConfig::new(), pixels).unwrap();
    // The corrected frame has a buffer of its own, so the pixels stay as they were drawn.
    let mut strip = strip.with_pipeline(LOOK, static_buffer!(STRIP.buffer_len())).unwrap();
    loop {
        for level in (0..=255).step_by(15) {
            strip.fill(Rgb::new(level, level, level)).unwrap();
            match strip.refresh() {
                Ok(()) => println!("{level}: {} mA", strip.estimated_ma()),
                Err(error) => println!("{error}"),
            }
            Delay::new().delay_millis(100);
        }
    }
}
