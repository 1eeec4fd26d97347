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
    /// `None` for an order without white.
    pub fn new(
        order: ColorOrder,
        tint: PerChannel<u32>,
        led_kelvin: Option<u16>,
        gamma: Option<&Gamma>,
    ) -> Option<Self> {
        let white = order.white_position()?;
        let led = led_kelvin.map(|kelvin| {
            // The least share keeps its inverse within 32 bits.
            let share = |value: u16| gain(light_of(gamma, value.to_be_bytes()) as u16).max(2);
            let shares = in_wire_order(order, temperature::pixel(kelvin).map(share), u32::MAX);
            // 2^32 / share, in 32 bits.
            WhiteLed { shares, inverses: shares.map(|share| share.wrapping_neg() / share + 1) }
        });
        Some(Self { white, tint, led })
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
        let mut moved = u32::MAX;
        for (at, &light) in light.iter().enumerate() {
            moved = moved.min(if at == self.white { 0xffff - light } else { to_white(at, light) });
        }
        for (at, light) in light.iter_mut().enumerate() {
            *light = if at == self.white { *light + moved } else { *light - to_color(at, moved) };
        }
    }
}
