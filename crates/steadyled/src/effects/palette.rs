//! Named sets of colours.

use core::{fmt, str::FromStr};

use super::Gradient;
use crate::color::Rgb;

/// The colours that an effect draws with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Palette {
    /// Whatever suits the effect: its own colours, or the main colour.
    #[default]
    Auto,
    /// The background, the main colour, and the accent unless it is black.
    Colors,
    /// Every hue of the HSV wheel.
    Rainbow,
    /// From black through red and yellow to nearly white.
    Heat,
    /// From deep blue to foam.
    Ocean,
    /// From dark green to sunlit leaves.
    Forest,
    /// From dusk's violet to gold.
    Sunset,
    /// From night blue through green to violet.
    Aurora,
    /// From black through blue to white.
    Ice,
    /// Bright colours, without green.
    Party,
    /// Your own.
    Custom(Gradient),
}

pub(super) const fn gradient<const N: usize>(codes: [u32; N]) -> Gradient {
    let (mut colors, mut at) = ([Rgb::BLACK; N], 0);
    while at < N {
        let [_, r, g, b] = codes[at].to_be_bytes();
        colors[at] = Rgb::new(r, g, b);
        at += 1;
    }
    Gradient::new(colors)
}

pub(super) const RAINBOW: Gradient =
    gradient([0xff0000, 0xffff00, 0x00ff00, 0x00ffff, 0x0000ff, 0xff00ff]);
pub(super) const HEAT: Gradient =
    gradient([0x000000, 0x700400, 0xd82000, 0xff5800, 0xff9400, 0xffc820, 0xfff0a0]);
pub(super) const AURORA: Gradient =
    gradient([0x100040, 0x0020a0, 0x00a0a0, 0x10ff60, 0x2070d0, 0x9010e0, 0xff30a0]);
const OCEAN: Gradient = gradient([0x000428, 0x001890, 0x0058e0, 0x00a8d0, 0x30e8d0, 0xd0ffff]);
const FOREST: Gradient = gradient([0x001800, 0x005810, 0x109020, 0x58c010, 0xc8e030]);
const SUNSET: Gradient = gradient([0x180050, 0x700890, 0xe01060, 0xff5010, 0xffc020]);
const ICE: Gradient = gradient([0x000000, 0x001070, 0x0050ff, 0x60c0ff, 0xffffff]);
pub(super) const PARTY: Gradient =
    gradient([0x4000ff, 0xd000c0, 0xff0030, 0xff6000, 0xffd000, 0x00b0ff]);

impl Palette {
    /// Every named palette. The order never changes, and new ones are added at the end.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Colors,
        Self::Rainbow,
        Self::Heat,
        Self::Ocean,
        Self::Forest,
        Self::Sunset,
        Self::Aurora,
        Self::Ice,
        Self::Party,
    ];

    /// The name for command lines and files, such as `ocean`.
    pub const fn id(self) -> &'static str {
        self.names().0
    }

    /// The name for people, such as `Ocean`.
    pub const fn name(self) -> &'static str {
        self.names().1
    }

    const fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Auto => ("auto", "Default"),
            Self::Colors => ("colors", "Chosen colours"),
            Self::Rainbow => ("rainbow", "Rainbow"),
            Self::Heat => ("heat", "Heat"),
            Self::Ocean => ("ocean", "Ocean"),
            Self::Forest => ("forest", "Forest"),
            Self::Sunset => ("sunset", "Sunset"),
            Self::Aurora => ("aurora", "Aurora"),
            Self::Ice => ("ice", "Ice"),
            Self::Party => ("party", "Party"),
            Self::Custom(_) => ("custom", "Custom"),
        }
    }

    pub(super) fn gradient(self, [main, background, accent]: [Rgb; 3]) -> Option<Gradient> {
        Some(match self {
            Self::Auto => return None,
            Self::Colors if accent == Rgb::BLACK => Gradient::new([background, main]),
            Self::Colors => Gradient::new([background, main, accent]),
            Self::Rainbow => RAINBOW,
            Self::Heat => HEAT,
            Self::Ocean => OCEAN,
            Self::Forest => FOREST,
            Self::Sunset => SUNSET,
            Self::Aurora => AURORA,
            Self::Ice => ICE,
            Self::Party => PARTY,
            Self::Custom(gradient) => gradient,
        })
    }
}

impl fmt::Display for Palette {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}

/// Reads an [`id`](Palette::id), in any case.
impl FromStr for Palette {
    type Err = UnknownPalette;

    fn from_str(id: &str) -> Result<Self, UnknownPalette> {
        let found = Self::ALL.iter().find(|palette| palette.id().eq_ignore_ascii_case(id));
        found.copied().ok_or(UnknownPalette)
    }
}

/// The text names no palette. The message lists those that there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct UnknownPalette;

impl fmt::Display for UnknownPalette {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown palette; the palettes are {}", Palette::ALL[0])?;
        Palette::ALL[1..].iter().try_for_each(|palette| write!(f, ", {palette}"))
    }
}

impl core::error::Error for UnknownPalette {}
