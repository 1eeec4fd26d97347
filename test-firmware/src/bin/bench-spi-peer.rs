//! The benchmark's work on ws2812-spi at its best: prerendered, and sent in one DMA transfer.
#![no_std]
#![no_main]

use core::pin::pin;

use embassy_executor::Spawner;
use embassy_futures::poll_once;
use embedded_hal::spi::{ErrorType, SpiBus};
use esp_backtrace as _;
use esp_hal::{
    Async,
    clock::CpuClock,
    spi::{
        Error,
        master::{Config, Spi, SpiDma},
    },
    time::Rate,
    timer::timg::TimerGroup,
};
use smart_leds_trait::{RGB8, SmartLedsWrite};
use static_cell::ConstStaticCell;
use work::{DOUBLE_BUFFERED, LEDS, pixel};
use ws2812_spi::prerendered::Ws2812;

// Not through this package's library, so that none of our driver is linked and counted.
#[path = "../bench/work.rs"]
mod work;

esp_bootloader_esp_idf::esp_app_desc!();

const _: () = assert!(!DOUBLE_BUFFERED, "ws2812-spi has no double buffering");
const _: () = assert!(option_env!("STEADYLED_PIN").is_none(), "bench-spi-peer is for GPIO4 only");

/// Twelve bytes for each LED, and the reset.
static FRAME: ConstStaticCell<[u8; 12 * LEDS + 140]> = ConstStaticCell::new([0; _]);

/// ws2812-spi only blocks, and esp-hal's blocking write spins for the whole frame. This bus sleeps
/// instead, so that waiting is not counted against the peer.
struct Sleeping(SpiDma<'static, Async>);

impl ErrorType for Sleeping {
    type Error = Error;
}

impl SpiBus for Sleeping {
    fn write(&mut self, words: &[u8]) -> Result<(), Error> {
        let mut write = pin!(self.0.write_async(words));
        loop {
            // A pending interrupt ends the sleep even here, so none can be missed.
            let poll = critical_section::with(|_| {
                let poll = poll_once(&mut write);
                if poll.is_pending() {
                    esp_hal::interrupt::wait_for_interrupt();
                }
                poll
            });
            if let core::task::Poll::Ready(outcome) = poll {
                return outcome;
            }
        }
    }

    fn read(&mut self, words: &mut [u8]) -> Result<(), Error> {
        self.0.read(words)
    }

    fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Error> {
        self.0.transfer(read, write)
    }

    fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Error> {
        self.0.transfer_in_place(words)
    }

    fn flush(&mut self) -> Result<(), Error> {
        SpiBus::flush(&mut self.0)
    }
}

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    let mut spi = Spi::new(p.SPI2, Config::default().with_frequency(Rate::from_khz(3200))).unwrap();
    // MOSI must be low before it reaches the pin.
    spi.write(&[0]).unwrap();
    let bus = Sleeping(spi.with_mosi(p.GPIO4).with_dma(p.DMA_CH0).into_async());
    let mut strip = Ws2812::new(bus, FRAME.take());

    let mut frame = 0u8;
    loop {
        // The benchmark finds failures on the wire.
        let _ = strip.write((0..LEDS).map(|led| RGB8::from(pixel(led, frame))));
        frame = frame.wrapping_add(1);
    }
}
