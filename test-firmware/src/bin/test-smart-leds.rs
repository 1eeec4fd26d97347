//! The smart-leds program on our driver: blocking on GPIO4, then async on GPIO5.
#![no_std]
#![no_main]

use esp_hal::delay::Delay;
use steadyled_esp::{Rmt, RmtConfig, StripConfig, static_buffer};
use steadyled_firmware::{halt, init};

#[path = "../smart_leds_program.rs"]
mod program;

esp_bootloader_esp_idf::esp_app_desc!();

const CONFIG: StripConfig = StripConfig::new(program::LEDS);

#[esp_hal::main]
fn main() -> ! {
    let p = init();
    let pause = || Delay::new().delay_millis(1);
    let (rmt, shared) = (Rmt::new(p.RMT).unwrap(), RmtConfig::new().with_strips(2));

    let leds = rmt.strip(p.GPIO4, CONFIG, shared, static_buffer!(CONFIG.buffer_len()));
    program::run(&mut leds.unwrap(), pause);

    let leds = rmt.strip(p.GPIO5, CONFIG, shared, static_buffer!(CONFIG.buffer_len()));
    embassy_futures::block_on(program::run_async(&mut leds.unwrap(), pause));
    halt()
}
