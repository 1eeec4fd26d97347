//! Blending from one effect to another.

use super::{Canvas, Effect, Params};
use crate::{error::Error, math::level::ONE};

/// One effect turning into another, while both go on moving.
///
/// It is itself an [`Effect`], which ignores the parameters that it is drawn with. Before it
/// starts it shows the first effect, and after its end the second. It needs no buffer.
///
/// ```
/// use steadyled::effects::{Builtin, CrossFade, Params};
///
/// let (fire, rainbow) = ((Builtin::Fire, Params::new()), (Builtin::Rainbow, Params::new()));
/// let fade = CrossFade::new(fire, rainbow, 5000, 700);
/// assert!(fade.is_over(5700));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CrossFade<A, B> {
    from: (A, Params),
    to: (B, Params),
    start_ms: u64,
    duration_ms: u32,
}

impl<A, B> CrossFade<A, B> {
    /// A fade that begins at `start_ms`, on the clock that it is drawn with.
    pub const fn new(from: (A, Params), to: (B, Params), start_ms: u64, duration_ms: u32) -> Self {
        Self { from, to, start_ms, duration_ms }
    }

    /// Whether only the second effect is left.
    pub fn is_over(&self, time_ms: u64) -> bool {
        self.progress(time_ms) == ONE
    }

    fn progress(&self, time_ms: u64) -> u32 {
        let duration = u64::from(self.duration_ms);
        match time_ms.checked_sub(self.start_ms) {
            None => 0,
            Some(elapsed) if elapsed >= duration => ONE,
            Some(elapsed) => (elapsed * u64::from(ONE) / duration) as u32,
        }
    }
}

impl<A: Effect, B: Effect> Effect for CrossFade<A, B> {
    fn draw(&self, mut canvas: Canvas<'_>, _: &Params, time_ms: u64) -> Result<(), Error> {
        // This fade may be a coat of another, so its two coats together must cover `whole`.
        let (one, whole) = (u64::from(ONE), u64::from(canvas.opacity()));
        let second = whole * u64::from(self.progress(time_ms)) / one;
        if second < whole {
            let first = (whole - second) * one / (one - second);
            self.from.0.draw(canvas.coat(first as u32), &self.from.1, time_ms)?;
        }
        if second > 0 {
            self.to.0.draw(canvas.coat(second as u32), &self.to.1, time_ms)?;
        }
        Ok(())
    }
}
