//! How much each chip can drive, and the buffers that this takes.

use steadyled::{Chip, Lanes, StripConfig, port::SPI_MAX_TRANSFER};

/// The LEDs of all outputs together, on any chip.
pub const MAX_LEDS: usize = 4096;
/// The longest single strip on any chip. With white, it nearly fills one transfer of the SPI.
pub const LONGEST_STRIP: usize = 2000;
/// The universes of the most LEDs on any chip.
pub const MOST_UNIVERSES: usize = MAX_LEDS.div_ceil(170);
/// The highest universe in E1.31.
pub(crate) const LAST_UNIVERSE: u16 = 63_999;
pub(crate) const LAST_ARTNET_UNIVERSE: u16 = 0x7fff;
/// What the longest reset takes of a transfer.
const RESET_WORDS: usize = SPI_MAX_TRANSFER / 4 - 4 * LONGEST_STRIP;

const fn larger(a: usize, b: usize) -> usize {
    if a > b { a } else { b }
}

/// The LEDs of all outputs together that the chip's RAM has room for.
pub const fn max_leds(chip: Chip) -> usize {
    match &chip.facts().wifi {
        Some(wifi) => wifi.controller_leds,
        None => 0,
    }
}

/// The longest strip that goes out alone.
pub const fn longest_strip(chip: Chip) -> usize {
    if max_leds(chip) < LONGEST_STRIP { max_leds(chip) } else { LONGEST_STRIP }
}

pub const fn max_outputs(chip: Chip) -> usize {
    match &chip.facts().lanes {
        Some(bus) => bus.widest as usize,
        None => 1,
    }
}

/// The most bytes in a frame: [`longest_strip`] with white, or [`max_leds`] without. Strips of
/// larger pixels must be shorter.
pub const fn max_frame_bytes(chip: Chip) -> usize {
    larger(4 * longest_strip(chip), 3 * max_leds(chip))
}

/// The most words in an encoded frame. The SPI and lanes share one buffer, as only one is in use.
pub const fn max_frame_words(chip: Chip) -> usize {
    let lane = StripConfig::new(max_leds(chip) / max_outputs(chip));
    let of_lanes = Lanes::repeat(lane, max_outputs(chip)).frame_words(chip);
    larger(4 * longest_strip(chip) + RESET_WORDS, of_lanes)
}

/// The LEDs of all outputs together, if any has white.
pub const fn max_leds_with_white(chip: Chip) -> usize {
    max_frame_bytes(chip) / 4
}

/// The most universes that the chip's LEDs can take.
pub const fn most_universes(chip: Chip) -> usize {
    larger(max_leds(chip).div_ceil(170), max_leds_with_white(chip).div_ceil(128))
}
