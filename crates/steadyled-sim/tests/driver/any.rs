//! One type for every strip.

use std::{pin::pin, task::Context, task::Waker};

use steadyled::{Chip, ConfigError, Pipeline, Rgb, RmtConfig, StripConfig};
use steadyled_sim::{AnyStrip, VirtualBoard};
use steadyled_wave::MILLISECOND;

use crate::support::*;

const CONFIG: StripConfig = StripConfig::new(100);
const HALF: Pipeline = Pipeline::new().with_brightness(128);

/// Each kind of strip, with whether it has a pipeline and whether it is double-buffered.
fn kind(board: &VirtualBoard, number: usize) -> (AnyStrip<'_>, bool, bool) {
    let (rmt, spi) = (|| rmt_strip(board, CONFIG, RmtConfig::new()), || spi_strip(board, CONFIG));
    let frame = frame_buffer(CONFIG.rmt_dma_words());
    let strip = match number {
        0 => rmt().into_any(),
        1 => rmt().with_pipeline(HALF, buffer(CONFIG)).unwrap().into_any(),
        2 => rmt().double_buffered(buffer(CONFIG)).unwrap().into_any(),
        3 => rmt().with_pipeline(HALF, buffer(CONFIG)).unwrap().double_buffered().into_any(),
        4 => spi().into_any(),
        5 => spi().with_pipeline(HALF, buffer(CONFIG)).unwrap().into_any(),
        6 => spi().double_buffered().into_any(),
        7 => spi().with_pipeline(HALF, buffer(CONFIG)).unwrap().double_buffered().into_any(),
        _ => board
            .rmt_dma_strip(PIN, CONFIG, RmtConfig::new(), buffer(CONFIG), frame)
            .unwrap()
            .into_any(),
    };
    (strip, number & 1 != 0, number & 2 != 0)
}

#[test]
fn a_strip_keeps_its_stages() {
    for number in 0..9 {
        let board = VirtualBoard::new(Chip::Esp32s3);
        let (mut strip, corrected, double) = kind(&board, number);
        strip.fill(Rgb::new(200, 200, 200)).unwrap();
        let before = board.now();
        strip.refresh().unwrap();
        assert_eq!(board.now() - before < MILLISECOND, double, "kind {number}");
        let level = if corrected { 100 } else { 200 };
        assert_eq!(strip.corrected_bytes(), [level; 300]);
        assert!(strip.estimated_ma() > 10 * u32::from(level));

        strip.fill(Rgb::new(20, 20, 20)).unwrap();
        board.block_on(strip.refresh_async()).unwrap();
        strip.flush().unwrap();
        assert_eq!(shown(&board, CONFIG), [[level; 300], [level / 10; 300]], "kind {number}");
        let expected = if corrected { Ok(()) } else { Err(ConfigError::NoPipeline) };
        assert_eq!(strip.set_pipeline(HALF.with_brightness(1)), expected);
    }
}

#[test]
fn pixels_that_change_under_a_dropped_future_do_not_reach_the_wire() {
    for number in 0..9 {
        let board = VirtualBoard::new(Chip::Esp32s3);
        let (mut strip, ..) = kind(&board, number);
        strip.fill(Rgb::new(2, 2, 2)).unwrap();
        let _ = pin!(strip.refresh_async()).poll(&mut Context::from_waker(Waker::noop()));
        board.sleep(MILLISECOND);
        strip.fill(Rgb::WHITE).unwrap();
        board.sleep(10 * MILLISECOND);
        let shown = shown(&board, CONFIG).concat();
        assert!(shown[0] > 0 && shown.iter().all(|&byte| byte <= 2), "kind {number}");
    }
}
