//! Raw pulses on GPIO4: bursts of a square wave, 1.25 us high and 1.25 us low.
#![no_std]
#![no_main]

use esp_backtrace as _;
use esp_hal::{clock::CpuClock, delay::Delay};
use steadyled_esp::{PulseConfig, Rmt, Unit, pulse_buffer};

esp_bootloader_esp_idf::esp_app_desc!();

/// Half of the RMT's 80 MHz gives ticks of 25 ns.
const TICKS: PulseConfig = PulseConfig::new().with_divider(2).with_unit(Unit::Ticks);
/// So few fit the RMT's own memory, and no delay of the CPU can cut the burst.
const PULSES: usize = 80;

#[esp_hal::main]
fn main() -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    let rmt = Rmt::new(p.RMT).unwrap();
    let mut sender = rmt.pulse_sender(p.GPIO4, TICKS, pulse_buffer!(PULSES)).unwrap();
    loop {
        Delay::new().delay_millis(1);
        // A pulse is a level, where `true` is high, and a number of ticks.
        sender.send([(true, 50), (false, 50)].into_iter().cycle().take(PULSES)).unwrap();
    }
}
