//! A value on its way to another.

use embassy_time::Instant;
use steadyled::{Rgbw16, math::blend16};

/// The end of a fade's progress, and full opacity.
pub const FULL: u16 = u16::MAX;

/// When a fade began, and how long it takes.
#[derive(Clone, Copy, Debug)]
pub struct Fade {
    pub since: Instant,
    pub ms: u32,
}

impl Fade {
    pub const OVER: Self = Self { since: Instant::MIN, ms: 0 };

    pub fn progress(self, now: Instant) -> u16 {
        let elapsed = now.saturating_duration_since(self.since).as_millis();
        if elapsed >= self.ms.into() {
            return FULL;
        }
        (elapsed * u64::from(FULL) / u64::from(self.ms)) as u16
    }
}

pub trait Blend: Copy + PartialEq {
    fn towards(self, other: Self, progress: u16) -> Self;
}

impl Blend for u16 {
    fn towards(self, other: Self, progress: u16) -> Self {
        blend16(self, other, progress)
    }
}

impl Blend for Rgbw16 {
    fn towards(self, other: Self, progress: u16) -> Self {
        self.blend(other, progress)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Ramp<T> {
    from: T,
    to: T,
    fade: Fade,
}

impl<T: Blend> Ramp<T> {
    pub const fn resting(at: T) -> Self {
        Self { from: at, to: at, fade: Fade::OVER }
    }

    pub fn at(&self, now: Instant) -> T {
        self.from.towards(self.to, self.fade.progress(now))
    }

    pub fn target(&self) -> T {
        self.to
    }

    /// Turns towards `to` from wherever it is. If that is its target already, the fade goes on as it was.
    pub fn head_for(&mut self, to: T, fade: Fade) {
        if to != self.to {
            *self = Self { from: self.at(fade.since), to, fade };
        }
    }
}
