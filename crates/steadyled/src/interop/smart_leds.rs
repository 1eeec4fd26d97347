//! smart-leds' two traits, on a strip with any output.

use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};

use smart_leds_trait::{RGB8, RGBW, SmartLedsWrite, SmartLedsWriteAsync, White};

use crate::{
    color::{Color, Rgbw, Rgbw16},
    error::Error,
    output::{AsyncOutput, BlockingOutput, Output},
    strip::Strip,
};

/// A [`Strip`] that takes smart-leds colours of type `C`, where the strip itself takes `RGB8`.
///
/// ```
/// use smart_leds_trait::{RGBW, SmartLedsWrite, White};
/// use steadyled::{BlockingOutput, Error, Strip};
///
/// fn glow(strip: Strip<'_, impl BlockingOutput>) -> Result<(), Error> {
///     let mut leds = strip.into_smart_leds::<RGBW<u8>>();
///     leds.write([RGBW { r: 9, g: 0, b: 0, a: White(40) }])
/// }
/// ```
#[derive(Debug)]
pub struct SmartLeds<'b, O, C> {
    strip: Strip<'b, O>,
    color: PhantomData<fn(C)>,
}

impl<'b, O: Output> Strip<'b, O> {
    /// For a smart-leds program whose colour is `RGBW<u8>`, `RGB16` or `RGBW<u16>`.
    pub fn into_smart_leds<C: Color>(self) -> SmartLeds<'b, O, C> {
        SmartLeds { strip: self, color: PhantomData }
    }

    fn set_from_start<C: Color>(
        &mut self,
        colors: impl IntoIterator<Item = impl Into<C>>,
    ) -> Result<(), Error> {
        let mut colors = colors.into_iter().enumerate();
        colors.try_for_each(|(index, color)| self.set_pixel(index, color.into()))
    }
}

impl<'b, O, C> SmartLeds<'b, O, C> {
    /// Gives the strip back.
    pub fn into_inner(self) -> Strip<'b, O> {
        self.strip
    }
}

impl<'b, O, C> Deref for SmartLeds<'b, O, C> {
    type Target = Strip<'b, O>;

    fn deref(&self) -> &Self::Target {
        &self.strip
    }
}

impl<O, C> DerefMut for SmartLeds<'_, O, C> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.strip
    }
}

macro_rules! writes {
    ($name:ident $(<$generic:ident>)?: $color:ty) => {
        /// Sets the pixels from the first on, and refreshes. Those after the last colour stay as
        /// they are. A colour too many is [`Error::IndexOutOfRange`], and nothing is sent.
        impl<O: BlockingOutput $(, $generic: Color)?> SmartLedsWrite
            for $name<'_, O $(, $generic)?>
        {
            type Error = Error;
            type Color = $color;

            fn write<T, I>(&mut self, colors: T) -> Result<(), Error>
            where
                T: IntoIterator<Item = I>,
                I: Into<$color>,
            {
                self.set_from_start::<$color>(colors)?;
                self.refresh()
            }
        }

        /// As the blocking `write`. The call sets the pixels, and the future sends them.
        impl<O: AsyncOutput $(, $generic: Color)?> SmartLedsWriteAsync
            for $name<'static, O $(, $generic)?>
        {
            type Error = Error;
            type Color = $color;

            fn write<T, I>(&mut self, colors: T) -> impl Future<Output = Result<(), Error>>
            where
                T: IntoIterator<Item = I>,
                I: Into<$color>,
            {
                // Before the future, which would otherwise hold a whole array of colours.
                let set = self.set_from_start::<$color>(colors);
                async move {
                    set?;
                    self.refresh_async().await
                }
            }
        }
    };
}

writes!(Strip: RGB8);
writes!(SmartLeds<C>: C);

macro_rules! with_white {
    ($ours:ident: $channel:ty) => {
        impl Color for RGBW<$channel> {
            #[inline]
            fn to_rgbw16(self) -> Rgbw16 {
                $ours::from(self).to_rgbw16()
            }

            #[inline]
            fn to_rgbw(self) -> Rgbw {
                $ours::from(self).to_rgbw()
            }
        }

        impl From<RGBW<$channel>> for $ours {
            #[inline]
            fn from(pixel: RGBW<$channel>) -> Self {
                Self::new(pixel.r, pixel.g, pixel.b, pixel.a.0)
            }
        }

        impl From<$ours> for RGBW<$channel> {
            #[inline]
            fn from($ours { r, g, b, w }: $ours) -> Self {
                Self { r, g, b, a: White(w) }
            }
        }
    };
}

with_white!(Rgbw: u8);
with_white!(Rgbw16: u16);
