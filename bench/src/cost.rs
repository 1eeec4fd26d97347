//! What frames cost when nothing stalls the CPU.
//!
//! All programs run at their defaults, and each length and buffering is linked on its own. The
//! peers have the same 300 us reset, or 350 us in ws2812-spi, whose bus sleeps during its transfer
//! so that neither waiting nor a task switch counts against it. ROM routines count at the
//! emulator's estimates, and use no stack.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use steadyled_sim::emulator::{Costs, Emulator, Firmware};
use steadyled_wave::{MICROSECOND, MILLISECOND, Picos, SECOND};

use crate::image::Image;
use crate::wire::Frame;

/// Frames that pass before counting starts, and frames that are counted.
const WARM_UP: usize = 2;
const COUNTED: usize = 16;
/// A prime, so that the emptying drifts through the frame.
const EMPTIED_EVERY_US: u64 = 1009;

/// What becomes of the flash cache.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cache {
    Warm,
    Emptied,
}

impl Cache {
    /// A chip with its costs and this cache.
    pub fn chip(self, firmware: &Firmware) -> Emulator {
        Emulator::new(firmware).with_costs(match self {
            Self::Warm => Costs::new(),
            Self::Emptied => Costs::new().with_cache_emptied_every(EMPTIED_EVERY_US * MICROSECOND),
        })
    }
}

/// What the CPU does for each LED.
pub struct Work {
    pub instructions: f64,
    pub cycles: f64,
    /// The same by symbol, the most cycles first.
    pub profile: Vec<Share>,
}

pub struct Share {
    pub symbol: String,
    pub instructions: f64,
    pub cycles: f64,
}

pub struct Cost {
    pub per_led: Work,
    pub frames_a_second: f64,
    /// The deepest that the stack gets.
    pub stack_bytes: u32,
}

pub fn measure(image: &Image, cache: Cache) -> Result<Cost> {
    let (start, end) = window(image, cache)?;
    // The emulator is deterministic, so this run's frames fall where the first run's did.
    let mut emulator = cache.chip(&image.firmware).with_profile();
    emulator.run_until(start)?;
    emulator = emulator.with_stack_watch(image.stack.clone());
    let per_led = count_until(&mut emulator, end, COUNTED * image.subject.all_leds())?;
    let stack_bytes = emulator.peak_stack().context("the stack pointer was never in .stack")?;
    Ok(Cost {
        per_led,
        frames_a_second: COUNTED as f64 * SECOND as f64 / (end - start) as f64,
        stack_bytes,
    })
}

/// Runs on to `end`, and gives the work for each of `leds`.
pub fn count_until(emulator: &mut Emulator, end: Picos, leds: usize) -> Result<Work> {
    let counts = |emulator: &Emulator| {
        [emulator.profile(), emulator.cycle_profile()].map(HashMap::<_, _>::from_iter)
    };
    let before = counts(emulator);
    emulator.run_until(end)?;
    let after = counts(emulator);
    let share = |symbol: &String| {
        let [instructions, cycles] = [0, 1].map(|kind| {
            (after[kind][symbol] - before[kind].get(symbol).unwrap_or(&0)) as f64 / leds as f64
        });
        Share { symbol: symbol.clone(), instructions, cycles }
    };
    let mut profile: Vec<_> = after[0].keys().map(share).collect();
    profile.sort_by(|a, b| b.cycles.total_cmp(&a.cycles).then(a.symbol.cmp(&b.symbol)));
    Ok(Work {
        instructions: profile.iter().map(|share| share.instructions).sum(),
        cycles: profile.iter().map(|share| share.cycles).sum(),
        profile,
    })
}

/// The latch before the first counted frame, and that of the last.
fn window(image: &Image, cache: Cache) -> Result<(Picos, Picos)> {
    let subject = image.subject;
    let mut emulator = cache.chip(&image.firmware);
    // A fifth more than the wire needs, and time to boot. A driver that is slower gets more.
    let frame_time = subject.leds as Picos * 36 * MICROSECOND + 360 * MICROSECOND;
    let time = (WARM_UP + COUNTED) as Picos * frame_time + 50 * MILLISECOND;
    let mut frames = Vec::new();
    for end in [time, 3 * time] {
        frames = image.frames(&mut emulator, end)?;
        ensure!(frames.iter().all(Frame::is_perfect), "{subject} broke a frame with no stalls");
        if frames.len() >= WARM_UP + COUNTED {
            break;
        }
    }
    ensure!(frames.len() >= WARM_UP + COUNTED, "{subject} sent only {} frames", frames.len());
    Ok((frames[WARM_UP - 1].at, frames[WARM_UP + COUNTED - 1].at))
}
