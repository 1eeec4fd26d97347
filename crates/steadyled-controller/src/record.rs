//! The stored form of the controller's settings and state, as `docs/updates.md` gives it.

use heapless::String;
use steadyled::Rgbw;
use steadyled_net::record::{Key, Record, byte, parse};

use crate::{
    settings::{OutputKind, Settings},
    state::LightState,
};

/// The device's settings have the other tags of this record.
impl Record for Settings {
    const KEY: Key = Key::Settings;

    fn owns(tag: u8) -> bool {
        matches!(tag, 5..=12)
    }

    fn write_fields(&self, put: &mut impl FnMut(u8, &[u8])) {
        put(5, &[self.lights_locked.into()]);
        put(6, &[self.strip.pin]);
        put(7, self.strip.output.id().as_bytes());
        put(8, &self.strip.leds.to_le_bytes());
        put(9, self.strip.model.id().as_bytes());
        let order: String<8> = heapless::format!("{}", self.strip.order).unwrap_or_default();
        put(10, order.as_bytes());
        put(11, &self.strip.max_ma.to_le_bytes());
        put(12, &self.first_universe.to_le_bytes());
    }

    fn read_field(&mut self, tag: u8, value: &[u8]) -> Option<()> {
        match tag {
            5 => self.lights_locked = byte(value)? != 0,
            6 => self.strip.pin = byte(value)?,
            7 => self.strip.output = OutputKind::from_id(value)?,
            8 => self.strip.leds = u16::from_le_bytes(value.try_into().ok()?),
            9 => self.strip.model = parse(value)?,
            10 => self.strip.order = parse(value)?,
            11 => self.strip.max_ma = u32::from_le_bytes(value.try_into().ok()?),
            12 => self.first_universe = u16::from_le_bytes(value.try_into().ok()?),
            _ => return None,
        }
        Some(())
    }
}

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
