//! The smart-leds program on esp-hal-smartled: blocking on GPIO4, then async on GPIO5.
#![no_std]
#![no_main]

use esp_hal::{delay::Delay, rmt::Rmt, time::Rate};
use esp_hal_smartled::{RmtSmartLeds, WS2812B_TIMING, buffer_size, color_order::Grb};
use smart_leds::RGB8;
use steadyled_firmware::{halt, init};

#[path = "../smart_leds_program.rs"]
mod program;

esp_bootloader_esp_idf::esp_app_desc!();

const CLOCK: Rate = Rate::from_mhz(80);

type Leds<'d, Mode> = RmtSmartLeds<'d, { buffer_size::<RGB8>(program::LEDS) }, Mode, RGB8, Grb>;

#[esp_hal::main]
fn main() -> ! {
    let mut p = init();
    let pause = || Delay::new().delay_millis(1);
    {
        let rmt = Rmt::new(p.RMT.reborrow(), CLOCK).unwrap();
        let leds = Leds::new(WS2812B_TIMING, rmt.channel0, p.GPIO4, CLOCK);
        program::run(&mut leds.unwrap(), pause);
    }

    let rmt = Rmt::new(p.RMT, CLOCK).unwrap().into_async();
    let leds = Leds::new(WS2812B_TIMING, rmt.channel1, p.GPIO5, CLOCK);
    embassy_futures::block_on(program::run_async(&mut leds.unwrap(), pause));
    halt()
}
