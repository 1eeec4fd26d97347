//! One segment on its way from what it showed to what it is to show.

use alloc::vec::Vec;

use embassy_time::Instant;
use steadyled::{Color, Error, Output, Rgbw, Rgbw16, Strip, effects::Params};

use super::{
    picture::{Mix, Motif, Nothing, Picture},
    placement::{Field, Placement},
    ramp::{FULL, Fade, Ramp},
    still::{Area, Still},
};
use crate::state::{Segment, Shape};

/// The opacity that gives a share of the light, as the strip's brightness does. Pixels are drawn
/// before the gamma of 2.2, so this is its inverse: the least `o` with `o`^11 >= `share`^5.
const OPACITY: [u8; 256] = {
    let (mut table, mut share, mut opacity) = ([0; 256], 0, 0u128);
    while share < 256 {
        while opacity.pow(11) < (share as u128).pow(5) * 255u128.pow(6) {
            opacity += 1;
        }
        table[share] = opacity as u8;
        share += 1;
    }
    table
};

/// What fades out.
enum Before {
    Nothing,
    /// It goes on moving, in the colours that it had.
    Effect(Motif, [Rgbw; 3]),
    /// The next frame draws the `old` layer once more, and takes a still of it. The last frame would not
    /// do, since it has the layers above in it too.
    Posing {
        /// One, on the heap.
        old: Vec<Layer>,
        /// Its single LEDs, if it has lost them.
        painted: Vec<Rgbw>,
        still: Still,
    },
    Still(Still),
}

pub struct Layer {
    pub id: u8,
    /// A segment that has been removed stays until it has faded.
    is_removed: bool,
    shape: Shape,
    motif: Motif,
    colors: [Ramp<Rgbw16>; 3],
    opacity: Ramp<u16>,
    /// The cold LEDs' share of the white.
    cold: Ramp<u16>,
    before: Before,
    fade: Fade,
    frozen_since: Option<Instant>,
    /// How long it has been frozen in all, so that it goes on from where it stopped.
    lag_ms: u64,
}

fn opacity(segment: &Segment) -> u16 {
    if segment.on { 257 * u16::from(OPACITY[usize::from(segment.brightness)]) } else { 0 }
}

impl Layer {
    /// It shows nothing until it follows its segment.
    pub fn new(segment: &Segment, field: &Field) -> Self {
        Self {
            id: segment.id,
            is_removed: true,
            shape: segment.shape.within(field.size),
            motif: Motif::of(segment, false),
            colors: [Ramp::resting(Rgbw16::default()); 3],
            opacity: Ramp::resting(0),
            cold: Ramp::resting(0),
            before: Before::Nothing,
            fade: Fade::OVER,
            frozen_since: None,
            lag_ms: 0,
        }
    }

    /// `fade` is for what is new in `segment`. While all `is_dark`, there is nothing to fade from.
    /// `thawed` are the single LEDs that it has just lost.
    pub fn follow(
        &mut self,
        segment: &Segment,
        motif: Motif,
        field: &Field,
        fade: Fade,
        is_dark: bool,
        thawed: Vec<Rgbw>,
    ) {
        let (now, shape) = (fade.since, segment.shape.within(field.size));
        self.drop_faded(now);
        let has_still = self.still().is_some();
        let is_new = core::mem::take(&mut self.is_removed);
        let is_hidden = is_dark || !is_new && !has_still && self.opacity.at(now) == 0;
        let is_other = is_new || motif != self.motif || shape != self.shape;
        let at_once = Fade { ms: 0, ..fade };

        // A still has the old brightness in it.
        if is_other || has_still && opacity(segment) != self.opacity.target() {
            let can_move = !is_new && shape == self.shape && !self.motif.is_painted;
            self.before = match self.before {
                _ if is_hidden || fade.ms == 0 => Before::Nothing,
                Before::Nothing if can_move => Before::Effect(self.motif, self.colors(now)),
                _ => self.pose(shape, thawed),
            };
            self.fade = fade;
        }
        self.opacity.head_for(opacity(segment), if is_new || is_dark { at_once } else { fade });
        // A new effect is never seen in the old colours.
        let color_fade = if is_other || is_hidden { at_once } else { fade };
        for (ramp, color) in self.colors.iter_mut().zip(segment.colors) {
            ramp.head_for(color.to_rgbw16(), color_fade);
        }
        self.cold.head_for(
            257 * u16::from(segment.cct),
            if is_new || is_hidden { at_once } else { fade },
        );
        if is_other && matches!(self.before, Before::Nothing) && !segment.frozen {
            // No jump can be seen here, so it falls in step with the other segments again.
            (self.lag_ms, self.frozen_since) = (0, None);
        }
        if segment.frozen {
            self.frozen_since.get_or_insert(now);
        } else if let Some(since) = self.frozen_since.take() {
            self.lag_ms += now.saturating_duration_since(since).as_millis();
        }
        (self.shape, self.motif) = (shape, motif);
    }

    pub fn remove(&mut self, fade: Fade, is_dark: bool, thawed: Vec<Rgbw>) {
        if !core::mem::replace(&mut self.is_removed, true) {
            self.before = if is_dark { Before::Nothing } else { self.pose(self.shape, thawed) };
            (self.fade, self.opacity) = (fade, Ramp::resting(0));
        }
    }

    fn still(&self) -> Option<&Still> {
        match &self.before {
            Before::Posing { still, .. } | Before::Still(still) => Some(still),
            Before::Nothing | Before::Effect(..) => None,
        }
    }

    /// Keeps the layer as it is, before it takes on `shape`. Without room for that there is no fade.
    fn pose(&mut self, shape: Shape, painted: Vec<Rgbw>) -> Before {
        let still = Still::new(Area::of(self.shape), Area::of(shape), self.still());
        let mut old = Vec::new();
        match core::mem::replace(&mut self.before, Before::Nothing) {
            Before::Posing { old, painted, .. } => Before::Posing { old, painted, still },
            _ if old.try_reserve_exact(1).is_err() => Before::Nothing,
            before => {
                old.push(Self { before, ..*self });
                Before::Posing { old, painted, still }
            }
        }
    }

    pub fn drop_faded(&mut self, now: Instant) {
        if self.fade.progress(now) == FULL {
            self.before = Before::Nothing;
        }
    }

    /// Where it is, and the cold LEDs' share of the white there.
    pub fn temperature(&self, now: Instant) -> (Area, u16) {
        (Area::of(self.shape), self.cold.at(now))
    }

    pub fn is_gone(&self) -> bool {
        self.is_removed && matches!(self.before, Before::Nothing)
    }

    pub fn still_pixels(&self) -> usize {
        self.still().map_or(0, Still::pixels)
    }

    fn colors(&self, now: Instant) -> [Rgbw; 3] {
        self.colors.each_ref().map(|ramp| ramp.at(now).to_rgbw())
    }

    /// A still that it takes may have `room` pixels.
    pub fn draw<O: Output>(
        &mut self,
        strip: &mut Strip<'_, O>,
        field: &Field,
        own_painted: &[Rgbw],
        room: usize,
        now: Instant,
    ) -> Result<(), Error> {
        let Before::Posing { old, painted, still } = &mut self.before else {
            return self.draw_as_it_is(strip, field, own_painted, now);
        };
        let painted = if painted.is_empty() { own_painted } else { painted };
        core::mem::take(old)
            .iter()
            .try_for_each(|old| old.draw_as_it_is(strip, field, painted, now))?;
        self.before = still.taken(strip, field, room).map_or(Before::Nothing, Before::Still);
        Ok(())
    }

    fn draw_as_it_is<O: Output>(
        &self,
        strip: &mut Strip<'_, O>,
        field: &Field,
        painted: &[Rgbw],
        now: Instant,
    ) -> Result<(), Error> {
        let new = Picture {
            motif: self.motif,
            colors: self.colors(now),
            time_ms: self.frozen_since.unwrap_or(now).as_millis().saturating_sub(self.lag_ms),
            painted,
            has_white: strip.config().order().has_white(),
        };
        let progress = self.fade.progress(now);
        let (old, share) = match self.before {
            Before::Effect(motif, colors) => (Picture { motif, colors, ..new }, progress),
            _ => (new, FULL),
        };
        let picture = Mix { from: &old, to: &new, share };
        let coat = Mix { from: &Nothing, to: &picture, share: self.opacity.at(now) };
        strip.draw_on(Placement::new(field, self.shape), &coat, &Params::new(), 0)?;
        if let Before::Still(still) = &self.before {
            still.draw(strip, field, ((FULL - progress) >> 8) as u8);
        }
        Ok(())
    }
}
