//! Sixteen long lanes on an ESP32-S3, which the emulator lacks: a dry link, and the register model.

use std::future::poll_fn;
use std::pin::pin;

use anyhow::{Context, Result, ensure};
use steadyled::{Chip, Lanes, Rgb, StripConfig};
use steadyled_sim::VirtualBoard;
use steadyled_wave::{MILLISECOND, Picos, SECOND};

use crate::image::xtask;
use crate::wire::{self, Frame};

pub const LEDS: usize = 1024;
const PINS: [u8; 16] = [1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17];
const CPU_HZ: f64 = 240e6;
/// The first two warm up.
const FRAMES: usize = 6;

/// What `cargo xtask fit` says of the RAM, or nothing if it fails, whose reason it prints.
pub fn fit() -> Result<Option<String>> {
    eprintln!("bench: fitting the lanes to an ESP32-S3");
    let leds = format!("--leds={LEDS}");
    let said = xtask(["fit", "--board=esp32s3-devkit", "bench-lanes-s3", &leds])?;
    Ok(said.and_then(|said| Some(said.split_once(": ")?.1.trim().to_owned())))
}

/// The model's CPU is free, so each wake of the task is held up by a share of the time since the
/// last. That share makes a frame take `cycles_per_led`, wherever in the frame the work falls.
pub fn frames_a_second(cycles_per_led: f64) -> Result<f64> {
    let (board, lanes) =
        (VirtualBoard::new(Chip::Esp32s3), Lanes::repeat(StripConfig::new(LEDS), PINS.len()));
    let pixels = vec![0; lanes.buffer_len()].leak();
    let frame = vec![0; lanes.frame_words(board.chip())].leak();
    let mut strip = board.lanes_strip(&PINS, lanes, pixels, frame)?.double_buffered();
    let work = async {
        for frame in 0..FRAMES {
            strip.fill_with(|led| {
                let [r, g, b, _] = wire::color(led, frame);
                Rgb::new(r, g, b)
            })?;
            strip.refresh_async().await?;
        }
        strip.flush_async().await
    };
    let wire_seconds = 30e-6 * LEDS as f64;
    let share = cycles_per_led * (PINS.len() * LEDS) as f64 / CPU_HZ / wire_seconds;
    let (mut work, mut last_wake) = (pin!(work), board.now());
    board.block_on(poll_fn(|context| {
        let since = board.now() - std::mem::replace(&mut last_wake, board.now());
        board.sleep((share * since as f64) as Picos);
        work.as_mut().poll(context)
    }))?;
    board.sleep(MILLISECOND);

    let recording = board.recording();
    ensure!(recording.violations.is_empty(), "the lanes misused a bus: {:?}", recording.violations);
    let frames = wire::frames_on_lanes(&recording.pins, PINS.len(), LEDS);
    ensure!(frames.iter().all(Frame::is_perfect), "the S3's lanes broke a frame");
    let last = frames.get(FRAMES - 1).context("the S3's lanes lost a frame")?;
    Ok((FRAMES - 2) as f64 * SECOND as f64 / (last.at - frames[1].at) as f64)
}
