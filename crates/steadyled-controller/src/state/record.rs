//! The stored form of the controller's state, as `docs/architecture.md` gives it.
//!
//! The state's record has the first segment, so that firmware without segments finds a look for its
//! strip there. The others are in records of their own, since all would not fit one.

use core::ops::Range;

use steadyled::Rgbw;
use steadyled_net::record::{Key, Record, byte, parse};

use super::{
    LightState, MOST_SEGMENTS, NightlightMode, NightlightSettings, Segment, Span,
    packed::{pack, unpack},
    palette_at,
};

/// Where the segments after the first are kept, by their ids.
pub const FURTHER_SEGMENTS: [(Key, Range<u8>); 3] =
    [(Key::Segments1, 1..6), (Key::Segments6, 6..11), (Key::Segments11, 11..16)];

/// `segment` as it is after a restart.
fn thawed(segment: &Segment) -> Segment {
    Segment { frozen: false, ..segment.clone() }
}

/// `segment` with what tags 3 to 8 hold of `other`.
fn with_look_of(segment: &Segment, other: &Segment) -> Segment {
    let Segment { colors, effect, speed, intensity, palette, .. } = *other;
    let mut segment = Segment { colors, effect, speed, intensity, palette, ..thawed(segment) };
    segment.shape.reversed = other.shape.reversed;
    segment
}

impl LightState {
    fn modes(&self) -> [u8; 5] {
        let NightlightSettings { minutes, mode, target } = self.nightlight;
        [self.main_segment, self.playlist, minutes, mode as u8, target]
    }

    /// Whether a segment after the first has one of these ids.
    pub fn has_further(&self, ids: &Range<u8>) -> bool {
        self.segments[1..].iter().any(|segment| ids.contains(&segment.id))
    }

    /// The fields of the record for the segments with these `ids`.
    pub fn write_further(&self, ids: &Range<u8>, put: &mut dyn FnMut(u8, &[u8])) {
        for segment in self.segments[1..].iter().filter(|segment| ids.contains(&segment.id)) {
            put(segment.id, &pack(&thawed(segment), &Segment::new(segment.id)));
        }
    }

    /// Takes one of those fields, if the state's own record has listed that segment.
    pub fn read_further(&mut self, id: u8, mut value: &[u8]) {
        if let Some(listed) = self.segments[1..].iter_mut().find(|segment| segment.id == id)
            && let Some(segment) = unpack(&mut value, &Segment::new(id))
        {
            *listed = Segment { id, ..segment };
        }
    }
}

impl Record for LightState {
    const KEY: Key = Key::State;

    fn owns(tag: u8) -> bool {
        matches!(tag, 1..=12)
    }

    fn write_fields(&self, put: &mut impl FnMut(u8, &[u8])) {
        let (first, plain) = (&self.segments[0], Segment::new(0));
        put(1, &[self.on.into()]);
        put(2, &[self.brightness]);
        put(3, first.colors.map(|color| [color.r, color.g, color.b, color.w]).as_flattened());
        put(4, first.effect.id().as_bytes());
        put(5, &[first.speed]);
        put(6, &[first.intensity]);
        put(7, palette_at(first.palette).id().as_bytes());
        put(8, &[first.shape.reversed.into()]);
        put(9, &self.transition.to_le_bytes());
        let rest = with_look_of(first, &plain);
        if rest != plain {
            put(10, &pack(&rest, &plain));
        }
        let further = self.segments[1..].iter().fold(0u16, |ids, segment| ids | 1 << segment.id);
        if further != 0 {
            put(11, &further.to_le_bytes());
        }
        if self.modes() != Self::default().modes() {
            put(12, &self.modes());
        }
    }

    fn read_field(&mut self, tag: u8, mut value: &[u8]) -> Option<()> {
        let first = &mut self.segments[0];
        match tag {
            1 => self.on = byte(value)? != 0,
            2 => self.brightness = byte(value)?,
            3 => {
                let colors: [[u8; 4]; 3] = value.as_chunks().0.try_into().ok()?;
                first.colors = colors.map(|[r, g, b, w]| Rgbw::new(r, g, b, w));
            }
            4 => first.effect = parse(value)?,
            5 => first.speed = byte(value)?,
            6 => first.intensity = byte(value)?,
            7 => first.set_palette(parse(value)?)?,
            8 => first.shape.reversed = byte(value)? != 0,
            9 => self.transition = u16::from_le_bytes(value.try_into().ok()?),
            10 => {
                *first = with_look_of(&unpack(&mut value, &Segment::new(0))?, first);
                self.segments.truncate(1);
            }
            11 => {
                let (ids, after) = (u16::from_le_bytes(value.try_into().ok()?), first.id + 1);
                self.segments.truncate(1);
                for id in (after..MOST_SEGMENTS as u8).filter(|id| ids >> id & 1 == 1) {
                    // It has no LEDs until its own record is read.
                    let mut listed = Segment::new(id);
                    listed.shape.x = Span { start: 0, stop: 0 };
                    self.put(listed);
                }
            }
            12 => {
                let &[main_segment, playlist, minutes, mode, target] = value.first_chunk()?;
                let mode = *NightlightMode::ALL.get(usize::from(mode))?;
                (self.main_segment, self.playlist) = (main_segment, playlist);
                self.nightlight = NightlightSettings { minutes, mode, target };
            }
            _ => return None,
        }
        Some(())
    }
}
