//! Two strips of different models and lengths at once. The emulator tests stall it.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_futures::poll_once;
use embassy_time::Timer;
use esp_hal::{rtc_cntl::WakeLock, timer::timg::TimerGroup};
use esp_println::println;
use steadyled_esp::{
    Model, Rgb, Rmt, RmtConfig, StripConfig, refresh_together_async, static_buffer,
};
use steadyled_firmware::{init, or_halt};

esp_bootloader_esp_idf::esp_app_desc!();

const SHORT: StripConfig = StripConfig::new(50);
const LONG: StripConfig = StripConfig::new(80).with_model(Model::Ws2812b);

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    let (rmt, shared) = (or_halt(Rmt::new(p.RMT)), RmtConfig::new().with_strips(2));
    let mut short = or_halt(rmt.strip(p.GPIO4, SHORT, shared, static_buffer!(SHORT.buffer_len())));
    let mut long = or_halt(rmt.strip(p.GPIO5, LONG, shared, static_buffer!(LONG.buffer_len())));

    let before = WakeLock::is_active();
    // With the future gone, only the interrupt handler can release the lock.
    let _ = poll_once(refresh_together_async(&mut [&mut short, &mut long]));
    let during = WakeLock::is_active();
    Timer::after_millis(5).await;
    println!("awake before: {before}, during: {during}, after: {}", WakeLock::is_active());

    let mut frame = 0_u8;
    loop {
        for (strip, pin) in [(&mut short, 4), (&mut long, 5)] {
            strip.fill_with(|index| Rgb::new(frame.wrapping_add(index as u8), frame, pin)).unwrap();
        }
        // A frame that fails shows on the pins.
        let _ = refresh_together_async(&mut [&mut short, &mut long]).await;
        frame = frame.wrapping_add(1);
    }
}
