//! Sums, shares and blends of colours, channel by channel.

use super::{Color, Hsv, Hsv16, Rgb, Rgb16, Rgbw, Rgbw16};
use crate::math::{
    self,
    level::{between, between16},
};

macro_rules! arithmetic {
    ($name:ident { $($channel:ident),* }, $amount:ty, $full:literal, $scale:path, $blend:path) => {
        impl $name {
            #[doc = concat!("The colour times `by` / ", $full, ", rounded down.")]
            #[inline]
            #[must_use]
            pub const fn scale(self, by: $amount) -> Self {
                Self { $($channel: $scale(self.$channel, by)),* }
            }

            #[doc = concat!("The colour less `by` / ", $full, " of it.")]
            /// Fading again and again ends at black.
            #[inline]
            #[must_use]
            pub const fn fade(self, by: $amount) -> Self {
                self.scale(!by)
            }

            /// The light of both colours. A channel stops at its brightest.
            #[inline]
            #[must_use]
            pub const fn saturating_add(self, other: Self) -> Self {
                Self { $($channel: self.$channel.saturating_add(other.$channel)),* }
            }

            /// The colour without the light of `other`. A channel stops at 0.
            #[inline]
            #[must_use]
            pub const fn saturating_sub(self, other: Self) -> Self {
                Self { $($channel: self.$channel.saturating_sub(other.$channel)),* }
            }

            #[doc = concat!("The colour that is `amount` / ", $full, " of the way to `other`.")]
            #[inline]
            #[must_use]
            pub const fn blend(self, other: Self, amount: $amount) -> Self {
                Self { $($channel: $blend(self.$channel, other.$channel, amount)),* }
            }
        }
    };
}

arithmetic!(Rgb { r, g, b }, u8, 255, math::scale, math::blend);
arithmetic!(Rgbw { r, g, b, w }, u8, 255, math::scale, math::blend);
arithmetic!(Rgb16 { r, g, b }, u16, 65535, math::scale16, math::blend16);
arithmetic!(Rgbw16 { r, g, b, w }, u16, 65535, math::scale16, math::blend16);

/// [`Rgb::blend`] by a level.
#[inline]
pub fn mix(from: Rgb, to: Rgb, level: u32) -> Rgb {
    let channel = |from, to| between(from, to, level);
    Rgb::new(channel(from.r, to.r), channel(from.g, to.g), channel(from.b, to.b))
}

/// [`Rgbw16::blend`] by a level.
#[inline]
pub fn mix16(from: Rgbw16, to: Rgbw16, level: u32) -> Rgbw16 {
    let channel = |from, to| between16(from, to, level);
    let (r, g, b) = (channel(from.r, to.r), channel(from.g, to.g), channel(from.b, to.b));
    Rgbw16::new(r, g, b, channel(from.w, to.w))
}

impl From<Hsv> for Rgb {
    #[inline]
    fn from(color: Hsv) -> Self {
        let Rgbw { r, g, b, .. } = color.to_rgbw();
        Self::new(r, g, b)
    }
}

impl From<Hsv> for Rgbw {
    #[inline]
    fn from(color: Hsv) -> Self {
        color.to_rgbw()
    }
}

impl From<Hsv16> for Rgb16 {
    #[inline]
    fn from(color: Hsv16) -> Self {
        let Rgbw16 { r, g, b, .. } = color.to_rgbw16();
        Self::new(r, g, b)
    }
}

impl From<Hsv16> for Rgbw16 {
    #[inline]
    fn from(color: Hsv16) -> Self {
        color.to_rgbw16()
    }
}
