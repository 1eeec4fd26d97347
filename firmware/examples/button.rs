//! Async: each press of the BOOT button, on GPIO9, shows the next colour on GPIO8.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_time::Timer;
use esp_backtrace as _;
use esp_hal::{
    clock::CpuClock,
    gpio::{Input, InputConfig, Pull},
    timer::timg::TimerGroup,
};
use esp_println::println;
use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig, static_buffer};

esp_bootloader_esp_idf::esp_app_desc!();

const STRIP: StripConfig = StripConfig::new(1);
/// A button's contacts bounce for less than this.
const BOUNCE_MS: u64 = 20;

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);

    let mut button = Input::new(p.GPIO9, InputConfig::default().with_pull(Pull::Up));
    let rmt = Rmt::new(p.RMT).unwrap();
    let pixels = static_buffer!(STRIP.buffer_len());
    let mut strip = rmt.strip(p.GPIO8, STRIP, RmtConfig::new(), pixels).unwrap();
    loop {
        for color in [Rgb::new(32, 0, 0), Rgb::new(0, 32, 0), Rgb::new(0, 0, 32)] {
            strip.fill(color).unwrap();
            if let Err(error) = strip.refresh_async().await {
                println!("{error}");
            }
            Timer::after_millis(BOUNCE_MS).await;
            button.wait_for_high().await;
            Timer::after_millis(BOUNCE_MS).await;
            button.wait_for_low().await;
        }
    }
}
