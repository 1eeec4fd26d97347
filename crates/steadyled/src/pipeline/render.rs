//! The per-pixel work. Light is linear, from 0 to 65535, and gains are out of 65536.

use super::{Gamma, Pipeline, temperature};
use crate::{
    config::{Lanes, StripConfig},
    led::{ColorOrder, Depth},
};

const UNITY: u32 = 1 << 16;

/// The rounding thresholds of a dither cycle, in an order that spreads each level's changes evenly.
const THRESHOLDS: [u8; 16] =
    [8, 136, 72, 200, 40, 168, 104, 232, 24, 152, 88, 216, 56, 184, 120, 248];
/// Neighbours are this far apart in the cycle, so that they do not flicker in step.
const PHASE_STEP: usize = 7;

/// A pipeline, worked out for one strip. Its gains are in wire order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Renderer {
    gamma: Option<&'static Gamma>,
    /// Where white stands, if it is extracted, and the gains that come before that.
    extraction: Option<(usize, [u32; 4])>,
    gains: [u32; 4],
    dithers: bool,
    has_white: bool,
    pub stored: Depth,
    pub wire: Depth,
}

/// Maps 65535 to unity.
fn gain(value: u16) -> u32 {
    u32::from(value) + u32::from(value >> 15)
}

fn product(a: u32, b: u32) -> u32 {
    ((u64::from(a) * u64::from(b)) >> 16) as u32
}

fn in_wire_order(order: ColorOrder, [r, g, b, w]: [u32; 4]) -> [u32; 4] {
    let (mut gains, [red, green, blue]) = ([w; 4], order.rgb_positions());
    (gains[red], gains[green], gains[blue]) = (r, g, b);
    gains
}

impl Renderer {
    pub fn new(pipeline: &Pipeline, strip: &StripConfig) -> Self {
        let (order, balance) = (strip.order(), pipeline.balance);
        let [r, g, b] = temperature::tint(pipeline.kelvin).map(gain);
        let tint = in_wire_order(order, [r, g, b, UNITY]);
        let dimmed = |value: u8| product(gain(u16::from(value) * 257), gain(pipeline.brightness));
        let mut gains =
            in_wire_order(order, [balance.r, balance.g, balance.b, balance.w].map(dimmed));
        let white = order.white_position().filter(|_| pipeline.extracts_white);
        if white.is_none() {
            gains = core::array::from_fn(|channel| product(gains[channel], tint[channel]));
        }
        Self {
            gamma: pipeline.gamma,
            extraction: white.map(|at| (at, tint)),
            gains,
            dithers: pipeline.dithers && strip.depth() == Depth::Bits8,
            has_white: order.has_white(),
            stored: if pipeline.deep_pixels { Depth::Bits16 } else { strip.depth() },
            wire: strip.depth(),
        }
    }

    pub fn dithers(&self) -> bool {
        self.dithers
    }

    pub fn dimmed(self, ratio: u32) -> Self {
        Self { gains: self.gains.map(|gain| product(gain, ratio)), ..self }
    }

    /// Writes the corrected `pixels` to `wire`, and returns the sum of all its channels.
    pub fn render(&self, pixels: &[u8], wire: &mut [u8], frame: u8) -> u64 {
        let render = match (self.has_white, self.stored, self.wire) {
            (false, Depth::Bits8, _) => Self::render_as::<3, 1, 1>,
            (false, _, Depth::Bits8) => Self::render_as::<3, 2, 1>,
            (false, ..) => Self::render_as::<3, 2, 2>,
            (true, Depth::Bits8, _) => Self::render_as::<4, 1, 1>,
            (true, _, Depth::Bits8) => Self::render_as::<4, 2, 1>,
            (true, ..) => Self::render_as::<4, 2, 2>,
        };
        render(self, pixels, wire, frame)
    }

    /// Like `render`, where some lanes have no white: theirs stays dark, and none is extracted.
    pub fn render_lanes(&self, lanes: &Lanes, pixels: &[u8], wire: &mut [u8], frame: u8) -> u64 {
        let order = lanes.strip().order();
        let mut colors_only = Self { extraction: None, ..*self };
        if let Some((_, tint)) = self.extraction {
            colors_only.gains = core::array::from_fn(|at| product(self.gains[at], tint[at]));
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
        (0..lanes.count()).map(render_lane).sum()
    }

    /// A channel has `IN` bytes in `pixels`, and `OUT` on the wire.
    fn render_as<const CHANNELS: usize, const IN: usize, const OUT: usize>(
        &self,
        pixels: &[u8],
        wire: &mut [u8],
        frame: u8,
    ) -> u64 {
        let pixels = pixels.as_chunks::<IN>().0.as_chunks::<CHANNELS>().0;
        let wire = wire.as_chunks_mut::<OUT>().0.as_chunks_mut::<CHANNELS>().0;
        let Self { gamma, extraction, gains, dithers, .. } = *self;
        let (mut load, mut phase) = (0, usize::from(frame));
        for (pixel, out) in pixels.iter().zip(wire) {
            let mut light = pixel.map(|channel| light_of(gamma, channel));
            if let Some((white, tint)) = extraction.filter(|_| CHANNELS == 4) {
                extract_white(&mut light, white, tint);
            }
            let threshold = if dithers { THRESHOLDS[phase % THRESHOLDS.len()].into() } else { 128 };
            phase = phase.wrapping_add(PHASE_STEP);
            let mut sum = 0;
            for channel in 0..CHANNELS {
                let light = (light[channel] * gains[channel]) >> 16;
                // Less its top byte, a light is in 256ths of an 8-bit step.
                let value = if OUT == 2 { light } else { (light - (light >> 8) + threshold) >> 8 };
                out[channel].copy_from_slice(&value.to_be_bytes()[4 - OUT..]);
                sum += value;
            }
            load += u64::from(sum);
        }
        load
    }
}

#[inline(always)]
fn light_of<const IN: usize>(gamma: Option<&Gamma>, channel: [u8; IN]) -> u32 {
    let wide = u16::from_be_bytes([channel[0], channel[IN - 1]]);
    match gamma {
        Some(gamma) if IN == 1 => gamma.light(channel[0]),
        Some(gamma) => gamma.light16(wide),
        None => wide.into(),
    }
}

/// Tints, and then moves as much to white as all colours have, and as white has room for.
#[inline(always)]
fn extract_white<const CHANNELS: usize>(light: &mut [u32; CHANNELS], white: usize, tint: [u32; 4]) {
    let mut common = u32::MAX;
    for channel in 0..CHANNELS {
        light[channel] = (light[channel] * tint[channel]) >> 16;
        common =
            common.min(if channel == white { 0xffff - light[channel] } else { light[channel] });
    }
    for (channel, light) in light.iter_mut().enumerate() {
        *light = if channel == white { *light + common } else { *light - common };
    }
}
