//! An effect's settings, and its clock.

use super::{Gradient, Palette};
use crate::color::Rgb;

/// The settings that every effect takes. Each effect uses those that make sense for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Params {
    speed: u8,
    intensity: u8,
    colors: [Rgb; 3],
    palette: Palette,
    seed: u32,
}

impl Params {
    /// Speed and intensity 128, amber on black, each effect's own palette, and seed 0.
    pub const fn new() -> Self {
        let colors = [Rgb::new(255, 160, 0), Rgb::BLACK, Rgb::BLACK];
        Self { speed: 128, intensity: 128, colors, palette: Palette::Auto, seed: 0 }
    }

    /// 128 is the usual pace. Each 32 more doubles it, and each 32 fewer halves it.
    #[must_use]
    pub const fn with_speed(self, speed: u8) -> Self {
        Self { speed, ..self }
    }

    /// How much there is of the effect: a longer tail, more stars, taller flames.
    #[must_use]
    pub const fn with_intensity(self, intensity: u8) -> Self {
        Self { intensity, ..self }
    }

    /// The main colour, the background and an accent. A black accent is left out.
    #[must_use]
    pub const fn with_colors(self, colors: [Rgb; 3]) -> Self {
        Self { colors, ..self }
    }

    /// The main colour alone.
    #[must_use]
    pub const fn with_color(self, color: Rgb) -> Self {
        self.with_colors([color, self.colors[1], self.colors[2]])
    }

    /// Colours to use instead of the effect's own, or of the main colour.
    #[must_use]
    pub const fn with_palette(self, palette: Palette) -> Self {
        Self { palette, ..self }
    }

    /// Chooses among the pictures of an effect that looks random.
    #[must_use]
    pub const fn with_seed(self, seed: u32) -> Self {
        Self { seed, ..self }
    }

    /// See [`with_speed`](Self::with_speed).
    pub const fn speed(&self) -> u8 {
        self.speed
    }

    /// See [`with_intensity`](Self::with_intensity).
    pub const fn intensity(&self) -> u8 {
        self.intensity
    }

    /// The main colour, the background and the accent.
    pub const fn colors(&self) -> [Rgb; 3] {
        self.colors
    }

    /// The main colour.
    pub const fn color(&self) -> Rgb {
        self.colors[0]
    }

    /// See [`with_palette`](Self::with_palette).
    pub const fn palette(&self) -> Palette {
        self.palette
    }

    /// See [`with_seed`](Self::with_seed).
    pub const fn seed(&self) -> u32 {
        self.seed
    }

    /// The palette's colours, or `own` if the palette is [`Palette::Auto`].
    pub fn gradient_or(&self, own: Gradient) -> Gradient {
        self.palette.gradient(self.colors).unwrap_or(own)
    }

    /// Where `time_ms` falls in a cycle that takes `period_ms` at speed 128.
    ///
    /// It is as fine after years as in the first second.
    pub fn phase(&self, time_ms: u64, period_ms: u32) -> Phase {
        // In 512ths of the usual pace, and straight between the doublings.
        let pace = (32 + u64::from(self.speed % 32)) << (self.speed / 32);
        let per_ms = (pace << (32 - 9)).div_ceil(period_ms.max(1).into());
        Phase(time_ms.wrapping_mul(per_ms))
    }

    /// The [`phase`](Self::phase) as an angle for `sin`.
    pub(super) fn angle(&self, time_ms: u64, period_ms: u32) -> i32 {
        self.phase(time_ms, period_ms).fraction().into()
    }

    /// The palette's colours, or else the main colour.
    pub(super) fn ink(&self) -> Gradient {
        self.gradient_or(Gradient::new([self.color()]))
    }

    pub(super) fn background(&self) -> Rgb {
        self.colors[1]
    }

    pub(super) fn accent(&self) -> Option<Rgb> {
        Some(self.colors[2]).filter(|&accent| accent != Rgb::BLACK)
    }
}

impl Default for Params {
    fn default() -> Self {
        Self::new()
    }
}

/// A moment in something that repeats, from [`Params::phase`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Phase(u64);

impl Phase {
    /// The number of whole cycles so far, which wraps.
    pub const fn cycles(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// How far the present cycle has come, out of 65536.
    pub const fn fraction(self) -> u16 {
        (self.0 >> 16) as u16
    }

    /// Which of `steps` equal parts of the cycle this is, from 0.
    pub const fn of(self, steps: usize) -> usize {
        ((self.turn() as u128 * steps as u128) >> 32) as usize
    }

    /// How far the present cycle has come, out of 2^32.
    pub(super) const fn turn(self) -> u32 {
        self.0 as u32
    }

    /// Cycles with 16 bits of fraction, which wrap.
    pub(super) const fn distance(self) -> u32 {
        (self.0 >> 16) as u32
    }
}
