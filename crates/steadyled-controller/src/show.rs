//! The state as it is drawn. The strip's brightness, and each segment's brightness, colours and
//! effect, fade on clocks of their own, so that a change of one leaves the others' fades alone.

mod layer;
mod painted;
mod picture;
mod placement;
mod ramp;
mod still;
mod whites;

use alloc::vec::Vec;

use embassy_time::Instant;
use layer::Layer;
pub use painted::Painted;
use picture::Motif;
pub use placement::{Field, Placement};
use ramp::{Fade, Ramp};
use steadyled::{Error, Output, Strip};

use crate::state::{LightState, MOST_SEGMENTS};

/// The pixels that all stills together may hold on the heap.
const MOST_STILL_PIXELS: usize = 6144;
/// The colour temperature that tints nothing.
const NEUTRAL_KELVIN: u16 = 6500;

pub struct Show {
    pub painted: Painted,
    brightness: Ramp<u16>,
    kelvin: Ramp<u16>,
    /// In the order of their ids.
    layers: Vec<Layer>,
}

impl Default for Show {
    fn default() -> Self {
        Self {
            painted: Painted::default(),
            brightness: Ramp::resting(0),
            kelvin: Ramp::resting(NEUTRAL_KELVIN),
            layers: Vec::new(),
        }
    }
}

impl Show {
    /// Starts a fade of this many tenths of a second for whatever is new in `state`.
    pub fn follow(&mut self, state: &LightState, field: &Field, tenths: u16, now: Instant) {
        let fade = Fade { since: now, ms: 100 * u32::from(tenths) };
        let is_dark = self.brightness(now) == 0;
        self.brightness.head_for(257 * u16::from(state.level()), fade);
        for layer in self.layers.iter_mut().filter(|layer| state.segment(layer.id).is_none()) {
            layer.remove(fade, is_dark, self.painted.take(layer.id));
        }
        for segment in &state.segments {
            let at = match self.layers.binary_search_by_key(&segment.id, |layer| layer.id) {
                Ok(at) => at,
                Err(at) if self.layers.try_reserve_exact(1).is_ok() => {
                    self.layers.insert(at, Layer::new(segment, field));
                    at
                }
                // The next frame tries again.
                Err(_) => continue,
            };
            let thawed = if segment.frozen { Vec::new() } else { self.painted.take(segment.id) };
            let motif = Motif::of(segment, !self.painted.get(segment.id).is_empty());
            self.layers[at].follow(segment, motif, field, fade, is_dark, thawed);
        }
    }

    /// Fades the whole strip to a colour temperature, or to none. In the dark that takes no time.
    pub fn tint(&mut self, kelvin: Option<u16>, tenths: u16, now: Instant) {
        let kelvin = kelvin.unwrap_or(NEUTRAL_KELVIN);
        if self.brightness(now) == 0 {
            self.kelvin = Ramp::resting(kelvin);
        }
        self.kelvin.head_for(kelvin, Fade { since: now, ms: 100 * u32::from(tenths) });
    }

    /// The strip's tint, if it has one.
    pub fn kelvin(&self, now: Instant) -> Option<u16> {
        Some(self.kelvin.at(now)).filter(|&kelvin| kelvin != NEUTRAL_KELVIN)
    }

    /// The strip's brightness, out of 65535.
    pub fn brightness(&self, now: Instant) -> u16 {
        self.brightness.at(now)
    }

    /// # Errors
    ///
    /// If the strip is shorter than `field`.
    pub fn draw<O: Output>(
        &mut self,
        strip: &mut Strip<'_, O>,
        field: &Field,
        now: Instant,
    ) -> Result<(), Error> {
        self.layers.iter_mut().for_each(|layer| layer.drop_faded(now));
        self.layers.retain(|layer| !layer.is_gone());
        strip.as_bytes_mut().fill(0);
        for at in 0..self.layers.len() {
            let room =
                MOST_STILL_PIXELS - self.layers.iter().map(Layer::still_pixels).sum::<usize>();
            let layer = &mut self.layers[at];
            layer.draw(strip, field, self.painted.get(layer.id), room, now)?;
        }
        if field.has_two_whites { self.split_whites(strip, field, now) } else { Ok(()) }
    }

    /// Each LED takes the temperature of the last segment that it is in.
    fn split_whites<O: Output>(
        &self,
        strip: &mut Strip<'_, O>,
        field: &Field,
        now: Instant,
    ) -> Result<(), Error> {
        let areas: heapless::Vec<_, MOST_SEGMENTS> =
            self.layers.iter().map(|layer| layer.temperature(now)).collect();
        for (at, &(area, cold)) in areas.iter().enumerate() {
            let is_own = |&place: &_| !areas[at + 1..].iter().any(|(later, _)| later.has(place));
            let places = area.places().filter(is_own);
            for led in places.filter_map(|(x, y)| field.led(x.into(), y.into())) {
                strip.set_pixel(led, whites::split(strip.pixel(led)?, cold))?;
            }
        }
        Ok(())
    }
}
