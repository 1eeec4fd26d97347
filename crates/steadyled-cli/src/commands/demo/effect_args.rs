//! The options that only an effect takes.

use anyhow::{Context, Result, bail};
use clap::{Args, value_parser};
use steadyled::{
    Gamma, LedCurrent, Pipeline, Rgb,
    effects::{Palette, Params},
};

use super::matrix_args::MatrixArgs;
use crate::flags::one_of;

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Effect options")]
pub struct EffectArgs {
    /// The effect's colour, such as ff8000 [default: ffa000]
    #[arg(long, value_name = "RRGGBB", value_parser = color)]
    color: Option<Rgb>,
    /// Colours to use instead of the effect's own
    #[arg(long, value_parser = one_of(Palette::ALL, |palette| palette.id().into()))]
    palette: Option<Palette>,
    /// How fast the effect moves, 0 to 255; 32 more doubles it [default: 128]
    #[arg(long, value_name = "N")]
    speed: Option<u8>,
    /// How much of the effect there is, 0 to 255 [default: 128]
    #[arg(long, value_name = "N")]
    intensity: Option<u8>,
    /// Chooses among the runs of a random effect [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Scale the light, 0 to 255 [default: 255]
    #[arg(long, value_name = "N")]
    brightness: Option<u8>,
    /// Correct with this exponent, such as 2.2: 0.1 to 8 [default: none]
    #[arg(long, value_name = "X", value_parser = gamma)]
    gamma: Option<f32>,
    /// Show levels between two steps by changing between them
    #[arg(long)]
    dither: bool,
    /// Keep dim pixels from going dark through gamma, brightness or the budget
    #[arg(long)]
    keep_lit: bool,
    /// Extract white for a white LED of this temperature, 2000 to 10000
    #[arg(long, value_name = "K", value_parser = value_parser!(u16).range(2000..=10_000))]
    white_led: Option<u16>,
    /// An LED's milliamps when dark, and of each channel at full, such as 1,16,11,15 [default: the model's]
    #[arg(long, value_name = "IDLE,R,G,B[,W]", value_parser = led_current)]
    led_ma: Option<LedCurrent>,
    /// Dim each frame that would draw more milliamps than this
    #[arg(long, value_name = "N")]
    pub max_ma: Option<u32>,
    #[command(flatten)]
    pub matrix: MatrixArgs,
}

impl EffectArgs {
    pub fn is_given(&self) -> bool {
        *self != Self::default()
    }

    pub fn params(&self) -> Params {
        let params = Params::new();
        let params = self.color.map_or(params, |color| params.with_color(color));
        let params = self.palette.map_or(params, |palette| params.with_palette(palette));
        let params = self.speed.map_or(params, |speed| params.with_speed(speed));
        let params = self.intensity.map_or(params, |intensity| params.with_intensity(intensity));
        self.seed.map_or(params, |seed| params.with_seed(seed))
    }

    pub fn pipeline(&self) -> Pipeline {
        let mut pipeline = Pipeline::new()
            .with_brightness(self.brightness.unwrap_or(u8::MAX))
            .with_keep_lit(self.keep_lit)
            .with_dithering(self.dither);
        if let Some(kelvin) = self.white_led {
            pipeline = pipeline.with_white_extraction(true).with_white_led_temperature(kelvin);
        }
        if let Some(current) = self.led_ma {
            pipeline = pipeline.with_led_current(current);
        }
        if let Some(exponent) = self.gamma {
            pipeline = pipeline.with_gamma(Box::leak(Box::new(Gamma::new(exponent))));
        }
        self.max_ma.map_or(pipeline, |max_ma| pipeline.with_max_ma(max_ma))
    }
}

fn color(text: &str) -> Result<Rgb> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
        Ok([_, r, g, b]) if digits.len() == 6 && !digits.starts_with('+') => Ok(Rgb::new(r, g, b)),
        _ => bail!("a colour is six hexadecimal digits, such as ff8000"),
    }
}

fn gamma(text: &str) -> Result<f32> {
    let exponent = text.parse().ok().filter(|exponent| (0.1..=8.0).contains(exponent));
    exponent.context("a gamma is a number from 0.1 to 8, such as 2.2")
}

/// Without a figure of its own, white draws as the hungriest colour.
fn led_current(text: &str) -> Result<LedCurrent> {
    let microamps = |text: &str| {
        let milliamps = text.trim().parse().ok().filter(|ma| (0.0..=10_000.0).contains(ma));
        milliamps.map(|ma: f64| (1000.0 * ma).round() as u32)
    };
    let (idle, [r, g, b], w) = match text.split(',').map(microamps).collect::<Vec<_>>()[..] {
        [Some(idle), Some(r), Some(g), Some(b)] => (idle, [r, g, b], r.max(g).max(b)),
        [Some(idle), Some(r), Some(g), Some(b), Some(w)] => (idle, [r, g, b], w),
        _ => bail!("give 0 to 10000 mA for idle, red, green, blue and perhaps white: 1,16,11,15"),
    };
    Ok(LedCurrent::new(w, idle).with_rgb_ua(r, g, b))
}
