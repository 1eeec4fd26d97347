//! The stored form of the controller's settings, as `docs/architecture.md` gives it.

use heapless::{String, Vec};
use steadyled::ColorOrder;
use steadyled_net::record::{Key, Record, byte, parse};

use super::{
    fields::Settings,
    matrix::{Corner, Grid, Matrix},
    outputs::{MoreOutputs, Output, OutputKind},
};

const VERTICAL: u8 = 0x04;
const SERPENTINE: u8 = 0x08;
const CORNER: u8 = 0x03;

/// The device's settings have the other tags of this record.
impl Record for Settings {
    const KEY: Key = Key::Settings;

    fn owns(tag: u8) -> bool {
        matches!(tag, 5..=12 | 14..=19)
    }

    fn write_fields(&self, put: &mut impl FnMut(u8, &[u8])) {
        put(5, &[self.lights_locked.into()]);
        put(6, &[self.strip.pin]);
        put(7, self.strip.output.id().as_bytes());
        put(8, &self.strip.leds.to_le_bytes());
        put(9, self.strip.model.id().as_bytes());
        put(10, spell(self.strip.order).as_bytes());
        put(11, &self.strip.max_ma.to_le_bytes());
        put(12, &self.first_universe.to_le_bytes());

        let default = Self::default();
        if !self.more_outputs.is_empty() {
            put(14, &write_outputs(&self.more_outputs));
        }
        if let Some(Matrix { panel, panels, odd_rows_turned }) = self.matrix {
            let grids = [panel, panels].map(write_grid).into_iter().flatten();
            put(15, &grids.chain([odd_rows_turned.into()]).collect::<Vec<u8, 11>>());
        }
        if self.boot_preset != default.boot_preset {
            put(16, &[self.boot_preset]);
        }
        if self.artnet_universe != default.artnet_universe {
            put(17, &self.artnet_universe.to_le_bytes());
        }
        if self.universe_size != default.universe_size {
            put(18, &self.universe_size.to_le_bytes());
        }
        if self.first_channel != default.first_channel {
            put(19, &self.first_channel.to_le_bytes());
        }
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
            14 => self.more_outputs = read_outputs(value)?,
            15 => self.matrix = Some(read_matrix(value)?),
            16 => self.boot_preset = byte(value)?,
            17 => self.artnet_universe = u16::from_le_bytes(value.try_into().ok()?),
            18 => self.universe_size = u16::from_le_bytes(value.try_into().ok()?),
            19 => self.first_channel = u32::from_le_bytes(value.try_into().ok()?),
            _ => return None,
        }
        Some(())
    }
}

const LONGEST_ORDER: usize = 8;

fn spell(order: ColorOrder) -> String<LONGEST_ORDER> {
    heapless::format!("{order}").unwrap_or_default()
}

fn write_outputs(outputs: &MoreOutputs) -> Vec<u8, { MoreOutputs::MOST * (4 + LONGEST_ORDER) }> {
    let mut bytes = Vec::new();
    for output in outputs.iter() {
        let ([low, high], order) = (output.leds.to_le_bytes(), spell(output.order));
        bytes.extend([output.pin, low, high, order.len() as u8].into_iter().chain(order.bytes()));
    }
    bytes
}

fn read_outputs(mut bytes: &[u8]) -> Option<MoreOutputs> {
    let mut outputs = MoreOutputs::NONE;
    while let &[pin, low, high, letters, ref rest @ ..] = bytes {
        let order;
        (order, bytes) = rest.split_at_checked(letters.into())?;
        let leds = u16::from_le_bytes([low, high]);
        outputs = outputs.and(Output { pin, leds, order: parse(order)? })?;
    }
    bytes.is_empty().then_some(outputs)
}

fn write_grid(grid: Grid) -> [u8; 5] {
    let ([a, b], [c, d]) = (grid.width.to_le_bytes(), grid.height.to_le_bytes());
    let flag = |is_set, bit| if is_set { bit } else { 0 };
    [
        a,
        b,
        c,
        d,
        grid.start as u8 | flag(grid.vertical, VERTICAL) | flag(grid.serpentine, SERPENTINE),
    ]
}

fn read_matrix(bytes: &[u8]) -> Option<Matrix> {
    let (&[panel, panels], &[turned]) = bytes.as_chunks() else { return None };
    let grid = |[a, b, c, d, wiring]: [u8; 5]| Grid {
        width: u16::from_le_bytes([a, b]),
        height: u16::from_le_bytes([c, d]),
        start: Corner::ALL[usize::from(wiring & CORNER)],
        vertical: wiring & VERTICAL != 0,
        serpentine: wiring & SERPENTINE != 0,
    };
    Some(Matrix { panel: grid(panel), panels: grid(panels), odd_rows_turned: turned != 0 })
}
