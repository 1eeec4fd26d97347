//! The benchmark's work on all the lanes that the chip has, double-buffered.

use embassy_executor::Spawner;
use esp_hal::{gpio::AnyPin, timer::timg::TimerGroup};
use steadyled_esp::{
    CHIP, Chip, Lanes, StripConfig, frame_buffer, lanes_bus, lanes_strip, static_buffer,
};
use steadyled_firmware::{init, or_halt};
use steadyled_test_firmware::{bench::LEDS, send_frames};

esp_bootloader_esp_idf::esp_app_desc!();

/// In rising order, which is how the benchmark tells the lanes apart.
const PINS: &[u8] = match CHIP {
    Chip::Esp32c3 => &[0, 1, 3, 4],
    Chip::Esp32c6 => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 15, 18, 19, 20],
    _ => &[1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17],
};
const LANES: Lanes = Lanes::repeat(StripConfig::new(LEDS), PINS.len());

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    // SAFETY: this function has all peripherals, and uses no other pin.
    let pins = PINS.iter().map(|&pin| unsafe { AnyPin::steal(pin) });
    let (bus, dma) = lanes_bus!(p);
    let (pixels, frame) =
        (static_buffer!(LANES.buffer_len()), frame_buffer!(LANES.frame_words(CHIP)));
    let strip = or_halt(lanes_strip(bus, dma, pins, LANES, pixels, frame));
    send_frames!(strip.double_buffered())
}
