//! A view as an embedded-graphics display.

use embedded_graphics_core::{Pixel, pixelcolor::Rgb888, prelude::*, primitives::Rectangle};

use crate::{
    color::{Color, Rgb, Rgbw, Rgbw16},
    error::Error,
    strip::{Arrangement, View},
};

impl Color for Rgb888 {
    #[inline]
    fn to_rgbw16(self) -> Rgbw16 {
        self.to_rgbw().to_rgbw16()
    }

    #[inline]
    fn to_rgbw(self) -> Rgbw {
        Rgbw::new(self.r(), self.g(), self.b(), 0)
    }
}

impl From<Rgb888> for Rgb {
    #[inline]
    fn from(color: Rgb888) -> Self {
        Self::new(color.r(), color.g(), color.b())
    }
}

impl From<Rgb> for Rgb888 {
    #[inline]
    fn from(Rgb { r, g, b }: Rgb) -> Self {
        Self::new(r, g, b)
    }
}

impl<O, A: Arrangement> OriginDimensions for View<'_, '_, O, A> {
    fn size(&self) -> Size {
        // No `Point` lies further out.
        let side = |length| i32::try_from(length).unwrap_or(i32::MAX).unsigned_abs();
        Size::new(side(self.width()), side(self.height()))
    }
}

/// Draws on the strip's pixels, and sends nothing. What falls outside the picture is left out.
impl<O, A: Arrangement> DrawTarget for View<'_, '_, O, A> {
    type Color = Rgb888;
    /// No drawing fails. This is the error of a refresh, so that one `?` serves both.
    type Error = Error;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(&mut self, pixels: I) -> Result<(), Error> {
        let (width, height) = (self.width(), self.height());
        for Pixel(point, color) in pixels {
            if let (Ok(x), Ok(y)) = (usize::try_from(point.x), usize::try_from(point.y))
                && x < width
                && y < height
            {
                self.set_pixel(x, y, color)?;
            }
        }
        Ok(())
    }

    /// Clips first, so that a huge rectangle takes no longer than the whole view.
    fn fill_solid(&mut self, area: &Rectangle, color: Rgb888) -> Result<(), Error> {
        let clip = |start: i32, length: u32, most: u32| {
            let inside = |at: i64| at.clamp(0, most.into()) as usize;
            inside(start.into())..inside(i64::from(start) + i64::from(length))
        };
        let columns = clip(area.top_left.x, area.size.width, self.size().width);
        if columns.is_empty() {
            return Ok(());
        }
        for y in clip(area.top_left.y, area.size.height, self.size().height) {
            columns.clone().try_for_each(|x| self.set_pixel(x, y, color))?;
        }
        Ok(())
    }
}
