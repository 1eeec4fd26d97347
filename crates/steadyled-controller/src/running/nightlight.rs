//! A slow change of brightness, for falling asleep or waking up.

use embassy_time::{Duration, Instant};
use steadyled::{Rgbw, math::blend};

use crate::state::{LightState, NightlightMode};

const STEP: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Nightlight {
    mode: NightlightMode,
    since: Instant,
    ends: Instant,
    next_step: Instant,
    from: u8,
    to: u8,
    /// The brightness for when the lights are switched on again.
    kept: u8,
    colors: [Rgbw; 2],
}

impl Nightlight {
    /// The fade of each step, in tenths of a second.
    pub const FADE: u16 = 10;

    pub fn start(state: &LightState, now: Instant) -> Self {
        let (settings, [main, background, _]) = (state.nightlight, state.first_selected().colors);
        let sun = if state.on { 0 } else { state.brightness };
        Self {
            mode: settings.mode,
            since: now,
            ends: now + Duration::from_secs(60 * u64::from(settings.minutes)),
            next_step: now,
            from: state.level(),
            to: if settings.mode == NightlightMode::Sun { sun } else { settings.target },
            kept: state.brightness,
            colors: [main, background],
        }
    }

    /// Spends the time that is left on the way from what a client has set meanwhile.
    pub fn go_on_from(&mut self, state: &LightState, now: Instant) {
        let Self { from, kept, colors, .. } = Self::start(state, now);
        *self = Self { since: now, from, kept, colors, ..*self };
    }

    /// Takes the place of `earlier`, whose steps are not what anyone has asked for: they make no
    /// sunset of a sunrise, and are not the brightness to come back to.
    pub fn succeed(&mut self, earlier: &Self) {
        self.kept = earlier.kept;
        if self.mode == NightlightMode::Sun && earlier.mode == NightlightMode::Sun {
            self.to = earlier.to;
        }
    }

    /// When it is ended early, lights that are off and a sun get their own brightness back.
    pub fn break_off(&self, state: &mut LightState) {
        if !state.on || self.mode == NightlightMode::Sun {
            state.brightness = self.kept;
        }
    }

    /// Undoes its dimming.
    pub fn rewind(&self, state: &mut LightState) {
        if self.to < self.from {
            state.brightness = self.kept;
        }
    }

    pub fn seconds_left(&self, now: Instant) -> u64 {
        self.ends.saturating_duration_since(now).as_millis().div_ceil(1000)
    }

    pub fn is_due(&self, now: Instant) -> bool {
        now >= self.next_step.min(self.ends)
    }

    fn progress(&self, now: Instant) -> u8 {
        let [done, all] = [now, self.ends].map(|it| it.saturating_duration_since(self.since));
        (255 * done.min(all).as_millis()).checked_div(all.as_millis()).unwrap_or(255) as u8
    }

    /// The sun's colour temperature, from an ember's to one that tints nothing.
    pub fn kelvin(&self, now: Instant) -> Option<u16> {
        let height = if self.to == 0 { !self.progress(now) } else { self.progress(now) };
        (self.mode == NightlightMode::Sun).then(|| 1500 + (5000 * u32::from(height) / 255) as u16)
    }

    /// Brings the state up to `now`, and tells whether that is the end.
    pub fn step(&mut self, state: &mut LightState, now: Instant) -> bool {
        let (progress, is_over) = (self.progress(now), now >= self.ends);
        self.next_step = now + STEP;
        if self.mode == NightlightMode::ColorFade {
            let color = self.colors[0].blend(self.colors[1], progress);
            state.segments.iter_mut().filter(|it| it.selected).for_each(|it| it.colors[0] = color);
        }
        if is_over {
            (state.on, state.brightness) =
                if self.to == 0 { (false, self.kept) } else { (true, self.to) };
        } else if self.mode != NightlightMode::Wait && self.from.max(self.to) > 0 {
            (state.on, state.brightness) = (true, blend(self.from, self.to, progress).max(1));
        }
        is_over
    }
}
