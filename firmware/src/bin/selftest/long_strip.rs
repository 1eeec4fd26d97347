//! A strip as programs make it: the default configuration, and many refills of borrowed blocks.
//!
//! No receiver holds such a frame, and not all can wrap. So the receiver's filter hides the 0s,
//! and the time between the few 1s tells where in the frame each was.

use esp_hal::peripherals::RMT;
use steadyled_esp::{Pulse, ReceiverConfig, Rmt, RmtConfig, StripConfig, pulse_buffer};

use crate::{
    burst::{self, Level},
    loopback,
    outputs::hear_whole,
    table::{Outcome, Text, describe, text},
};

pub const STRIP: StripConfig = StripConfig::new(100);
const BITS: usize = 8 * STRIP.buffer_len();
/// The 1s of a frame, which one block holds.
const ONES: usize = 40;
/// What the receiver hears of them.
pub const LEVELS: usize = 2 * ONES + 2;
pub const FRAMES: usize = 3;
/// Longer than the time between two 1s, and shorter than a reset.
const IDLE_US: u32 = 200;

/// The bit that is a frame's `nth` 1. The gaps are uneven, so a replayed or skipped word shows.
fn place(frame: usize, nth: usize) -> usize {
    match nth {
        0 => 0,
        _ if nth == ONES - 1 => BITS - 1,
        _ => 61 * nth + (7 * nth * nth + 11 * frame) % 29,
    }
}

pub fn draw(frame: usize, bytes: &mut [u8]) {
    bytes.fill(0);
    (0..ONES).map(|nth| place(frame, nth)).for_each(|bit| bytes[bit / 8] |= 0x80 >> (bit % 8));
}

pub fn ones_only() -> ReceiverConfig {
    ReceiverConfig::new()
        .with_divider(1)
        .with_idle_us(IDLE_US)
        .with_filter_ns(burst::one_from_ns(STRIP.window()))
}

/// Checks that `levels` have each of the frame's 1s in its place.
pub fn judge(frame: usize, bit_ns: u32, levels: &[Level]) -> Result<(), Text> {
    let ones = levels.iter().filter(|(high, _)| *high).count();
    if ones != ONES {
        return Err(text!("heard {ones} ones in frame {frame}, not {ONES}"));
    }
    let mut heard = 0;
    for (nth, pair) in (1..ONES).zip(levels.as_chunks::<2>().0) {
        heard += ((pair[0].1 + pair[1].1 + bit_ns / 2) / bit_ns) as usize;
        let due = place(frame, nth);
        if heard != due {
            return Err(text!("bit {due} of frame {frame} came as bit {heard}"));
        }
    }
    Ok(())
}

pub fn check(rmt: RMT<'_>) -> Result<Outcome, Text> {
    let (rmt, (input, output)) = (Rmt::new(rmt).map_err(describe)?, loopback::ends());
    // It comes first, and the strip takes all the memory that is left.
    let mut receiver =
        rmt.pulse_receiver(input, ones_only(), pulse_buffer!(LEVELS)).map_err(describe)?;
    let mut pixels = [0; STRIP.buffer_len()];
    let mut strip = rmt.strip(output, STRIP, RmtConfig::new(), &mut pixels).map_err(describe)?;
    let bit_ns = STRIP.timing().ns(Pulse::T0H) + STRIP.timing().ns(Pulse::T0L);
    for frame in 0..FRAMES {
        draw(frame, strip.as_bytes_mut());
        judge(frame, bit_ns, &hear_whole::<LEVELS>(&mut receiver, &mut strip)?)?;
    }
    let (leds, blocks, ones) = (STRIP.leds(), strip.output().blocks(), FRAMES * ONES);
    Ok(Outcome::Pass(text!("{leds} LEDs through {blocks} blocks: {ones} ones, each in its place")))
}
