//! What all firmware shares: the board and pin chosen at build time, and the chip as a host.
#![no_std]

use core::fmt;

// steadyled-wifi has a panic handler of its own.
#[cfg(not(feature = "wifi"))]
use esp_backtrace as _;
use esp_hal::{clock::CpuClock, gpio::AnyPin, peripherals::Peripherals, time::Instant};
use esp_println::println;
use steadyled_esp::{ConfigError, Rmt};
use steadyled_programs::{Board, Host, Program};

/// The board that `cargo xtask firmware --board` named.
pub const BOARD: Board = match option_env!("STEADYLED_BOARD") {
    Some(id) => Board::from_id(id).expect("STEADYLED_BOARD names no board"),
    None => panic!("build with `cargo xtask firmware`, or set STEADYLED_BOARD"),
};

/// The pin that `--pin` named, or else `default`.
pub const fn pin_or(default: u8) -> u8 {
    let pin = match option_env!("STEADYLED_PIN") {
        Some(text) => match u8::from_str_radix(text, 10) {
            Ok(pin) => pin,
            Err(_) => panic!("STEADYLED_PIN is no GPIO number"),
        },
        None => default,
    };
    assert!(BOARD.check_pin(pin).is_ok(), "that pin cannot drive a strip on this board");
    pin
}

/// Starts the chip at its full clock rate.
pub fn init() -> Peripherals {
    esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()))
}

/// Runs one of the ready-made programs on `pin`, for ever.
pub fn run(program: Program, pin: u8, buffer: &mut [u8]) -> ! {
    let peripherals = init();
    println!("steadyled {program} on {BOARD}, GPIO{pin}");
    // SAFETY: this function has all peripherals, and uses no other pin.
    let pin = unsafe { AnyPin::steal(pin) };
    let config = program.strip_config(BOARD);
    let strip = Rmt::new(peripherals.RMT)
        .and_then(|rmt| rmt.strip(pin, config, BOARD.rmt_config(), buffer));
    let mut strip = or_halt(strip);
    loop {
        // Each error is logged as it happens.
        let _ = program.run(&mut strip, &mut Chip, None);
    }
}

/// Prints why set-up failed, and stops.
pub fn or_halt<T>(result: Result<T, ConfigError>) -> T {
    result.unwrap_or_else(|error| {
        println!("set-up failed: {error}");
        halt()
    })
}

/// Does nothing more.
pub fn halt() -> ! {
    loop {
        esp_hal::interrupt::wait_for_interrupt();
    }
}

/// The chip's clock and serial port, for a program.
pub struct Chip;

impl Host for Chip {
    fn now_us(&mut self) -> u64 {
        Instant::now().duration_since_epoch().as_micros()
    }

    fn sleep_until_us(&mut self, deadline: u64) {
        while self.now_us() < deadline {}
    }

    fn log(&mut self, line: fmt::Arguments<'_>) {
        println!("{line}");
    }
}
