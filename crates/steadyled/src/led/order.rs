//! The order in which a pixel's channels go down the wire.

use core::{fmt, str::FromStr};

use crate::color::{Color, Rgbw, Rgbww};

const LETTERS: [u8; 6] = *b"RGBWCX";

/// The order of a pixel's channels on the wire.
///
/// The letters are `R`, `G`, `B` and perhaps `W`. With a cold white, `C`, the `W` is the warm one,
/// and `X` is a sixth channel that stays dark. [`WWW`](Self::WWW) is a part with no colours.
///
/// ```
/// use steadyled::ColorOrder;
///
/// assert_eq!("grbw".parse(), Ok(ColorOrder::GRBW));
/// assert_eq!(ColorOrder::BGR.to_string(), "BGR");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ColorOrder {
    /// Where red, green, blue, white and cold white stand. Those that are absent stand past the end.
    positions: [u8; 5],
    channels: Channels,
}

/// An enum, so that an optional order takes no more room.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Channels {
    Three = 3,
    Four,
    Five,
    Six,
}

macro_rules! orders {
    ($(#[$doc:meta])* $list:ident: $($name:ident)*) => {
        impl ColorOrder {
            $(
                #[doc = concat!("`", stringify!($name), "`, first letter first on the wire.")]
                pub const $name: Self = Self::from_letters(stringify!($name).as_bytes()).unwrap();
            )*

            $(#[$doc])*
            pub const $list: &[Self] = &[$(Self::$name),*];
        }
    };
}

orders! {
    /// All 30 orders of red, green, blue and at most one white.
    ALL: RGB RBG GRB GBR BRG BGR
    RGBW RBGW GRBW GBRW BRGW BGRW RGWB RBWG GRWB GBWR BRWG BGWR
    RWGB RWBG GWRB GWBR BWRG BWGR WRGB WRBG WGRB WGBR WBRG WBGR
}
orders! {
    /// The usual orders beyond [`ALL`](Self::ALL): those that end in two whites, and white alone.
    /// Any other arrangement of five or six letters can be parsed.
    MORE: RGBWC RBGWC GRBWC GBRWC BRGWC BGRWC RGBCW RBGCW GRBCW GBRCW BRGCW BGRCW
    RGBWCX RBGWCX GRBWCX GBRWCX BRGWCX BGRWCX RGBCWX RBGCWX GRBCWX GBRCWX BRGCWX BGRCWX
    WWW
}

impl ColorOrder {
    /// The channels in a pixel: 3, 4 with white, and 5 or 6 with two whites.
    pub const fn channels(self) -> usize {
        self.channels as usize
    }

    /// Whether a pixel has a white channel.
    pub const fn has_white(self) -> bool {
        self.positions[3] < self.channels as u8
    }

    /// Whether this is [`WWW`](Self::WWW).
    pub const fn is_white_only(self) -> bool {
        self.channels() == 3 && self.has_white()
    }

    /// Where red, green and blue stand in a pixel, counted in channels.
    pub const fn rgb_positions(self) -> [usize; 3] {
        let [r, g, b, ..] = self.positions;
        [r as usize, g as usize, b as usize]
    }

    /// Where white stands in a pixel, counted in channels. Of two whites, this is the warm one.
    pub const fn white_position(self) -> Option<usize> {
        if self.has_white() { Some(self.positions[3] as usize) } else { None }
    }

    /// Where the cold one of two whites stands in a pixel, counted in channels.
    pub const fn cold_position(self) -> Option<usize> {
        if self.channels() > 4 { Some(self.positions[4] as usize) } else { None }
    }

    /// Where red, green, blue, white and cold white stand, of those that a pixel has.
    pub(crate) fn positions(self) -> [Option<usize>; 5] {
        let [red, green, blue] = self.rgb_positions().map(Some);
        [red, green, blue, self.white_position(), self.cold_position()]
    }

    /// Whether it is one of [`ALL`](Self::ALL).
    pub(crate) const fn is_usual(self) -> bool {
        self.channels() <= 4 && !self.is_white_only()
    }

    /// Where the channel of each letter stands.
    fn places(self) -> [u8; 6] {
        let [r, g, b, w, c] = self.positions;
        // The six places add up to 15.
        [r, g, b, w, c, 15 - r - g - b - w - c]
    }

    /// Where `other` has the channel that stands at `position` here.
    pub(crate) fn position_in(self, position: usize, other: Self) -> Option<usize> {
        let at = match self.positions.iter().position(|&at| usize::from(at) == position) {
            Some(channel) => other.positions[channel],
            None => other.places()[5],
        };
        Some(at.into()).filter(|&at| at < other.channels())
    }

    fn spell(self, name: &mut [u8; 6]) -> &str {
        if self.is_white_only() {
            return "WWW";
        }
        for (letter, at) in LETTERS.into_iter().zip(self.places()) {
            name[usize::from(at)] = letter;
        }
        core::str::from_utf8(&name[..self.channels()]).unwrap_or_default()
    }

    /// The colour in one whole pixel's wire bytes; of 16-bit channels, the high bytes.
    #[doc(hidden)]
    pub fn read(self, pixel: &[u8]) -> Rgbw {
        self.read_both_whites(pixel).to_rgbw()
    }

    /// Like `read`. A lone white counts as warm.
    #[doc(hidden)]
    pub fn read_both_whites(self, pixel: &[u8]) -> Rgbww {
        let level = |at: usize| pixel[at * (pixel.len() / self.channels())];
        let [r, g, b] = self.rgb_positions().map(level);
        if self.is_white_only() {
            return Rgbww::new(0, 0, 0, r.max(g).max(b), 0);
        }
        let [warm, cold] =
            [self.white_position(), self.cold_position()].map(|at| at.map_or(0, level));
        Rgbww::new(r, g, b, warm, cold)
    }

    const fn from_letters(letters: &[u8]) -> Option<Self> {
        let channels = match letters {
            [b'W' | b'w', b'W' | b'w', b'W' | b'w'] => {
                return Some(Self { positions: [0, 1, 2, 0, 7], channels: Channels::Three });
            }
            [_, _, _] => Channels::Three,
            [_, _, _, _] => Channels::Four,
            [_, _, _, _, _] => Channels::Five,
            [_, _, _, _, _, _] => Channels::Six,
            _ => return None,
        };
        let mut places = [0, 1, 2, 3, 4, 5];
        let mut channel = 0;
        while channel < letters.len() {
            let mut at = 0;
            while letters[at].to_ascii_uppercase() != LETTERS[channel] {
                at += 1;
                if at == letters.len() {
                    return None;
                }
            }
            places[channel] = at as u8;
            channel += 1;
        }
        let [positions @ .., _] = places;
        Some(Self { positions, channels })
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
        f.pad(self.spell(&mut [0; 6]))
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for ColorOrder {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}", self.spell(&mut [0; 6]));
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
        f.write_str(
            "a colour order has R, G, B and perhaps W, once each, such as GRB or GRBW; C adds a \
             cold white, as in RGBWC, and X a dark sixth channel; WWW is white alone",
        )
    }
}

impl core::error::Error for InvalidOrder {}
