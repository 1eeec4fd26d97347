//! One type for every strip.

use std::{pin::pin, task::Context, task::Waker};

use steadyled::{Chip, ConfigError, Pipeline, Rgb, StripConfig};
use steadyled_sim::VirtualBoard;
use steadyled_wave::MILLISECOND;

use crate::support::*;

const CONFIG: StripConfig = StripConfig::new(100);
const HALF: Pipeline = Pipeline::new().with_brightness(128);

#[test]
fn a_strip_keeps_its_stages() {
    for stack in 0..STACKS {
        let board = VirtualBoard::new(Chip::Esp32s3);
        let mut strip = stacked_with(HALF, &board, stack, CONFIG, CONFIG);
        let (corrected, double) = (stack & 1 != 0, stack & 2 != 0);
        strip.fill(Rgb::new(200, 200, 200)).unwrap();
        let before = board.now();
        strip.refresh().unwrap();
        assert_eq!(board.now() - before < MILLISECOND, double, "stack {stack}");
        let level = if corrected { 100 } else { 200 };
        assert_eq!(strip.corrected_bytes(), [level; 300]);
        assert!(strip.estimated_ma() > 10 * u32::from(level));

        strip.fill(Rgb::new(20, 20, 20)).unwrap();
        board.block_on(strip.refresh_async()).unwrap();
        strip.flush().unwrap();
        assert_eq!(shown(&board, CONFIG), [[level; 300], [level / 10; 300]], "stack {stack}");
        let expected = if corrected { Ok(()) } else { Err(ConfigError::NoPipeline) };
        assert_eq!(strip.set_pipeline(HALF.with_brightness(1)), expected);
    }
}

#[test]
fn pixels_that_change_under_a_dropped_future_do_not_reach_the_wire() {
    for stack in 0..STACKS {
        let board = VirtualBoard::new(Chip::Esp32s3);
        let mut strip = stacked_with(HALF, &board, stack, CONFIG, CONFIG);
        strip.fill(Rgb::new(2, 2, 2)).unwrap();
        let _ = pin!(strip.refresh_async()).poll(&mut Context::from_waker(Waker::noop()));
        board.sleep(MILLISECOND);
        strip.fill(Rgb::WHITE).unwrap();
        board.sleep(10 * MILLISECOND);
        let shown = shown(&board, CONFIG).concat();
        assert!(shown[0] > 0 && shown.iter().all(|&byte| byte <= 2), "stack {stack}");
    }
}
