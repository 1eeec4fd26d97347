//! Proves the driver on this board, with no wires, and then shows the LED's colour order.
//!
//! `docs/architecture.md` explains each row of the table.
#![no_std]
#![no_main]
#![allow(clippy::result_large_err, reason = "an error is the text of a row, and there is no heap")]

mod burst;
mod colors;
mod deadline;
mod lanes;
mod long_strip;
mod loopback;
mod outputs;
mod probes;
mod slow_channel;
mod table;

use esp_println::println;
use steadyled_esp::{frame_buffer, lanes_bus};
use steadyled_firmware::{BOARD, init, pin_or};

use crate::table::{Row, record};

esp_bootloader_esp_idf::esp_app_desc!();

const LED_PIN: u8 = pin_or(BOARD.led_pin());

#[esp_hal::main]
fn main() -> ! {
    let mut p = init();
    // `steadyled run` reads the pin from this line.
    println!("selftest: test signals on GPIO{}", loopback::PIN);
    let mut deadline = deadline::Deadline::new(p.TIMG0);

    deadline.renew();
    probes::run(p.RMT.reborrow());
    deadline.renew();
    record(Row::Rmt, outputs::rmt(p.RMT.reborrow()));
    deadline.renew();
    record(Row::LongStrip, long_strip::check(p.RMT.reborrow()));
    deadline.renew();
    outputs::stall(p.RMT.reborrow());
    deadline.renew();
    record(Row::LongBurst, outputs::long_burst(p.RMT.reborrow()));

    deadline.renew();
    let mut dma = steadyled_esp::spi2_dma!(&mut p);
    let (frame, mut pixels) = (frame_buffer!(outputs::STRIP.spi_words()), [0; outputs::BYTES]);
    outputs::spi(p.RMT.reborrow(), |pin| {
        steadyled_esp::spi_strip(
            p.SPI2.reborrow(),
            dma.reborrow(),
            pin,
            outputs::STRIP,
            &mut pixels,
            frame,
        )
    });
    deadline.renew();
    record(Row::RmtDma, outputs::rmt_dma(p.RMT.reborrow(), dma));

    deadline.renew();
    record(Row::Lanes, lanes::last_line(p.RMT.reborrow(), lanes_bus!(&mut p)));
    deadline.renew();
    record(Row::LanesOverlap, lanes::overlap(p.RMT.reborrow(), lanes_bus!(&mut p)));

    colors::show(p.RMT, deadline)
}
