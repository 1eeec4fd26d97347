//! WLED's `ledmap.json`: `map` lists the LED at each place, row by row, and -1 for a gap.

use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use steadyled::Map;

pub const MOST_LEDS: usize = 10_000;
pub const LONGEST_SIDE: usize = 256;
const MOST_BYTES: usize = 4 << 20;

/// `size` is the width and height for a file that gives neither. Without any, the map is a line.
pub fn read(file: &Path, size: Option<(usize, usize)>) -> Result<Map<'static>> {
    let read = || {
        let mut bytes = Vec::new();
        File::open(file)?.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() <= MOST_BYTES, "it is over {MOST_BYTES} bytes, too long for a map");
        parse(&decode(&bytes), size)
    };
    read().with_context(|| format!("cannot read the LED map {}", file.display()))
}

/// Editors on Windows add a byte-order mark, or save UTF-16. Only a map's name can be other than ASCII.
fn decode(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(rest.as_chunks().0.iter().copied().map(unit)))
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into(),
    }
}

fn parse(text: &str, size: Option<(usize, usize)>) -> Result<Map<'static>> {
    ensure!(!text.trim().is_empty(), "it is empty");
    let root: Value = serde_json::from_str(text).context("it is not valid JSON")?;
    let places = root["map"].as_array().context(r#"it needs a list, as in {"map":[0,1,-1,2]}"#)?;
    let mut table = places.iter().enumerate().map(led).collect::<Result<Vec<_>>>()?;
    ensure!(table.iter().any(|&led| led != Map::GAP), "its map has no LED");

    let count = table.len();
    let (width, height) = match (side(&root, "width")?, side(&root, "height")?, size) {
        (None, None, None) => {
            ensure!(count <= MOST_LEDS, "a line has at most {MOST_LEDS} places, not {count}");
            return Ok(Map::new(count, table.leak()));
        }
        (None, None, Some(size)) => size,
        (Some(width), None, _) => (width, count.div_ceil(width)),
        (None, Some(height), _) => (count.div_ceil(height), height),
        (Some(width), Some(height), _) => (width, height),
    };
    if let Some(given) = size.filter(|&given| given != (width, height)) {
        bail!("it is {width}x{height}, and --matrix says {}x{}", given.0, given.1);
    }
    ensure!(width.max(height) <= LONGEST_SIDE, "{width}x{height} has a side over {LONGEST_SIDE}");
    let size = width * height;
    ensure!(count <= size, "its map has {count} places, and {width}x{height} has only {size}");
    // As in WLED, a place past the end of the list has the LED of its own number.
    ensure!(count == size || size <= MOST_LEDS, "{width}x{height} is over {MOST_LEDS} LEDs");
    table.extend((count..size).map(|led| led as u16));
    Ok(Map::new(width, table.leak()))
}

fn led((place, value): (usize, &Value)) -> Result<u16> {
    match value.as_f64().filter(|number| number.fract() == 0.0) {
        // WLED takes any number that its table cannot hold for a gap.
        Some(led) if !(0.0..f64::from(Map::GAP)).contains(&led) => Ok(Map::GAP),
        Some(led) if led < MOST_LEDS as f64 => Ok(led as u16),
        Some(led) => bail!("place {place} has LED {led}, and there are at most {MOST_LEDS} LEDs"),
        None if value.is_string() => {
            bail!("place {place}, counted from 0, has quotes; write a number")
        }
        None => bail!("place {place}, counted from 0, must be an LED's number, or -1 for a gap"),
    }
}

fn side(root: &Value, name: &str) -> Result<Option<usize>> {
    let number = match &root[name] {
        Value::Null => return Ok(None),
        Value::String(text) => text.trim().parse().ok(),
        other => other.as_f64(),
    };
    let side = number.filter(|it| it.fract() == 0.0 && (1.0..=LONGEST_SIDE as f64).contains(it));
    let side = side.with_context(|| format!("its {name} must be 1 to {LONGEST_SIDE}"))?;
    Ok(Some(side as usize))
}
