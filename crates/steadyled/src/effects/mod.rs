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
    strip::{Layout, Strip},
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

    /// Like [`draw`](Self::draw), on a segment or a matrix. Other LEDs keep their colours.
    ///
    /// # Errors
    ///
    /// As [`draw`](Self::draw), or [`Error::LayoutTooLong`] if the layout reaches beyond the
    /// strip, which is then as it was.
    pub fn draw_on(
        &mut self,
        layout: Layout,
        effect: &(impl Effect + ?Sized),
        params: &Params,
        time_ms: u64,
    ) -> Result<(), Error> {
        if layout.leds() == 0 {
            return Ok(());
        }
        let format = self.format();
        effect.draw(Canvas::new(self.as_bytes_mut(), format, layout)?, params, time_ms)
    }
}
