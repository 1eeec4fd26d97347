//! What a segment shows at one moment, as an effect that the core can draw and blend.

use steadyled::{
    Error, Rgb, Rgbw,
    effects::{Builtin, Canvas, CrossFade, Effect, Params},
};

use super::ramp::FULL;
use crate::{
    color::mix_white,
    state::{Segment, palette_at},
};

/// All of a segment's look that has no values in between, and so must be cross-faded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Motif {
    effect: Builtin,
    speed: u8,
    intensity: u8,
    palette: u8,
    /// Whether single LEDs take the effect's place.
    pub is_painted: bool,
}

impl Motif {
    /// What the effect does not heed is left out, so that changing it starts no fade.
    pub fn of(segment: &Segment, is_painted: bool) -> Self {
        let controls = segment.effect.controls();
        let heeded = |is_heeded, value| if is_heeded { value } else { 0 };
        Self {
            effect: segment.effect,
            speed: heeded(controls.speed, segment.speed),
            intensity: heeded(controls.intensity.is_some(), segment.intensity),
            palette: heeded(controls.palette, segment.palette),
            is_painted,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Picture<'a> {
    pub motif: Motif,
    pub colors: [Rgbw; 3],
    pub time_ms: u64,
    /// The single LEDs, row by row.
    pub painted: &'a [Rgbw],
    pub has_white: bool,
}

impl Picture<'_> {
    fn for_strip(&self, color: Rgbw) -> Rgbw {
        if self.has_white {
            return color;
        }
        let Rgb { r, g, b } = mix_white(color);
        Rgbw::new(r, g, b, 0)
    }
}

impl Effect for Picture<'_> {
    fn draw(&self, canvas: Canvas<'_>, _: &Params, _: u64) -> Result<(), Error> {
        let Motif { effect, speed, intensity, palette, is_painted } = self.motif;
        if is_painted {
            let mut pixels = self.painted.iter().copied();
            return canvas.paint(|_, _| self.for_strip(pixels.next().unwrap_or_default()));
        }
        if effect == Builtin::Solid {
            // Effects have no white of their own, and extraction cannot give colour and white at full.
            let color = self.for_strip(self.colors[0]);
            return canvas.paint(|_, _| color);
        }
        let params = Params::new()
            .with_speed(speed)
            .with_intensity(intensity)
            .with_colors(self.colors.map(mix_white))
            .with_palette(palette_at(palette));
        effect.draw(canvas, &params, self.time_ms)
    }
}

/// Leaves what is under it.
pub struct Nothing;

impl Effect for Nothing {
    fn draw(&self, _: Canvas<'_>, _: &Params, _: u64) -> Result<(), Error> {
        Ok(())
    }
}

/// `share` of `to`, out of [`FULL`], and the rest of `from`.
pub struct Mix<'a> {
    pub from: &'a dyn Effect,
    pub to: &'a dyn Effect,
    pub share: u16,
}

impl Effect for Mix<'_> {
    fn draw(&self, canvas: Canvas<'_>, params: &Params, _: u64) -> Result<(), Error> {
        // Pictures keep their own time, which leaves the fade's clock free to stand for the share.
        let fade = CrossFade::new((self.from, *params), (self.to, *params), 0, FULL.into());
        fade.draw(canvas, params, self.share.into())
    }
}
