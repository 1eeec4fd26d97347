//! The `rgb` crate's pixels as colours. Those with alpha are left out, as alpha is not white.

use crate::color::{Color, Hsv, Hsv16, Rgb, Rgb16, Rgbw, Rgbw16};

macro_rules! pixels {
    ($ours:ident, $hsv:ident, $with_white:ident, $convert:ident: $($theirs:ty),*) => {$(
        impl Color for $theirs {
            #[inline]
            fn to_rgbw16(self) -> Rgbw16 {
                $ours::from(self).to_rgbw16()
            }

            #[inline]
            fn to_rgbw(self) -> Rgbw {
                $ours::from(self).to_rgbw()
            }
        }

        impl From<$theirs> for $ours {
            #[inline]
            fn from(pixel: $theirs) -> Self {
                Self::new(pixel.r, pixel.g, pixel.b)
            }
        }

        impl From<$ours> for $theirs {
            #[inline]
            fn from($ours { r, g, b }: $ours) -> Self {
                Self { r, g, b }
            }
        }

        /// Leaves out white. This is for pixels that were read back from a strip.
        impl From<$with_white> for $theirs {
            #[inline]
            fn from($with_white { r, g, b, .. }: $with_white) -> Self {
                Self { r, g, b }
            }
        }

        impl From<$hsv> for $theirs {
            #[inline]
            fn from(color: $hsv) -> Self {
                color.$convert().into()
            }
        }
    )*};
}

pixels!(Rgb, Hsv, Rgbw, to_rgbw: rgb::Rgb<u8>, rgb::Grb<u8>, rgb::Bgr<u8>);
pixels!(Rgb16, Hsv16, Rgbw16, to_rgbw16: rgb::Rgb<u16>, rgb::Grb<u16>, rgb::Bgr<u16>);
