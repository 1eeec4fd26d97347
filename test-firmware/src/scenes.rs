//! The scenes that the `bench-effects` firmware steps through, and that the benchmark draws again
//! on the host. See `docs/performance.md`.

use core::fmt;

use steadyled::effects::{Builtin, CrossFade, Params};
use steadyled::{Error, Gamma, Layout, Output, Pipeline, Rgbw, Strip};

/// The length for each effect.
pub const LEDS: usize = 500;
/// The same LEDs as a panel.
pub const MATRIX: Layout = Layout::matrix(25, 20).serpentine();
/// The length for the rainbow with the whole pipeline.
pub const RAINBOW_LEDS: usize = 300;
/// The frames of each scene.
pub const FRAMES: usize = 10;
/// The budget of [`PIPELINE`].
pub const MAX_MA: u32 = 1000;
/// Every stage that an RGB strip has.
pub const PIPELINE: Pipeline = Pipeline::new()
    .with_gamma(&Gamma::G2_2)
    .with_brightness(200)
    .with_white_balance(Rgbw::new(255, 220, 200, 255))
    .with_temperature(4500)
    .with_dithering(true)
    .with_max_ma(MAX_MA);

/// A hundred days, which no 32-bit clock holds.
const START_MS: u64 = 100 * 24 * 3_600_000;
/// Far apart, so that a few frames sample each effect's whole cycle.
const STEP_MS: u32 = 370;

/// What is drawn for [`FRAMES`] frames.
#[derive(Clone, Copy, Debug)]
pub enum Scene {
    /// One effect with its defaults.
    Effect(Builtin),
    /// A cross-fade that lasts the whole scene.
    Fade(Builtin, Builtin),
}

impl Scene {
    /// Every effect, and then a fade between the two that cost most.
    pub fn all() -> impl Iterator<Item = Self> {
        let effects = Builtin::ALL.iter().copied().map(Self::Effect);
        effects.chain([Self::Fade(Builtin::Aurora, Builtin::Dna)])
    }

    /// Draws one of the scene's frames.
    ///
    /// # Errors
    ///
    /// If the layout is longer than the strip.
    pub fn draw(
        self,
        strip: &mut Strip<'_, impl Output>,
        layout: Layout,
        frame: usize,
    ) -> Result<(), Error> {
        // A real program's settings are not known to the compiler.
        let (scene, layout, params) = core::hint::black_box((self, layout, Params::new()));
        let time_ms = START_MS + (frame as u64 + 1) * u64::from(STEP_MS);
        match scene {
            Self::Effect(effect) => strip.draw_on(layout, &effect, &params, time_ms),
            Self::Fade(from, to) => {
                let duration_ms = (FRAMES as u32 + 1) * STEP_MS;
                let fade = CrossFade::new((from, params), (to, params), START_MS, duration_ms);
                strip.draw_on(layout, &fade, &params, time_ms)
            }
        }
    }
}

impl fmt::Display for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Effect(effect) => write!(f, "{effect}"),
            Self::Fade(from, to) => write!(f, "{from} fading to {to}"),
        }
    }
}
