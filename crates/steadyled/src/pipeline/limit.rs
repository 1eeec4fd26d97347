//! Dimming a frame to a budget.

use super::{
    channels::{self, Sums},
    power::{Meter, ratio},
    render::Renderer,
};
use crate::{
    config::{Lanes, StripConfig},
    led::Depth,
};

/// A frame on its way from the pixels to the wire buffer.
pub(super) struct Frame<'a> {
    pub strip: &'a StripConfig,
    /// The lanes, if some have no white.
    pub mixed_lanes: Option<&'a Lanes>,
    pub meter: &'a Meter,
    pub pixels: &'a [u8],
    pub wire: &'a mut [u8],
    /// Its place in the dither cycle.
    pub number: u8,
}

impl Frame<'_> {
    /// Returns the load.
    pub fn render(&mut self, renderer: &Renderer) -> u64 {
        self.meter.load(match self.mixed_lanes {
            Some(lanes) => renderer.render_lanes(lanes, self.pixels, self.wire, self.number),
            None => renderer.render(self.pixels, self.wire, self.number),
        })
    }

    /// Brings a frame that `renderer` gave this `load` down to `most`, and returns its new load.
    pub fn limit(&mut self, renderer: &Renderer, load: u64, most: u64) -> u64 {
        if load <= most {
            return load;
        }
        // From the pixels again, so that dimming adds no second rounding.
        let mut dimmed = renderer.dimmed(ratio(most, load));
        let mut load = self.render(&dimmed);
        if load > most && dimmed.keeps_lit {
            let first_steps = self.meter.load(channels::sums(self.wire, self.strip, 1));
            if first_steps <= most {
                return self.trim(1, ratio(most - first_steps, load - first_steps), dimmed.dithers);
            }
            let faintest = self.render(&dimmed.dimmed(0));
            if faintest <= most {
                return faintest;
            }
            // The budget comes first.
            dimmed.keeps_lit = false;
            load = self.render(&dimmed);
        }
        // If it is still over, rounding went up more than down.
        if load > most { self.trim(0, ratio(most, load), dimmed.dithers) } else { load }
    }

    /// Scales what each channel has above `floor`, never rounding up, and returns the load.
    ///
    /// With `diffuse`, what a channel loses to rounding goes to the next pixel that has it lit.
    /// That suits a dithered frame, which would flicker if all its channels lost a step.
    fn trim(&mut self, floor: u32, ratio: u32, diffuse: bool) -> u64 {
        let trim = if self.strip.depth() == Depth::Bits8 { trim::<1> } else { trim::<2> };
        self.meter.load(trim(self.wire, self.strip.order().channels(), floor, ratio, diffuse))
    }
}

/// A pixel has `count` channels of `SIZE` bytes.
fn trim<const SIZE: usize>(
    wire: &mut [u8],
    count: usize,
    floor: u32,
    ratio: u32,
    diffuse: bool,
) -> Sums {
    let (wire, mut sums) = (wire.as_chunks_mut::<SIZE>().0, Sums::default());
    for (mut at, sum) in sums.iter_mut().enumerate().take(count) {
        let mut carry = 0;
        while let Some(channel) = wire.get_mut(at) {
            let level = channels::level(channel);
            let kept = level.min(floor);
            let scaled = (level - kept) * ratio + carry;
            carry = if diffuse { scaled & 0xffff } else { 0 };
            let level = kept + (scaled >> 16);
            channel.copy_from_slice(&level.to_be_bytes()[4 - SIZE..]);
            (*sum, at) = (*sum + u64::from(level), at + count);
        }
    }
    sums
}
