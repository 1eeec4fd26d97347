//! The order in which a pixel's channels go down the wire.

use core::{fmt, str::FromStr};

const LETTERS: [u8; 4] = *b"RGBW";

/// The order of a pixel's channels on the wire: one of 6 without white, or 24 with it.
///
/// ```
/// use steadyled::ColorOrder;
///
/// assert_eq!("grbw".parse(), Ok(ColorOrder::GRBW));
/// assert_eq!(ColorOrder::BGR.to_string(), "BGR");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ColorOrder {
    /// Where red, green, blue and white stand. An absent white stands at 3.
    positions: [u8; 4],
    channels: u8,
}

macro_rules! orders {
    ($($name:ident)*) => {
        impl ColorOrder {
            $(
                #[doc = concat!("`", stringify!($name), "`, first letter first on the wire.")]
                pub const $name: Self = Self::from_letters(stringify!($name).as_bytes()).unwrap();
            )*

            /// All 30 orders.
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

orders! {
    RGB RBG GRB GBR BRG BGR
    RGBW RBGW GRBW GBRW BRGW BGRW RGWB RBWG GRWB GBWR BRWG BGWR
    RWGB RWBG GWRB GWBR BWRG BWGR WRGB WRBG WGRB WGBR WBRG WBGR
}

impl ColorOrder {
    /// The channels in a pixel: 3, or 4 with white.
    pub const fn channels(self) -> usize {
        self.channels as usize
    }

    /// Whether a pixel has a white channel.
    pub const fn has_white(self) -> bool {
        self.channels == 4
    }

    /// Where red, green and blue stand in a pixel, counted in channels.
    pub const fn rgb_positions(self) -> [usize; 3] {
        let [r, g, b, _] = self.positions;
        [r as usize, g as usize, b as usize]
    }

    /// Where white stands in a pixel, counted in channels.
    pub const fn white_position(self) -> Option<usize> {
        if self.has_white() { Some(self.positions[3] as usize) } else { None }
    }

    /// Where `other` has the channel that stands at `position` here.
    pub(crate) fn position_in(self, position: usize, other: Self) -> Option<usize> {
        let channel = self.positions.iter().position(|&at| usize::from(at) == position)?;
        Some(other.positions[channel].into()).filter(|&at| at < other.channels())
    }

    fn spell(self, name: &mut [u8; 4]) -> &str {
        for (letter, at) in LETTERS.into_iter().zip(self.positions) {
            name[usize::from(at)] = letter;
        }
        core::str::from_utf8(&name[..self.channels()]).unwrap_or_default()
    }

    /// The colour in one whole pixel's wire bytes; of 16-bit channels, the high bytes.
    #[doc(hidden)]
    pub fn read(self, pixel: &[u8]) -> crate::color::Rgbw {
        let level = |at: usize| pixel[at * (pixel.len() / self.channels())];
        let [r, g, b] = self.rgb_positions().map(level);
        crate::color::Rgbw::new(r, g, b, self.white_position().map_or(0, level))
    }

    const fn from_letters(letters: &[u8]) -> Option<Self> {
        if letters.len() != 3 && letters.len() != 4 {
            return None;
        }
        let mut positions = [3; 4];
        let mut channel = 0;
        while channel < letters.len() {
            let mut at = 0;
            while letters[at].to_ascii_uppercase() != LETTERS[channel] {
                at += 1;
                if at == letters.len() {
                    return None;
                }
            }
            positions[channel] = at as u8;
            channel += 1;
        }
        Some(Self { positions, channels: letters.len() as u8 })
    }
}

impl FromStr for ColorOrder {
    type Err = InvalidOrder;

    fn from_str(text: &str) -> Result<Self, InvalidOrder> {
        Self::from_letters(text.as_bytes()).ok_or(InvalidOrder)
    }
}

impl fmt::Display for ColorOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.spell(&mut [0; 4]))
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for ColorOrder {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}", self.spell(&mut [0; 4]));
    }
}

impl fmt::Debug for ColorOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The text names no [`ColorOrder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct InvalidOrder;

impl fmt::Display for InvalidOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a colour order has R, G, B and perhaps W, once each, such as GRB or GRBW")
    }
}

impl core::error::Error for InvalidOrder {}
