//! Bursts of a square wave whose pulses are 1.25 us each on a scope.
#![no_std]
#![no_main]

use esp_hal::gpio::AnyPin;
use esp_println::println;
use steadyled_esp::{Rmt, pulse_buffer};
use steadyled_firmware::{BOARD, Chip, halt, init, or_halt, pin_or};
use steadyled_programs::pulses;

esp_bootloader_esp_idf::esp_app_desc!();

const PIN: u8 = pin_or(pulses::PIN);

#[esp_hal::main]
fn main() -> ! {
    let peripherals = init();
    println!("steadyled pulses on {BOARD}, GPIO{PIN}");
    // SAFETY: this function has all peripherals, and uses no other pin.
    let pin = unsafe { AnyPin::steal(PIN) };
    let rmt = or_halt(Rmt::new(peripherals.RMT));
    let buffer = pulse_buffer!(pulses::BUFFER_LEN);
    let mut sender = or_halt(rmt.pulse_sender(pin, pulses::CONFIG, buffer));
    if let Err(error) = pulses::run_on(BOARD.chip(), &mut sender, &mut Chip, None) {
        println!("{error}");
    }
    halt()
}
