//! The lanes' baseline: the same work on esp-hal's PARL_IO, transposed one bit at a time.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use esp_backtrace as _;
use esp_hal::{
    clock::CpuClock,
    dma_tx_buffer,
    gpio::NoPin,
    parl_io::{ParlIo, TxConfig, TxSixteenBits},
    peripherals::PCR,
    timer::timg::TimerGroup,
};
use static_cell::ConstStaticCell;
use work::{DOUBLE_BUFFERED, LEDS, pixel};

// Not through this package's library, so that none of our driver is linked and counted.
#[path = "../bench/work.rs"]
mod work;

esp_bootloader_esp_idf::esp_app_desc!();

const _: () = assert!(!DOUBLE_BUFFERED, "the baseline has no double buffering");

const LANES: usize = 16;
/// A bit is four slots of 16 lines, at 3.2 MHz: high, the data, and two lows.
const BIT_BYTES: usize = 8;
const DIVIDER: u16 = 75;
/// A low bit, the pixels, and a reset of 300 us.
const FRAME_BYTES: usize = BIT_BYTES * (1 + 24 * LEDS + 240);

type Pixels = [[[u8; 3]; LEDS]; LANES];

static PIXELS: ConstStaticCell<Pixels> = ConstStaticCell::new([[[0; 3]; LEDS]; LANES]);

#[inline(never)]
fn transpose(pixels: &Pixels, bits: &mut [[u16; 4]]) {
    for (column, bits) in bits.as_chunks_mut::<8>().0.iter_mut().take(3 * LEDS).enumerate() {
        for (bit, slots) in bits.iter_mut().enumerate() {
            let mut data = 0;
            for (lane, pixels) in pixels.iter().enumerate() {
                data |= u16::from(pixels.as_flattened()[column] >> (7 - bit) & 1) << lane;
            }
            *slots = [u16::MAX, data, 0, 0];
        }
    }
}

#[esp_rtos::main]
async fn main(_spawner: Spawner) -> ! {
    let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    esp_rtos::start(TimerGroup::new(p.TIMG0).timer0, p.FROM_CPU_INTR0);
    let pins = TxSixteenBits::new(
        p.GPIO0, p.GPIO1, p.GPIO2, p.GPIO3, p.GPIO4, p.GPIO5, p.GPIO6, p.GPIO7, p.GPIO8, p.GPIO9,
        p.GPIO10, p.GPIO11, p.GPIO15, p.GPIO18, p.GPIO19, p.GPIO20,
    );
    let bus = ParlIo::new(p.PARL_IO, p.DMA_CH0).unwrap().into_async();
    let mut sender = bus.tx.with_config(pins, NoPin, TxConfig::default()).unwrap();
    // SAFETY: any number is valid. The clock is divided by one more, which esp-hal overlooks.
    PCR::regs()
        .parl_clk_tx_conf()
        .modify(|_, w| unsafe { w.parl_clk_tx_div_num().bits(DIVIDER - 1) });
    let (pixels, mut buffer) = (PIXELS.take(), dma_tx_buffer!(FRAME_BYTES).unwrap());

    let mut frame = 0u8;
    loop {
        for (led, grb) in pixels.as_flattened_mut().iter_mut().enumerate() {
            let [r, g, b] = pixel(led, frame);
            *grb = [g, r, b];
        }
        // SAFETY: any bytes are valid slots. A DMA buffer is aligned, so none are left before them.
        let (_, bits, _) = unsafe { buffer.as_mut_slice().align_to_mut() };
        transpose(pixels, &mut bits[1..]);
        let mut transfer = sender.write(FRAME_BYTES, buffer).map_err(|it| it.0).unwrap();
        transfer.wait_for_done().await;
        (_, sender, buffer) = transfer.wait();
        frame = frame.wrapping_add(1);
    }
}
