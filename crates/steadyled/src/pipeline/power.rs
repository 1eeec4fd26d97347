//! What a frame draws, and dimming it to a budget.

use crate::led::{Depth, LedCurrent};

/// Converts between current and load: the sum of all channels of a frame, as they are on the wire.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meter {
    idle_ua: u64,
    channel_ua: u64,
    full: u64,
}

impl Meter {
    pub fn new(current: LedCurrent, leds: usize, depth: Depth) -> Self {
        let idle_ua = u64::from(current.idle_ua()).saturating_mul(leds as u64);
        Self {
            idle_ua,
            channel_ua: current.channel_ua().into(),
            full: (1 << (8 * depth.bytes())) - 1,
        }
    }

    /// Rounded up.
    pub fn milliamps(self, load: u64) -> u32 {
        let lit_ua = load.saturating_mul(self.channel_ua).div_ceil(self.full);
        u32::try_from(lit_ua.saturating_add(self.idle_ua).div_ceil(1000)).unwrap_or(u32::MAX)
    }

    pub fn most_load(self, max_ma: u32) -> u64 {
        let spare_ua = (1000 * u64::from(max_ma)).saturating_sub(self.idle_ua);
        (spare_ua * self.full).checked_div(self.channel_ua).unwrap_or(u64::MAX)
    }
}

/// The sum of a frame's channels.
pub(super) fn load(frame: &[u8], depth: Depth) -> u64 {
    let value =
        |channel: &[u8]| channel.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
    frame.chunks(depth.bytes()).map(value).sum()
}

/// `part / whole` out of 65536, rounded down, for a `part` that is less than `whole`.
pub(super) fn ratio(part: u64, whole: u64) -> u32 {
    ((part << 16) / whole) as u32
}

/// Scales a frame of `SIZE`-byte channels by `ratio`, never rounding up, and returns its load.
///
/// With `diffuse`, what one channel loses to rounding goes to the next that is lit. That suits a
/// dithered frame, which would flicker if all its channels lost a step.
pub(super) fn trim<const SIZE: usize>(wire: &mut [u8], ratio: u32, diffuse: bool) -> u64 {
    let (mut load, mut carry) = (0, 0);
    for channel in wire.as_chunks_mut::<SIZE>().0 {
        let value = channel.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
        let scaled = value * ratio + carry;
        carry = if diffuse { scaled & 0xffff } else { 0 };
        channel.copy_from_slice(&(scaled >> 16).to_be_bytes()[4 - SIZE..]);
        load += u64::from(scaled >> 16);
    }
    load
}
