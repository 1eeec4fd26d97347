//! Conversions of colours that requests, effects and live data share.

use steadyled::{Rgb, Rgbw};

/// For LEDs and screens that have no white of their own.
pub fn mix_white(Rgbw { r, g, b, w }: Rgbw) -> Rgb {
    Rgb::new(r.saturating_add(w), g.saturating_add(w), b.saturating_add(w))
}

/// The colour of a lamp, straight between a few rows of Mitchell Charity's table of black bodies.
pub fn lamp(kelvin: i32) -> Rgbw {
    const ROWS: [(i32, Rgbw); 7] = [
        (1000, Rgbw::new(255, 56, 0, 0)),
        (1500, Rgbw::new(255, 109, 0, 0)),
        (2000, Rgbw::new(255, 137, 18, 0)),
        (3000, Rgbw::new(255, 180, 107, 0)),
        (4500, Rgbw::new(255, 219, 186, 0)),
        (6500, Rgbw::new(255, 249, 253, 0)),
        (10_000, Rgbw::new(204, 219, 255, 0)),
    ];
    let kelvin = kelvin.clamp(1000, 10_000);
    let above = ROWS.iter().position(|&(row, _)| row >= kelvin).unwrap_or(0).max(1);
    let ((low, warmer), (high, colder)) = (ROWS[above - 1], ROWS[above]);
    warmer.blend(colder, (255 * (kelvin - low) / (high - low)) as u8)
}
