//! Colours that blend into one another.

use crate::color::{Rgb, mix};

/// From 1 to 16 evenly spaced colours, and the blends between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Gradient {
    /// The first colour fills the rest, so that the last always has a neighbour.
    stops: [Rgb; Self::MAX_COLORS + 1],
    count: u8,
}

impl Gradient {
    /// The most colours that a gradient holds.
    pub const MAX_COLORS: usize = 16;

    /// A gradient through `colors`. None, or too many, do not compile.
    pub const fn new<const N: usize>(colors: [Rgb; N]) -> Self {
        const { assert!(N >= 1 && N <= Self::MAX_COLORS, "a gradient has 1 to 16 colours") };
        Self::from_slice(&colors).unwrap()
    }

    /// A gradient through `colors`, unless there are none or too many.
    pub const fn from_slice(colors: &[Rgb]) -> Option<Self> {
        if colors.is_empty() || colors.len() > Self::MAX_COLORS {
            return None;
        }
        let mut stops = [colors[0]; Self::MAX_COLORS + 1];
        stops.split_at_mut(colors.len()).0.copy_from_slice(colors);
        Some(Self { stops, count: colors.len() as u8 })
    }

    /// The colours that it was made from.
    pub fn colors(&self) -> &[Rgb] {
        &self.stops[..self.count.into()]
    }

    /// The colour at `position`: 0 is the first, and 65535 the last.
    #[inline]
    pub fn at(&self, position: u16) -> Rgb {
        self.blend(u32::from(position) * u32::from(self.count - 1))
    }

    /// Like [`at`](Self::at) on a ring, where the last colour blends back into the first.
    #[inline]
    pub fn around(&self, position: u16) -> Rgb {
        self.blend(u32::from(position) * u32::from(self.count))
    }

    #[inline]
    fn blend(&self, place: u32) -> Rgb {
        let stop = (place >> 16) as usize % Self::MAX_COLORS;
        mix(self.stops[stop], self.stops[stop + 1], place & 0xffff)
    }
}
