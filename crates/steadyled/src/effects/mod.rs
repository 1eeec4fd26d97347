//! Animations that are pure functions of time, position and [`Params`].
//!
//! Nothing is kept between frames, so an effect runs at the same speed at any frame rate.
//!
//! ```
//! use steadyled::effects::{Builtin, Palette, Params};
//! use steadyled::{BlockingOutput, Error, Strip};
//!
//! fn show(strip: &mut Strip<'_, impl BlockingOutput>, now_ms: u64) -> Result<(), Error> {
//!     let params = Params::new().with_speed(100).with_palette(Palette::Ocean);
//!     strip.draw(&Builtin::Noise, &params, now_ms)?;
//!     strip.refresh()
//! }
//! ```

mod balls;
mod builtin;
mod bursts;
mod canvas;
mod controls;
mod fade;
mod fields;
mod gradient;
mod moving;
mod natural;
mod palette;
mod params;
mod sky;
mod space;
mod trails;
mod uniform;
mod waves;

pub use builtin::{Builtin, UnknownEffect};
pub use canvas::Canvas;
pub use controls::Controls;
pub use fade::CrossFade;
pub use gradient::Gradient;
pub use palette::{Palette, UnknownPalette};
pub use params::{Params, Phase};

use crate::{
    error::Error,
    output::Output,
    strip::{Arrangement, Coat, Layout, Strip, Surface, Wall},
};

/// An animation. The same arguments must give the same picture.
///
/// ```
/// use steadyled::Error;
/// use steadyled::effects::{Canvas, Effect, Params};
///
/// /// One dot, which crosses the strip every two seconds.
/// struct Dot;
///
/// impl Effect for Dot {
///     fn draw(&self, canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
///         let at = params.phase(time_ms, 2000).of(canvas.width());
///         let [dot, background, _] = params.colors();
///         canvas.paint(|x, _y| if x == at { dot } else { background })
///     }
/// }
/// ```
pub trait Effect {
    /// Does the work that is needed once a frame, and then calls [`Canvas::paint`].
    ///
    /// # Errors
    ///
    /// Those of [`Canvas::paint`].
    fn draw(&self, canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error>;
}

impl<E: Effect + ?Sized> Effect for &E {
    fn draw(&self, canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
        E::draw(self, canvas, params, time_ms)
    }
}

impl<O: Output> Strip<'_, O> {
    /// Sets every pixel to what `effect` shows at `time_ms`. Sends nothing.
    ///
    /// # Errors
    ///
    /// [`Error::NoWhiteChannel`], which no built-in effect causes.
    pub fn draw(
        &mut self,
        effect: &(impl Effect + ?Sized),
        params: &Params,
        time_ms: u64,
    ) -> Result<(), Error> {
        self.draw_on(Layout::line(self.leds()), effect, params, time_ms)
    }

    /// Like [`draw`](Self::draw), on a segment, a matrix or any other shape. Other LEDs keep their
    /// colours.
    ///
    /// # Errors
    ///
    /// As [`draw`](Self::draw), or as [`view`](Self::view) if the arrangement reaches beyond the
    /// strip, which is then as it was.
    pub fn draw_on(
        &mut self,
        arrangement: impl Arrangement,
        effect: &(impl Effect + ?Sized),
        params: &Params,
        time_ms: u64,
    ) -> Result<(), Error> {
        let canvas = canvas(self.surface(), &arrangement)?;
        canvas.map_or(Ok(()), |canvas| effect.draw(canvas, params, time_ms))
    }
}

impl<const STRIPS: usize> Wall<'_, STRIPS> {
    /// As [`Strip::draw_on`].
    ///
    /// # Errors
    ///
    /// As [`Strip::draw_on`].
    pub fn draw_on(
        &mut self,
        arrangement: impl Arrangement,
        effect: &(impl Effect + ?Sized),
        params: &Params,
        time_ms: u64,
    ) -> Result<(), Error> {
        let canvas = canvas(self.surface(), &arrangement)?;
        canvas.map_or(Ok(()), |canvas| effect.draw(canvas, params, time_ms))
    }
}

/// `None` for an empty picture.
fn canvas<'a>(
    surface: Surface<'a>,
    arrangement: &'a impl Arrangement,
) -> Result<Option<Canvas<'a>>, Error> {
    let coat = Coat::new(arrangement);
    if coat.height == 0 {
        return Ok(None);
    }
    arrangement.check_fits(surface.leds())?;
    Ok(Some(Canvas::new(surface, coat)))
}
