//! White extraction: letting the white LED give the light that it can.

use super::{
    Gamma,
    channels::{PerChannel, in_wire_order},
    light::{gain, light_of, product},
    temperature,
};
use crate::led::ColorOrder;

#[derive(Clone, Copy, Debug)]
pub(super) struct Extraction {
    /// Where white stands.
    white: usize,
    /// Where a second white stands, which takes half of what is moved.
    cold: Option<usize>,
    /// A bit for the place of each colour.
    colors: u8,
    /// The gains that come first.
    pub tint: PerChannel<u32>,
    /// Without one, the white LED is as all three colours at full.
    led: Option<WhiteLed>,
}

/// The colours that the white LED at full stands for.
#[derive(Clone, Copy, Debug)]
struct WhiteLed {
    shares: PerChannel<u32>,
    /// One over each share, out of 65536.
    inverses: PerChannel<u32>,
}

impl Extraction {
    /// `None` for an order without white, or without colours.
    pub fn new(
        order: ColorOrder,
        tint: PerChannel<u32>,
        led_kelvin: Option<u16>,
        gamma: Option<&Gamma>,
    ) -> Option<Self> {
        let white = order.white_position().filter(|_| !order.is_white_only())?;
        let led = led_kelvin.map(|kelvin| {
            // The least share keeps its inverse within 32 bits.
            let share = |value: u16| gain(light_of(gamma, value.to_be_bytes()) as u16).max(2);
            let shares = in_wire_order(order, temperature::pixel(kelvin).map(share), u32::MAX);
            // 2^32 / share, in 32 bits.
            WhiteLed { shares, inverses: shares.map(|share| share.wrapping_neg() / share + 1) }
        });
        let colors = order.rgb_positions().into_iter().fold(0, |colors, at| colors | 1 << at);
        Some(Self { white, cold: order.cold_position(), colors, tint, led })
    }

    /// Tints, and then moves as much to white as all colours have, and as white has room for.
    #[inline(always)]
    pub fn apply<const CHANNELS: usize>(&self, light: &mut [u32; CHANNELS]) {
        for (light, tint) in light.iter_mut().zip(self.tint) {
            *light = (*light * tint) >> 16;
        }
        match &self.led {
            None => self.shift(light, |_, light| light, |_, white| white),
            Some(led) => self.shift(
                light,
                |at, light| product(light, led.inverses[at]),
                |at, white| (white * led.shares[at]) >> 16,
            ),
        }
    }

    /// The two functions convert between a colour's light and the white that holds as much of it.
    #[inline(always)]
    fn shift<const CHANNELS: usize>(
        &self,
        light: &mut [u32; CHANNELS],
        to_white: impl Fn(usize, u32) -> u32,
        to_color: impl Fn(usize, u32) -> u32,
    ) {
        let cold = self.cold.filter(|_| CHANNELS > 4);
        let is_color = |at: usize| CHANNELS <= 4 || self.colors >> at & 1 != 0;
        let mut moved = 0xffff;
        for (at, &light) in light.iter().enumerate() {
            if at == self.white || Some(at) == cold {
                moved = moved.min((0xffff - light) << u32::from(cold.is_some()));
            } else if is_color(at) {
                moved = moved.min(to_white(at, light));
            }
        }
        let to_cold = if cold.is_some() { moved / 2 } else { 0 };
        for (at, light) in light.iter_mut().enumerate() {
            if at == self.white {
                *light += moved - to_cold;
            } else if Some(at) == cold {
                *light += to_cold;
            } else if is_color(at) {
                *light -= to_color(at, moved);
            }
        }
    }
}
