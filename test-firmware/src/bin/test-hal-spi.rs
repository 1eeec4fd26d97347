//! Plain esp-hal SPI, with none of our driver, for the emulator's tests.
#![no_std]
#![no_main]

use core::pin::pin;

use embassy_futures::poll_once;
use esp_hal::{
    Blocking,
    delay::Delay,
    dma_tx_buffer,
    gpio::interconnect::PeripheralOutput,
    peripherals::SPI2,
    spi::master::{Config, Spi},
    time::Rate,
};
use esp_println::println;

esp_bootloader_esp_idf::esp_app_desc!();

/// A bus at 2 MHz whose MOSI is low before it reaches the pin.
fn bus<'d>(spi: SPI2<'d>, pin: impl PeripheralOutput<'d>) -> Spi<'d, Blocking> {
    let mut spi = Spi::new(spi, Config::default().with_frequency(Rate::from_mhz(2))).unwrap();
    spi.write(&[0]).unwrap();
    spi.with_mosi(pin)
}

/// Sleeps between polls, so that it hangs unless an interrupt comes.
fn sleep_on(future: impl Future) {
    let mut future = pin!(future);
    while poll_once(&mut future).is_pending() {
        esp_hal::interrupt::wait_for_interrupt();
    }
}

#[esp_hal::main]
fn main() -> ! {
    let mut chip = steadyled_firmware::init();
    let counting: [u8; 100] = core::array::from_fn(|index| 0x80 | index as u8);

    // The FIFO.
    bus(chip.SPI2.reborrow(), chip.GPIO3).write(&counting[..64]).unwrap();

    // Three descriptors.
    let mut buffer = dma_tx_buffer!(10_000).unwrap();
    let bytes = buffer.as_mut_slice().iter_mut().zip(counting.iter().cycle());
    bytes.for_each(|(to, from)| *to = *from);
    let spi = bus(chip.SPI2.reborrow(), chip.GPIO4).with_dma(chip.DMA_CH0.reborrow());
    let (spi, buffer) = spi.write_buffer(10_000, buffer).map_err(|e| e.0).unwrap().wait();
    drop(spi);

    let spi = bus(chip.SPI2.reborrow(), chip.GPIO5).with_dma(chip.DMA_CH1).into_async();
    let mut transfer = spi.write_buffer(100, buffer).map_err(|e| e.0).unwrap();
    sleep_on(transfer.wait_for_done());
    let (spi, mut buffer) = transfer.wait();
    drop(spi);

    // The buffer is overwritten after 400 us, and the transfer is dropped after 800 us.
    let bytes = buffer.as_mut_slice();
    bytes.fill(0x81);
    let bytes = bytes.as_mut_ptr();
    let spi = bus(chip.SPI2.reborrow(), chip.GPIO6).with_dma(chip.DMA_CH0);
    let transfer = spi.write_buffer(1000, buffer).map_err(|e| e.0).unwrap();
    Delay::new().delay_micros(400);
    for index in 0..300 {
        // SAFETY: the buffer is static and longer than this, and only the DMA reads it meanwhile.
        unsafe { bytes.add(index).write_volatile(0xc3) };
    }
    Delay::new().delay_micros(400);
    drop(transfer);

    // This pin bypasses the matrix. It comes last, because a drop leaves it with the SPI.
    let mut spi = bus(chip.SPI2.reborrow(), chip.GPIO7).into_async();
    sleep_on(spi.transfer_in_place_async(&mut [0xc5, 0x01]));
    drop(spi);

    println!("done");
    steadyled_firmware::halt()
}
