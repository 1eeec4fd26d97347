//! Takes strips through what only the chip's glue can get wrong. The emulator tests judge the pins.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_futures::poll_once;
use embassy_time::Timer;
use esp_hal::timer::timg::TimerGroup;
use esp_println::println;
use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig, static_buffer};
use steadyled_firmware::{halt, init, or_halt};

esp_bootloader_esp_idf::esp_app_desc!();

const CONFIG: StripConfig = StripConfig::new(20);

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let mut p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);

    {
        let rmt = or_halt(Rmt::new(p.RMT.reborrow()));
        let (mut pixels, mut other) = ([0; CONFIG.buffer_len()], [0; CONFIG.buffer_len()]);
        let inverted = CONFIG.with_inverted(true);
        let mut strip = or_halt(rmt.strip(p.GPIO5, inverted, RmtConfig::new(), &mut pixels));
        let second = rmt.strip(p.GPIO2, CONFIG, RmtConfig::new(), &mut other);
        println!("second strip: {:?}", second.err());
        strip.fill(Rgb::new(1, 2, 3)).unwrap();
        println!("masked: {:?}", critical_section::with(|_| strip.refresh()));
    }

    let rmt = or_halt(Rmt::new(p.RMT));
    let pixels = static_buffer!(CONFIG.buffer_len());
    let mut strip = or_halt(rmt.strip(p.GPIO4, CONFIG, RmtConfig::new(), pixels));
    drop(rmt);
    strip.fill(Rgb::new(4, 5, 6)).unwrap();
    println!("async: {:?}", strip.refresh_async().await);

    strip.fill(Rgb::new(7, 8, 9)).unwrap();
    let _ = poll_once(strip.refresh_async());
    strip.fill(Rgb::new(10, 11, 12)).unwrap();
    println!("after a dropped future: {:?}", strip.refresh_async().await);

    println!("frames: {}", strip.stats().frames);
    drop(strip);
    Timer::after_millis(1).await;
    println!("done");
    halt()
}
