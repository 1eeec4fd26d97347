//! Text scrolls over a 32 x 8 matrix on GPIO4.
//!
//! It needs the crate `embedded-graphics`, and steadyled-esp's feature of that name.
#![no_std]
#![no_main]

use embedded_graphics::{
    mono_font::{MonoTextStyle, ascii::FONT_5X8},
    pixelcolor::Rgb888,
    prelude::*,
    text::Text,
};
use esp_backtrace as _;
use esp_hal::{clock::CpuClock, delay::Delay};
use esp_println::println;
use steadyled_esp::{Layout, Rgb, Rmt, RmtConfig, StripConfig, static_buffer};

esp_bootloader_esp_idf::esp_app_desc!();

/// Every other row runs backwards.
const MATRIX: Layout = Layout::matrix(32, 8).serpentine();
const STRIP: StripConfig = StripConfig::new(MATRIX.leds());

#[esp_hal::main]
fn main() -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    let rmt = Rmt::new(p.RMT).unwrap();
    let pixels = static_buffer!(STRIP.buffer_len());
    let mut strip = rmt.strip(p.GPIO4, STRIP, RmtConfig::new(), pixels).unwrap();

    let style = MonoTextStyle::new(&FONT_5X8, Rgb888::new(32, 16, 0));
    let text = Text::new("Hello", Point::new(0, 6), style);
    let width = text.bounding_box().size.width as i32;
    loop {
        for x in (-width..MATRIX.width() as i32).rev() {
            strip.fill(Rgb::BLACK).unwrap();
            let mut display = strip.view(MATRIX).unwrap();
            text.translate(Point::new(x, 0)).draw(&mut display).unwrap();
            if let Err(error) = strip.refresh() {
                println!("{error}");
            }
            Delay::new().delay_millis(50);
        }
    }
}
