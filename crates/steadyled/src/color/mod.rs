//! Colours in 8 and 16 bits a channel.

mod arithmetic;

pub(crate) use arithmetic::{mix, mix16};

/// Anything that a pixel can be set to.
///
/// A colour is scaled to the strip's depth, so each type works on each strip.
pub trait Color: Copy {
    /// The colour with 16 bits a channel.
    fn to_rgbw16(self) -> Rgbw16;

    /// The colour with 8 bits a channel.
    #[inline]
    fn to_rgbw(self) -> Rgbw {
        let Rgbw16 { r, g, b, w } = self.to_rgbw16();
        Rgbw::new(narrow(r), narrow(g), narrow(b), narrow(w))
    }

    /// The colour with two whites, and 16 bits a channel.
    #[inline]
    fn to_rgbww16(self) -> Rgbww16 {
        Rgbww16::sharing(self.to_rgbw16())
    }
}

/// Maps 255 to 65535.
#[inline]
pub(crate) const fn widen(value: u8) -> u16 {
    value as u16 * 257
}

/// The nearest 8-bit value: `value / 257`, rounded.
#[inline]
const fn narrow(value: u16) -> u8 {
    ((value as u32 * 255 + 32895) >> 16) as u8
}

macro_rules! color {
    ($(#[$attr:meta])* $name:ident { $($field:ident: $type:ty = $doc:literal),* }) => {
        $(#[$attr])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
        pub struct $name {
            $(#[doc = $doc] pub $field: $type,)*
        }

        impl $name {
            /// A colour from its parts.
            #[inline]
            pub const fn new($($field: $type),*) -> Self {
                Self { $($field),* }
            }
        }
    };
}

mod two_whites;
pub use two_whites::{Rgbww, Rgbww16};

color! {
    /// Red, green and blue, 8 bits each.
    Rgb { r: u8 = "Red.", g: u8 = "Green.", b: u8 = "Blue." }
}
color! {
    /// Red, green, blue and white, 8 bits each.
    Rgbw { r: u8 = "Red.", g: u8 = "Green.", b: u8 = "Blue.", w: u8 = "White." }
}
color! {
    /// Red, green and blue, 16 bits each.
    Rgb16 { r: u16 = "Red.", g: u16 = "Green.", b: u16 = "Blue." }
}
color! {
    /// Red, green, blue and white, 16 bits each.
    Rgbw16 { r: u16 = "Red.", g: u16 = "Green.", b: u16 = "Blue.", w: u16 = "White." }
}
color! {
    /// Hue in degrees, with 8-bit saturation and value.
    Hsv {
        hue: u16 = "Degrees: 0 is red, 120 green, 240 blue. It wraps, so 360 is red again.",
        saturation: u8 = "0 is grey, 255 the pure hue.",
        value: u8 = "0 is black, 255 the brightest."
    }
}
color! {
    /// Hue in degrees, with 16-bit saturation and value.
    Hsv16 {
        hue: u16 = "Degrees: 0 is red, 120 green, 240 blue. It wraps, so 360 is red again.",
        saturation: u16 = "0 is grey, 65535 the pure hue.",
        value: u16 = "0 is black, 65535 the brightest."
    }
}

impl Rgb {
    /// Every channel off.
    pub const BLACK: Self = Self::new(0, 0, 0);
    /// Full red.
    pub const RED: Self = Self::new(255, 0, 0);
    /// Full green.
    pub const GREEN: Self = Self::new(0, 255, 0);
    /// Full blue.
    pub const BLUE: Self = Self::new(0, 0, 255);
    /// Full red, green and blue.
    pub const WHITE: Self = Self::new(255, 255, 255);
}

impl Color for Rgb {
    #[inline]
    fn to_rgbw16(self) -> Rgbw16 {
        self.to_rgbw().to_rgbw16()
    }

    #[inline]
    fn to_rgbw(self) -> Rgbw {
        Rgbw::new(self.r, self.g, self.b, 0)
    }
}

impl Color for Rgbw {
    #[inline]
    fn to_rgbw16(self) -> Rgbw16 {
        Rgbw16::new(widen(self.r), widen(self.g), widen(self.b), widen(self.w))
    }

    #[inline]
    fn to_rgbw(self) -> Rgbw {
        self
    }
}

impl Color for Rgb16 {
    #[inline]
    fn to_rgbw16(self) -> Rgbw16 {
        Rgbw16::new(self.r, self.g, self.b, 0)
    }
}

impl Color for Rgbw16 {
    #[inline]
    fn to_rgbw16(self) -> Rgbw16 {
        self
    }
}

impl Color for Hsv {
    #[inline]
    fn to_rgbw16(self) -> Rgbw16 {
        Hsv16::new(self.hue, widen(self.saturation), widen(self.value)).to_rgbw16()
    }

    #[inline]
    fn to_rgbw(self) -> Rgbw {
        let [r, g, b] = hsv_to_rgb::<255>(self.hue, self.saturation.into(), self.value.into());
        Rgbw::new(r as u8, g as u8, b as u8, 0)
    }
}

impl Color for Hsv16 {
    #[inline]
    fn to_rgbw16(self) -> Rgbw16 {
        let [r, g, b] = hsv_to_rgb::<65535>(self.hue, self.saturation.into(), self.value.into());
        Rgbw16::new(r as u16, g as u16, b as u16, 0)
    }
}

#[inline]
fn hsv_to_rgb<const FULL: u32>(hue: u16, saturation: u32, value: u32) -> [u32; 3] {
    let hue = u32::from(hue) % 360;
    let chroma = (value * saturation + FULL / 2) / FULL;
    let slope = (chroma * (hue % 60) + 30) / 60;
    let (high, low) = (value, value - chroma);
    let (rising, falling) = (low + slope, high - slope);
    match hue / 60 {
        0 => [high, rising, low],
        1 => [falling, high, low],
        2 => [low, high, rising],
        3 => [low, falling, high],
        4 => [rising, low, high],
        _ => [high, low, falling],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn narrowing_rounds_to_the_nearest_step() {
        for value in 0..=u16::MAX {
            assert_eq!(u32::from(narrow(value)), (u32::from(value) + 128) / 257);
        }
    }
}
