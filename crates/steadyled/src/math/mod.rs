//! Scaling, waves, easing and noise, in integers, for your own animations.
//!
//! A function works on a `u8`, and its twin with `16` in the name on a `u16`. The type's largest
//! value stands for 1, and an angle goes once round in the type's range. [Colours](crate::Rgb::fade)
//! and [strips](crate::Strip::fade) have arithmetic of their own.
//!
//! ```
//! use steadyled::{BlockingOutput, Error, Hsv, Strip, math};
//!
//! /// A dot that swings 13 times a minute, and leaves a trail.
//! fn swing(strip: &mut Strip<'_, impl BlockingOutput>, now_ms: u64) -> Result<(), Error> {
//!     strip.fade(20);
//!     strip.add_pixel(math::beat_sine(13, now_ms, 0..strip.leds()), Hsv::new(200, 255, 255))?;
//!     strip.refresh()
//! }
//! ```

mod amount;
pub(crate) mod level;
mod noise;
mod random;
pub(crate) mod wave;

pub use amount::{
    blend, blend16, ease, ease_in, ease_in16, ease_out, ease_out16, ease16, scale, scale16,
};
pub use noise::Noise;
pub use random::hash;
pub use wave::{beat, beat_sine, beat16, sine, sine16, triangle, triangle16};
