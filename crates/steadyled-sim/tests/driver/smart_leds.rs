//! A program written for smart-leds, on each output.

use std::iter;

use smart_leds::{RGB8, RGB16, RGBW, SmartLedsWrite, White};
use steadyled::{Chip, ColorOrder, Error, Model, Pipeline, RmtConfig, StripConfig};
use steadyled_sim::VirtualBoard;

use crate::{dma_bus::MockBus, support::*};

#[path = "../../../../test-firmware/src/smart_leds_program.rs"]
mod program;

const CONFIG: StripConfig = StripConfig::new(program::LEDS);

/// The program's frames in GRB: once blocking, and once async.
fn expected() -> Vec<Vec<u8>> {
    let frame = |frame| program::rainbow(frame).flat_map(|led| [led.g, led.r, led.b]).collect();
    (0..program::FRAMES).chain(0..program::FRAMES).map(frame).collect()
}

macro_rules! runs_on {
    ($($name:ident: |$board:ident| $strip:expr;)*) => {$(
        #[test]
        fn $name() {
            let $board = VirtualBoard::new(Chip::Esp32s3);
            let mut leds = $strip;
            program::run(&mut leds, || ());
            $board.block_on(program::run_async(&mut leds, || ()));
            // This waits for a double-buffered strip's last frame.
            leds.send_raw(&[]).unwrap();
            assert_eq!(shown(&$board, CONFIG), expected());
        }
    )*};
}

runs_on! {
    runs_on_the_rmt: |board| rmt_strip(&board, CONFIG, RmtConfig::new());
    runs_on_spi: |board| spi_strip(&board, CONFIG);
    runs_on_the_rmt_with_dma: |board| {
        let frame = frame_buffer(CONFIG.rmt_dma_words());
        board.rmt_dma_strip(PIN, CONFIG, RmtConfig::new(), buffer(CONFIG), frame).unwrap()
    };
    runs_double_buffered: |board| {
        rmt_strip(&board, CONFIG, RmtConfig::new()).double_buffered(buffer(CONFIG)).unwrap()
    };
    runs_behind_a_pipeline: |board| {
        spi_strip(&board, CONFIG).with_pipeline(Pipeline::new(), buffer(CONFIG)).unwrap()
    };
}

#[test]
fn runs_on_an_spi_bus() {
    let mut bus = MockBus::new(3_200_000, false);
    let mut leds = bus.strip(CONFIG);
    program::run(&mut leds, || ());
    embassy_futures::block_on(program::run_async(&mut leds, || ()));
    assert_eq!(bus.shown(CONFIG), expected());
}

#[test]
fn a_short_write_keeps_the_rest_and_a_long_one_sends_nothing() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let config = StripConfig::new(2).with_order(ColorOrder::RGB);
    let mut leds = rmt_strip(&board, config, RmtConfig::new());
    leds.write([(1, 2, 3), (4, 5, 6)]).unwrap();
    leds.write([[7, 8, 9]]).unwrap();
    let endless = || iter::repeat(RGB8::new(9, 9, 9));
    let error = leds.write(endless()).unwrap_err();
    assert!(matches!(error, Error::IndexOutOfRange { index: 2, leds: 2, .. }));
    let write = smart_leds::SmartLedsWriteAsync::write(&mut leds, endless());
    assert_eq!(board.block_on(write), Err(error));
    assert_eq!(shown(&board, config), [[1, 2, 3, 4, 5, 6], [7, 8, 9, 4, 5, 6]]);
}

#[test]
fn white_and_16_bits_reach_the_leds() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let config = StripConfig::new(1).with_model(Model::Sk6812Rgbw);
    let mut leds = spi_strip(&board, config).into_smart_leds::<RGBW<u8>>();
    leds.write([RGBW { r: 1, g: 2, b: 3, a: White(4) }]).unwrap();
    assert_eq!(shown(&board, config), [[2, 1, 3, 4]]);

    let board = VirtualBoard::new(Chip::Esp32c3);
    let config = StripConfig::new(1).with_model(Model::Ws2816);
    let mut leds = spi_strip(&board, config).into_smart_leds::<RGB16>();
    let write =
        smart_leds::SmartLedsWriteAsync::write(&mut leds, [RGB16::new(0x0102, 0x0304, 0x0506)]);
    board.block_on(write).unwrap();
    assert_eq!(shown(&board, config), [[3, 4, 1, 2, 5, 6]]);

    let mut leds = leds.into_inner().into_smart_leds::<RGBW<u16>>();
    let refused = leds.write([RGBW { r: 0, g: 0, b: 0, a: White(1) }]);
    assert!(matches!(refused, Err(Error::NoWhiteChannel { .. })));
    assert_eq!(leds.stats().frames, 1);
}
