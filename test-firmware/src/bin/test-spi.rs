//! Takes SPI strips through what only the chip's glue can get wrong. The emulator tests judge the pins.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_futures::poll_once;
use embassy_time::Timer;
use esp_hal::{rtc_cntl::WakeLock, timer::timg::TimerGroup};
use esp_println::println;
use steadyled_esp::{
    Model, Rgb, Rmt, RmtConfig, StripConfig, flash_gate, frame_buffer, spi_strip, static_buffer,
};
use steadyled_firmware::{halt, init, or_halt};

esp_bootloader_esp_idf::esp_app_desc!();

const SHORT: StripConfig = StripConfig::new(20).with_model(Model::Ws2812b).with_inverted(true);
/// Its frame takes two descriptors.
const LONG: StripConfig = StripConfig::new(400);

/// RTC memory, which DMA cannot read.
#[esp_hal::ram(unstable(rtc_fast))]
static mut FAR_FRAME: [u32; SHORT.spi_words()] = [0; _];

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let mut p = init();
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    let mut dma = steadyled_esp::spi2_dma!(p);

    {
        let mut pixels = [0; SHORT.buffer_len()];
        let rmt = or_halt(Rmt::new(p.RMT));
        let (pin, frame) = (p.GPIO2.reborrow(), frame_buffer!(SHORT.rmt_dma_words()));
        let strip = rmt.dma_strip(dma.reborrow(), pin, SHORT, RmtConfig::new(), &mut pixels, frame);
        println!("RMT with DMA: {:?}", strip.err());

        // SAFETY: this is the only use of the static, and runs once.
        let frame = unsafe { (&raw mut FAR_FRAME).as_mut_unchecked() };
        let strip =
            spi_strip(p.SPI2.reborrow(), dma.reborrow(), p.GPIO2, SHORT, &mut pixels, frame);
        println!("far buffer: {:?}", strip.err());

        let frame = frame_buffer!(SHORT.spi_words());
        let strip =
            spi_strip(p.SPI2.reborrow(), dma.reborrow(), p.GPIO5, SHORT, &mut pixels, frame);
        let mut strip = or_halt(strip);
        strip.fill(Rgb::new(1, 2, 3)).unwrap();
        println!("masked: {:?}", critical_section::with(|_| strip.refresh()));
    }

    let (pixels, frame) = (static_buffer!(LONG.buffer_len()), frame_buffer!(LONG.spi_words()));
    let mut strip = or_halt(spi_strip(p.SPI2, dma, p.GPIO4, LONG, pixels, frame));
    strip.fill(Rgb::new(4, 5, 6)).unwrap();
    println!("async: {:?}", strip.refresh_async().await);

    strip.fill(Rgb::new(7, 8, 9)).unwrap();
    let _ = poll_once(strip.refresh_async());
    strip.fill(Rgb::new(10, 11, 12)).unwrap();
    println!("after a dropped future: {:?}", strip.refresh_async().await);

    let mut strip = strip.double_buffered();
    strip.fill(Rgb::new(13, 14, 15)).unwrap();
    strip.refresh_async().await.unwrap();
    let before = strip.stats().frames;
    let after = flash_gate().run(|| strip.stats().frames).await;
    println!("frames around the gate: {before}, {after}");
    let idle = WakeLock::is_active();

    strip.fill(Rgb::new(16, 17, 18)).unwrap();
    strip.refresh().unwrap();
    println!("awake when idle: {idle}, in a frame: {}", WakeLock::is_active());
    drop(strip);
    Timer::after_millis(1).await;
    println!("done");
    halt()
}
