//! The tint of a black body.

use crate::color::widen;

const LOWEST_K: u16 = 1500;
const STEP_K: u16 = 500;

/// Linear sRGB on the Planckian locus (Krystek's fit), against 6500 K, with the largest channel full.
const TINTS: [[u16; 3]; 22] = [
    [65535, 9240, 0],
    [65535, 17872, 538],
    [65535, 25933, 4415],
    [65535, 33216, 10104],
    [65535, 39702, 17114],
    [65535, 45443, 24949],
    [65535, 50513, 33202],
    [65535, 54989, 41567],
    [65535, 58943, 49829],
    [65535, 62439, 57848],
    [65535, 65535, 65535],
    [58962, 61433, 65535],
    [53858, 58122, 65535],
    [49803, 55398, 65535],
    [46516, 53120, 65535],
    [43809, 51189, 65535],
    [41546, 49533, 65535],
    [39632, 48098, 65535],
    [37995, 46843, 65535],
    [36581, 45736, 65535],
    [35350, 44754, 65535],
    [34269, 43876, 65535],
];

/// The same as pixel values: Mitchell Charity's sRGB table of black bodies, for the 10° observer.
const PIXELS: [[u8; 3]; 18] = [
    [255, 109, 0],
    [255, 137, 18],
    [255, 161, 72],
    [255, 180, 107],
    [255, 196, 137],
    [255, 209, 163],
    [255, 219, 186],
    [255, 228, 206],
    [255, 236, 224],
    [255, 243, 239],
    [255, 249, 253],
    [245, 243, 255],
    [235, 238, 255],
    [227, 233, 255],
    [220, 229, 255],
    [214, 225, 255],
    [208, 222, 255],
    [204, 219, 255],
];

/// The gains of red, green and blue, out of 65535.
pub(super) fn tint(kelvin: u16) -> [u16; 3] {
    interpolate(kelvin, |row| TINTS[row.min(TINTS.len() - 1)])
}

/// The 16-bit pixel that a screen shows for a lamp of this temperature.
pub(super) fn pixel(kelvin: u16) -> [u16; 3] {
    interpolate(kelvin, |row| PIXELS[row.min(PIXELS.len() - 1)].map(widen))
}

/// Temperatures past a table take its end.
fn interpolate(kelvin: u16, row: impl Fn(usize) -> [u16; 3]) -> [u16; 3] {
    let above = kelvin.saturating_sub(LOWEST_K);
    let [low, high] = [0, 1].map(|offset| row(usize::from(above / STEP_K + offset)));
    let (part, whole) = (u32::from(above % STEP_K), u32::from(STEP_K));
    core::array::from_fn(|at| {
        ((u32::from(low[at]) * (whole - part) + u32::from(high[at]) * part) / whole) as u16
    })
}
