//! The per-pixel work.

use super::{
    Gamma, Pipeline,
    channels::{self, PerChannel, Sums, in_wire_order},
    light::{UNITY, gain, light_of, product},
    temperature,
    white::Extraction,
};
use crate::{
    color::widen,
    config::{Lanes, StripConfig},
    led::Depth,
};

/// The rounding thresholds of a dither cycle, in an order that spreads each level's changes evenly.
const THRESHOLDS: [u8; 16] =
    [8, 136, 72, 200, 40, 168, 104, 232, 24, 152, 88, 216, 56, 184, 120, 248];
/// Neighbours are this far apart in the cycle, so that they do not flicker in step.
const PHASE_STEP: usize = 7;
/// The pixels whose channels can be summed in 32 bits.
const BATCH: usize = 1 << 16;

/// A pipeline, worked out for one strip.
#[derive(Clone, Copy, Debug)]
pub(super) struct Renderer {
    gamma: Option<&'static Gamma>,
    extraction: Option<Extraction>,
    /// The gains at full brightness.
    gains: PerChannel<u32>,
    brightness: u32,
    channels: usize,
    stored: Depth,
    wire: Depth,
    pub dithers: bool,
    pub keeps_lit: bool,
}

fn products(a: PerChannel<u32>, b: PerChannel<u32>) -> PerChannel<u32> {
    core::array::from_fn(|at| product(a[at], b[at]))
}

impl Renderer {
    pub fn new(pipeline: &Pipeline, strip: &StripConfig) -> Self {
        let (order, balance) = (strip.order(), pipeline.balance);
        let tint = in_wire_order(order, temperature::tint(pipeline.kelvin).map(gain), UNITY);
        let wide = |value: u8| gain(widen(value));
        let gains =
            in_wire_order(order, [balance.r, balance.g, balance.b].map(wide), wide(balance.w));
        let extraction = if pipeline.extracts_white {
            Extraction::new(order, tint, pipeline.white_kelvin, pipeline.gamma)
        } else {
            None
        };
        Self {
            gamma: pipeline.gamma,
            extraction,
            gains: if extraction.is_some() { gains } else { products(gains, tint) },
            brightness: gain(pipeline.brightness),
            channels: order.channels(),
            stored: pipeline.stored_depth(strip),
            wire: strip.depth(),
            dithers: pipeline.dithers && strip.depth() == Depth::Bits8,
            keeps_lit: pipeline.keeps_lit && pipeline.brightness > 0,
        }
    }

    pub fn dimmed(&self, ratio: u32) -> Self {
        Self { brightness: product(self.brightness, ratio), ..*self }
    }

    /// Writes the corrected `pixels` to `wire`.
    pub fn render(&self, pixels: &[u8], wire: &mut [u8], frame: u8) -> Sums {
        let render = match (self.channels, self.stored, self.wire) {
            (3, Depth::Bits8, _) => Self::render_as::<3, 1, 1>,
            (3, _, Depth::Bits8) => Self::render_as::<3, 2, 1>,
            (3, ..) => Self::render_as::<3, 2, 2>,
            (4, Depth::Bits8, _) => Self::render_as::<4, 1, 1>,
            (4, _, Depth::Bits8) => Self::render_as::<4, 2, 1>,
            (4, ..) => Self::render_as::<4, 2, 2>,
            (5, Depth::Bits8, _) => Self::render_as::<5, 1, 1>,
            (5, _, Depth::Bits8) => Self::render_as::<5, 2, 1>,
            (5, ..) => Self::render_as::<5, 2, 2>,
            (_, Depth::Bits8, _) => Self::render_as::<6, 1, 1>,
            (_, _, Depth::Bits8) => Self::render_as::<6, 2, 1>,
            _ => Self::render_as::<6, 2, 2>,
        };
        let gains = self.gains.map(|gain| product(gain, self.brightness));
        let mut sums = Sums::default();
        let batch = |depth: Depth| BATCH * self.channels * depth.bytes();
        for (pixels, out) in
            pixels.chunks(batch(self.stored)).zip(wire.chunks_mut(batch(self.wire)))
        {
            sums = channels::add(sums, render(self, &gains, pixels, out, frame).map(u64::from));
        }
        if self.keeps_lit { channels::add(sums, self.relight(pixels, wire)) } else { sums }
    }

    /// Like `render`, where some lanes have no white: theirs stays dark, and none is extracted.
    pub fn render_lanes(&self, lanes: &Lanes, pixels: &[u8], wire: &mut [u8], frame: u8) -> Sums {
        let order = lanes.strip().order();
        let mut colors_only = Self { extraction: None, ..*self };
        if let Some(extraction) = self.extraction {
            colors_only.gains = products(self.gains, extraction.tint);
        }
        if let Some(white) = order.white_position() {
            colors_only.gains[white] = 0;
        }
        let render_lane = |lane| {
            let (leds, has_white) = (lanes.range(lane), lanes.order(lane).has_white());
            let bytes = |depth: Depth| {
                let size = order.channels() * depth.bytes();
                leds.start * size..leds.end * size
            };
            let renderer = if has_white { self } else { &colors_only };
            renderer.render(&pixels[bytes(self.stored)], &mut wire[bytes(self.wire)], frame)
        };
        (0..lanes.count()).map(render_lane).fold(Sums::default(), channels::add)
    }

    /// A channel has `IN` bytes in `pixels`, and `OUT` on the wire. Returns each one's sum.
    fn render_as<const CHANNELS: usize, const IN: usize, const OUT: usize>(
        &self,
        gains: &PerChannel<u32>,
        pixels: &[u8],
        wire: &mut [u8],
        frame: u8,
    ) -> PerChannel<u32> {
        let pixels = pixels.as_chunks::<IN>().0.as_chunks::<CHANNELS>().0;
        let wire = wire.as_chunks_mut::<OUT>().0.as_chunks_mut::<CHANNELS>().0;
        let (Self { gamma, dithers, .. }, gains) = (*self, *gains);
        let (mut sums, mut phase) = ([0; channels::MOST], usize::from(frame));
        for (pixel, out) in pixels.iter().zip(wire) {
            let mut light = pixel.map(|channel| light_of(gamma, channel));
            if let Some(extraction) = self.extraction.as_ref().filter(|_| CHANNELS > 3) {
                extraction.apply(&mut light);
            }
            let threshold = if dithers { THRESHOLDS[phase % THRESHOLDS.len()].into() } else { 128 };
            phase = phase.wrapping_add(PHASE_STEP);
            for channel in 0..CHANNELS {
                let light = (light[channel] * gains[channel]) >> 16;
                // Less its top byte, a light is in 256ths of an 8-bit step.
                let value = if OUT == 2 { light } else { (light - (light >> 8) + threshold) >> 8 };
                out[channel].copy_from_slice(&value.to_be_bytes()[4 - OUT..]);
                sums[channel] += value;
            }
        }
        sums
    }

    /// Gives the main channels of each faint pixel at least one step, and returns what that adds.
    #[inline(never)]
    fn relight(&self, pixels: &[u8], wire: &mut [u8]) -> Sums {
        let (size, mut added) = (self.wire.bytes(), Sums::default());
        let pixels = pixels.chunks_exact(self.channels * self.stored.bytes());
        for (pixel, out) in pixels.zip(wire.chunks_exact_mut(self.channels * size)) {
            // Where a channel has two steps, those with half as much have one.
            if out.iter().any(|&byte| byte > 1) || pixel.iter().all(|&byte| byte == 0) {
                continue;
            }
            let hue = self.hue(pixel);
            let strongest = hue.into_iter().fold(1, u32::max);
            for ((channel, light), added) in out.chunks_exact_mut(size).zip(hue).zip(&mut added) {
                if 2 * light >= strongest && channels::level(channel) == 0 {
                    channel[size - 1] = 1;
                    *added += 1;
                }
            }
        }
        added
    }

    /// The light of a pixel of the same colour that is as bright as can be.
    fn hue(&self, pixel: &[u8]) -> PerChannel<u32> {
        let mut levels = [0; channels::MOST];
        for (level, channel) in levels.iter_mut().zip(pixel.chunks_exact(self.stored.bytes())) {
            *level = channels::level(channel);
        }
        let scale = u32::MAX / levels.into_iter().fold(1, u32::max);
        let full = |level: u32| (((level * scale) >> 16) as u16).to_be_bytes();
        let mut light = levels.map(|level| light_of(self.gamma, full(level)));
        if let Some(extraction) = &self.extraction {
            extraction.apply(&mut light);
        }
        products(light, self.gains)
    }
}
