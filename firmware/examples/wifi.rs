//! The LED shows whether the device is online. It can be set up and updated over Wi-Fi.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_time::Timer;
use steadyled_esp::{Rgb, Rmt, RmtConfig, StripConfig, static_buffer};
use steadyled_wifi::Status;

const CONFIG: StripConfig = StripConfig::new(1);

#[esp_rtos::main]
async fn main(spawner: Spawner) -> ! {
    steadyled_wifi::start!(spawner => wifi, p);
    let pixels = static_buffer!(CONFIG.buffer_len());
    let rmt = Rmt::new(p.RMT).unwrap();
    let mut strip = rmt.strip(p.GPIO8, CONFIG, RmtConfig::new(), pixels).unwrap();
    loop {
        let color = if wifi.status() == Status::Online { Rgb::GREEN } else { Rgb::BLUE };
        strip.fill(color).unwrap();
        strip.refresh_async().await.unwrap();
        Timer::after_millis(100).await;
    }
}
