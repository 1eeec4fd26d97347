//! Figures that each channel of a pixel has, in wire order.

use crate::{config::StripConfig, led::ColorOrder};

/// The most channels in a pixel.
pub(super) const MOST: usize = 6;

pub(super) type PerChannel<T> = [T; MOST];

/// Each channel's sum over a frame.
pub(super) type Sums = PerChannel<u64>;

pub(super) fn in_wire_order(order: ColorOrder, [r, g, b]: [u32; 3], white: u32) -> PerChannel<u32> {
    let (mut values, [red, green, blue]) = ([white; MOST], order.rgb_positions());
    if !order.is_white_only() {
        (values[red], values[green], values[blue]) = (r, g, b);
    }
    values
}

pub(super) fn add(a: Sums, b: Sums) -> Sums {
    core::array::from_fn(|at| a[at] + b[at])
}

/// The value of a channel of one or two bytes.
#[inline(always)]
pub(super) fn level(channel: &[u8]) -> u32 {
    channel.iter().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

/// The sums of a frame whose channels count as `most` at most.
pub(super) fn sums(frame: &[u8], strip: &StripConfig, most: u32) -> Sums {
    let mut sums = [0; MOST];
    for pixel in frame.chunks_exact(strip.pixel_bytes()) {
        for (sum, channel) in sums.iter_mut().zip(pixel.chunks_exact(strip.depth().bytes())) {
            *sum += u64::from(level(channel).min(most));
        }
    }
    sums
}
