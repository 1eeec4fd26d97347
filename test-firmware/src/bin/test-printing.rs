//! Prints `stats()` beside frames: first in each way that cuts none, and then in those that do.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_futures::join::join;
use embassy_time::Timer;
use esp_hal::timer::timg::TimerGroup;
use esp_println::println;
use steadyled_esp::{Rmt, RmtConfig, StripConfig, flash_gate, static_buffer};
use steadyled_firmware::{halt, init, or_halt};

esp_bootloader_esp_idf::esp_app_desc!();

const CONFIG: StripConfig = StripConfig::new(100);
const FRAMES: usize = 3;

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    let (rmt, pixels) = (or_halt(Rmt::new(p.RMT)), static_buffer!(CONFIG.buffer_len()));
    let mut strip = or_halt(rmt.strip(p.GPIO4, CONFIG, RmtConfig::new(), pixels));
    let mut counted = 0;
    let mut report = |way: &str, resends: u32| {
        println!("{way}: {} cut", resends - counted);
        counted = resends;
    };

    for _ in 0..FRAMES {
        strip.refresh().unwrap();
        println!("{:?}", strip.stats());
    }
    report("blocking", strip.stats().resends);

    for (way, gated) in [("async, through the gate", true), ("async, at once", false)] {
        for _ in 0..FRAMES {
            let stats = strip.stats();
            let other_task = async {
                Timer::after_millis(1).await;
                if gated {
                    flash_gate().run(|| println!("{stats:?}")).await;
                } else {
                    println!("{stats:?}");
                }
            };
            join(strip.refresh_async(), other_task).await.0.unwrap();
        }
        report(way, strip.stats().resends);
    }

    let mut strip = or_halt(strip.double_buffered(static_buffer!(CONFIG.buffer_len())));
    for _ in 0..FRAMES {
        strip.refresh().unwrap();
        strip.flush().unwrap();
        println!("{:?}", strip.stats());
    }
    report("double-buffered, after a flush", strip.stats().resends);

    for _ in 0..FRAMES {
        strip.refresh_async().await.unwrap();
        flash_gate().run(|| println!("{:?}", strip.stats())).await;
    }
    report("double-buffered, through the gate", strip.stats().resends);

    for _ in 0..FRAMES {
        strip.refresh().unwrap();
        println!("{:?}", strip.stats());
    }
    strip.flush().unwrap();
    report("double-buffered, at once", strip.stats().resends);
    halt()
}
