//! Shares white out between warm and cold LEDs.
//!
//! Pixels come before the gamma, so their light is about their square. It is the squares that are
//! added and shared here, which keeps every temperature about as bright.

use steadyled::{Rgbw, Rgbww};

fn light(level: u8) -> u32 {
    u32::from(level).pow(2)
}

fn level(light: u32) -> u8 {
    u16::try_from(light).map_or(u8::MAX, |light| light.isqrt() as u8)
}

/// Moves the white that is in the colours to the white LEDs too. `cold` is its share, out of 65535.
pub fn split(Rgbw { r, g, b, w }: Rgbw, cold: u16) -> Rgbww {
    let moved = light(r.min(g).min(b)).min(light(u8::MAX) - light(w));
    let [r, g, b] = [r, g, b].map(|channel| level(light(channel) - moved));
    let white = light(w) + moved;
    let cold = white * u32::from(cold) / 65535;
    Rgbww::new(r, g, b, level(white - cold), level(cold))
}
