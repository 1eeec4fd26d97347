//! Each key of an NEC remote, heard by a receiver module on GPIO5, gives a strip on GPIO4 a colour.
#![no_std]
#![no_main]

use esp_backtrace as _;
use esp_hal::{
    clock::CpuClock,
    gpio::{Input, InputConfig, Pull},
};
use esp_println::println;
use steadyled_esp::{
    Hsv, ReceiverConfig, Rmt, RmtConfig, StripConfig,
    nec::{self, Code},
    pulse_buffer, static_buffer,
};

esp_bootloader_esp_idf::esp_app_desc!();

const STRIP: StripConfig = StripConfig::new(60);
/// The filter takes out spikes that the strip's wire induces.
const RECEIVER: ReceiverConfig = ReceiverConfig::new().with_filter_ns(3000);

#[esp_hal::main]
fn main() -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    let rmt = Rmt::new(p.RMT).unwrap();
    // The receiver comes first, since a strip takes all of the RMT's memory that is left.
    let eye = Input::new(p.GPIO5, InputConfig::default().with_pull(Pull::Up));
    let mut receiver = rmt.pulse_receiver(eye, RECEIVER, pulse_buffer!(80)).unwrap();
    let pixels = static_buffer!(STRIP.buffer_len());
    let mut strip = rmt.strip(p.GPIO4, STRIP, RmtConfig::new(), pixels).unwrap();
    strip.clear().unwrap();
    loop {
        match receiver.receive().map(|pulses| nec::decode(pulses).next()) {
            Ok(Some(Code::Message(message))) => {
                println!("key {:#04x}", message.command());
                strip.fill(Hsv::new(30 * u16::from(message.command()), 255, 32)).unwrap();
                if let Err(error) = strip.refresh() {
                    println!("{error}");
                }
            }
            // A key that is held down, or light that is no code.
            Ok(_) => {}
            Err(error) => println!("{error}"),
        }
    }
}
