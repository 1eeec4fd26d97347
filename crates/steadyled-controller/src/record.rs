//! The stored form of the controller's state, as `docs/updates.md` gives it.

use steadyled::Rgbw;
use steadyled_net::record::{Key, Record, byte, parse};

use crate::state::LightState;

impl Record for LightState {
    const KEY: Key = Key::State;

    fn owns(tag: u8) -> bool {
        matches!(tag, 1..=9)
    }

    fn write_fields(&self, put: &mut impl FnMut(u8, &[u8])) {
        put(1, &[self.on.into()]);
        put(2, &[self.brightness]);
        put(3, self.colors.map(|color| [color.r, color.g, color.b, color.w]).as_flattened());
        put(4, self.effect.id().as_bytes());
        put(5, &[self.speed]);
        put(6, &[self.intensity]);
        put(7, self.palette.id().as_bytes());
        put(8, &[self.reversed.into()]);
        put(9, &self.transition.to_le_bytes());
    }

    fn read_field(&mut self, tag: u8, value: &[u8]) -> Option<()> {
        match tag {
            1 => self.on = byte(value)? != 0,
            2 => self.brightness = byte(value)?,
            3 => {
                let colors: [[u8; 4]; 3] = value.as_chunks().0.try_into().ok()?;
                self.colors = colors.map(|[r, g, b, w]| Rgbw::new(r, g, b, w));
            }
            4 => self.effect = parse(value)?,
            5 => self.speed = byte(value)?,
            6 => self.intensity = byte(value)?,
            7 => self.palette = parse(value)?,
            8 => self.reversed = byte(value)? != 0,
            9 => self.transition = u16::from_le_bytes(value.try_into().ok()?),
            _ => return None,
        }
        Some(())
    }
}
