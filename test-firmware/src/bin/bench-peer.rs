//! The benchmark's work on esp-hal-smartled at its best: async, with all of the RMT's memory.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use esp_backtrace as _;
use esp_hal::{
    Async,
    clock::CpuClock,
    peripherals::{GPIO4, RMT},
    rmt::Rmt,
    time::Rate,
    timer::timg::TimerGroup,
};
use esp_hal_smartled::{RmtSmartLeds, WS2812B_TIMING, buffer_size, color_order::Grb};
use smart_leds_trait::{RGB8, SmartLedsWriteAsync};
use static_cell::StaticCell;
use work::{DOUBLE_BUFFERED, LEDS, pixel};

// Not through this package's library, so that none of our driver is linked and counted.
#[path = "../bench/work.rs"]
mod work;

esp_bootloader_esp_idf::esp_app_desc!();

const _: () = assert!(!DOUBLE_BUFFERED, "esp-hal-smartled has no double buffering");
const _: () = assert!(option_env!("STEADYLED_PIN").is_none(), "bench-peer is for GPIO4 only");

const CLOCK: Rate = Rate::from_mhz(80);
const BLOCKS: u8 = 4;

type Strip = RmtSmartLeds<'static, { buffer_size::<RGB8>(LEDS) }, Async, RGB8, Grb>;

/// Not inlined, so that the copies made while the driver is built leave the stack afterwards.
#[inline(never)]
fn strip(rmt: RMT<'static>, pin: GPIO4<'static>) -> &'static mut Strip {
    static STRIP: StaticCell<Strip> = StaticCell::new();
    let rmt = Rmt::new(rmt, CLOCK).unwrap().into_async();
    STRIP.init_with(|| {
        Strip::new_with_memsize(WS2812B_TIMING, rmt.channel0, pin, BLOCKS, CLOCK).unwrap()
    })
}

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    let strip = strip(p.RMT, p.GPIO4);

    let mut frame = 0u8;
    loop {
        // The benchmark finds failures on the wire.
        let _ = strip.write((0..LEDS).map(|led| RGB8::from(pixel(led, frame)))).await;
        frame = frame.wrapping_add(1);
    }
}
