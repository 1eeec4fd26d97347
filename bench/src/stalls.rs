//! What becomes of frames when the CPU stalls.

use anyhow::{Context, Result};
use steadyled_sim::{Stalls, emulator::Emulator};
use steadyled_wave::{MICROSECOND, Picos, SECOND};

use crate::cost::Cache;
use crate::image::Image;
use crate::wire::Frame;

/// A prime, so that stalls drift through the frame and the refill cycle.
const PERIOD_US: u64 = 5003;
/// The longest stall that is tried. It leaves the CPU 2% of its time.
pub const LONGEST_US: u64 = 4900;

/// The frames of one second.
#[derive(Clone, Copy)]
pub struct Outcome {
    pub frames: usize,
    pub whole: usize,
    pub wrong: usize,
}

pub fn outcome(image: &Image, stall_us: u64) -> Result<Outcome> {
    let frames = run(image, &mut stalled(image, Cache::Warm, stall_us)?, stall_us, SECOND)?;
    let count = |test: fn(&&Frame) -> bool| frames.iter().filter(test).count();
    Ok(Outcome { frames: frames.len(), whole: count(|it| it.whole), wrong: count(|it| it.wrong) })
}

/// The longest stall, in us, under which every frame is whole at the first attempt.
pub fn longest_harmless(image: &Image, cache: Cache) -> Result<u64> {
    if is_harmless(image, cache, LONGEST_US)? {
        return Ok(LONGEST_US);
    }
    let (mut harmless, mut harmful) = (0, LONGEST_US);
    while harmful - harmless > 1 {
        let middle = harmless.midpoint(harmful);
        *(if is_harmless(image, cache, middle)? { &mut harmless } else { &mut harmful }) = middle;
    }
    Ok(harmless)
}

fn is_harmless(image: &Image, cache: Cache, stall_us: u64) -> Result<bool> {
    let mut emulator = stalled(image, cache, stall_us)?;
    // Most lengths that do harm do it at once.
    for end in [SECOND / 2, 5 * SECOND / 2] {
        let frames = run(image, &mut emulator, stall_us, end)?;
        let is_still_sending = frames.last().is_some_and(|last| end - last.at < SECOND / 10);
        if !is_still_sending || !frames.iter().all(Frame::is_perfect) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn stalled(image: &Image, cache: Cache, stall_us: u64) -> Result<Emulator> {
    let stalls = Stalls::periodic(stall_us * MICROSECOND, PERIOD_US * MICROSECOND)?;
    Ok(cache.chip(&image.firmware).with_stalls(stalls))
}

fn run(image: &Image, emulator: &mut Emulator, stall_us: u64, end: Picos) -> Result<Vec<Frame>> {
    image.frames(emulator, end).with_context(|| format!("with stalls of {stall_us} us"))
}
