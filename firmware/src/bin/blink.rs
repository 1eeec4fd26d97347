//! Blinks the board's own LED: red, off, green, off. `examples/minimal.rs` is the one to copy.
#![no_std]
#![no_main]

use esp_hal::{delay::Delay, gpio::AnyPin};
use esp_println::println;
use steadyled_esp::{Rgb, Rmt, StripConfig};
use steadyled_firmware::{BOARD, init, or_halt, pin_or};

esp_bootloader_esp_idf::esp_app_desc!();

const PIN: u8 = pin_or(BOARD.led_pin());
const STRIP: StripConfig = StripConfig::new(1).with_order(BOARD.led_order());
const STEPS: [(&str, Rgb); 4] =
    [("red", Rgb::RED), ("off", Rgb::BLACK), ("green", Rgb::GREEN), ("off", Rgb::BLACK)];

#[esp_hal::main]
fn main() -> ! {
    let p = init();
    println!("steadyled blink on {BOARD}, GPIO{PIN}");
    // SAFETY: this function has all peripherals, and uses no other pin.
    let pin = unsafe { AnyPin::steal(PIN) };
    let rmt = or_halt(Rmt::new(p.RMT));
    let mut pixels = [0; STRIP.buffer_len()];
    let mut strip = or_halt(rmt.strip(pin, STRIP, BOARD.rmt_config(), &mut pixels));

    match strip.clear() {
        Ok(()) => println!("clear"),
        Err(error) => println!("{error}"),
    }
    loop {
        for (name, color) in STEPS {
            match strip.fill(color).and_then(|()| strip.refresh()) {
                Ok(()) => println!("{name}"),
                Err(error) => println!("{error}"),
            }
            Delay::new().delay_millis(1000);
        }
    }
}
