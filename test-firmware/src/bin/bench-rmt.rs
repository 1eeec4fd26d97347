//! The benchmark's work on our RMT output.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use esp_hal::{gpio::AnyPin, timer::timg::TimerGroup};
use steadyled_esp::{Rmt, RmtConfig, StripConfig, static_buffer};
use steadyled_firmware::{init, or_halt};
use steadyled_test_firmware::{
    bench::{DOUBLE_BUFFERED, LEDS, PIN},
    send_frames,
};

esp_bootloader_esp_idf::esp_app_desc!();

const CONFIG: StripConfig = StripConfig::new(LEDS);

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    // SAFETY: this function has all peripherals, and uses no other pin.
    let pin = unsafe { AnyPin::steal(PIN) };
    let rmt = or_halt(Rmt::new(p.RMT));
    let pixels = static_buffer!(CONFIG.buffer_len());
    let strip = or_halt(rmt.strip(pin, CONFIG, RmtConfig::new(), pixels));
    if DOUBLE_BUFFERED {
        send_frames!(or_halt(strip.double_buffered(static_buffer!(CONFIG.buffer_len()))))
    } else {
        send_frames!(strip)
    }
}
