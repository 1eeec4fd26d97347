//! Takes lanes through what only the chip's glue can get wrong. The emulator tests judge the pins.
//!
//! Lane `n` is on GPIO `n`, and byte `i` of frame `f` is `7 * i + 31 * f`, in the first lane's order.
#![no_std]
#![no_main]

use core::mem;

use embassy_executor::Spawner;
use embassy_futures::poll_once;
use embassy_time::Timer;
use esp_hal::{gpio::AnyPin, rtc_cntl::WakeLock, timer::timg::TimerGroup};
use esp_println::println;
use steadyled_esp::{
    AnyStrip, CHIP, ColorOrder, Lanes, Pipeline, Rgb, StripConfig, flash_gate, frame_buffer,
    lanes_bus, lanes_strip, static_buffer,
};
use steadyled_firmware::{halt, init, or_halt};

esp_bootloader_esp_idf::esp_app_desc!();

/// The longest takes several descriptors on any bus.
const UNEVEN: Lanes = Lanes::new(&[
    StripConfig::new(20),
    StripConfig::new(200).with_order(ColorOrder::RGB),
    StripConfig::new(1).with_order(ColorOrder::BGR),
    StripConfig::new(77),
]);
/// Every line of the bus.
const ALL: Lanes =
    Lanes::repeat(StripConfig::new(30), CHIP.facts().lanes.as_ref().unwrap().widest as usize);
const INVERTED: Lanes = Lanes::repeat(StripConfig::new(5).with_inverted(true), 2);
/// The first of the inverted lanes' two pins.
const INVERTED_PIN: u8 = 20;

fn pins<'d>(first: u8, count: usize) -> impl Iterator<Item = AnyPin<'d>> {
    // SAFETY: only lanes use these pins, one strip at a time.
    (first..).take(count).map(|pin| unsafe { AnyPin::steal(pin) })
}

fn draw(bytes: &mut [u8], frame: usize) {
    for (index, byte) in bytes.iter_mut().enumerate() {
        *byte = (7 * index + 31 * frame) as u8;
    }
}

/// Lanes that borrow the bus, with buffers of their own.
macro_rules! borrowing {
    ($p:ident, $lanes:ident, $pins:expr) => {{
        let (bus, dma) = lanes_bus!(&mut $p);
        let frame = frame_buffer!($lanes.frame_words(CHIP));
        lanes_strip(bus, dma, $pins, $lanes, static_buffer!($lanes.buffer_len()), frame)
    }};
}

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let mut p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);

    println!("too few pins: {:?}", borrowing!(p, UNEVEN, pins(0, 3)).err());

    let mut strip = or_halt(borrowing!(p, INVERTED, pins(INVERTED_PIN, 2)));
    draw(strip.as_bytes_mut(), 0);
    println!("inverted: {:?}", strip.refresh());
    drop(strip);

    let mut strip = or_halt(borrowing!(p, ALL, pins(0, ALL.count()))).double_buffered();
    draw(strip.as_bytes_mut(), 1);
    println!("all lines, then forgotten: {:?}", strip.refresh());
    mem::forget(strip);

    let mut strip = or_halt(borrowing!(p, UNEVEN, pins(0, 4)));
    draw(strip.as_bytes_mut(), 2);
    println!("blocking: {:?}", strip.refresh());
    draw(strip.as_bytes_mut(), 3);
    println!("async: {:?}", strip.refresh_async().await);
    draw(strip.as_bytes_mut(), 4);
    let _ = poll_once(strip.refresh_async());
    draw(strip.as_bytes_mut(), 5);
    println!("after a dropped future: {:?}", strip.refresh_async().await);

    // Each of these but the first is encoded behind the one before.
    let mut strip = strip.double_buffered();
    for frame in 6..12 {
        draw(strip.as_bytes_mut(), frame);
        match frame {
            6..8 => strip.refresh(),
            8..10 => critical_section::with(|_| strip.refresh()),
            _ => strip.refresh_async().await,
        }
        .unwrap();
    }
    let (before, in_a_frame) = (strip.stats().frames, WakeLock::is_active());
    let after = flash_gate().run(|| strip.stats().frames).await;
    println!("frames around the gate: {before}, {after}");
    println!("awake when idle: {}, in a frame: {in_a_frame}", WakeLock::is_active());
    drop(strip);

    let (bus, dma) = lanes_bus!(p);
    let frame = frame_buffer!(UNEVEN.frame_words(CHIP));
    let strip =
        lanes_strip(bus, dma, pins(0, 4), UNEVEN, static_buffer!(UNEVEN.buffer_len()), frame);
    let wire = static_buffer!(UNEVEN.buffer_len());
    let strip = or_halt(strip.and_then(|strip| strip.with_pipeline(Pipeline::new(), wire)));
    let mut strip: AnyStrip = strip.double_buffered().into_any();
    for color in [Rgb::RED, Rgb::BLUE] {
        strip.fill(color).unwrap();
        println!("with a pipeline: {:?}", strip.refresh_async().await);
    }
    drop(strip);
    Timer::after_millis(1).await;
    println!("awake at the end: {}", WakeLock::is_active());
    println!("done");
    halt()
}
