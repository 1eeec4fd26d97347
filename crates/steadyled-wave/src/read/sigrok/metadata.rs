//! The `metadata` member of a sigrok session: an INI file that describes the device.

use std::collections::BTreeMap;

use crate::read::ReadError;
use crate::read::error::quoted;
use crate::read::number::Rate;

/// The widest logic sample, in bytes.
const WIDEST_UNIT: usize = 128;

#[derive(Clone, Copy)]
pub(super) enum Probe {
    /// A bit of the logic samples.
    Logic(usize),
    /// The number in the names of the members that hold its samples.
    Analog(usize),
}

pub(super) struct Metadata {
    pub rate: Rate,
    /// What the names of the members with logic samples start with.
    pub logic_stem: String,
    pub unit_size: usize,
    pub names: Vec<String>,
    pub probes: Vec<Probe>,
}

impl Metadata {
    pub fn parse(text: &str, rate: Option<Rate>) -> Result<Self, ReadError> {
        let keys = device_keys(text)?;
        let bad = |key: &str| {
            ReadError::invalid(match keys.get(key) {
                Some(value) => format!("the metadata's {key} cannot be {}", quoted(value)),
                None => format!("the metadata has no {key}"),
            })
        };
        let rate = rate.or_else(|| Rate::parse(keys.get("samplerate")?));
        let no_rate = || format!("{}; give the rate with --rate", bad("samplerate"));
        let rate = rate.ok_or_else(|| ReadError::invalid(no_rate()))?;

        // A disabled probe has no key, and the others keep their numbers.
        let numbered = |prefix: &str| -> BTreeMap<usize, &str> {
            let number = |key: &str| key.strip_prefix(prefix)?.parse().ok();
            keys.iter().filter_map(|(key, name)| Some((number(key)?, *name))).collect()
        };
        let (logic, analog) = (numbered("probe"), numbered("analog"));
        let unit_size = match keys.get("unitsize").and_then(|size| size.parse().ok()) {
            _ if logic.is_empty() => 1,
            Some(size @ 1..=WIDEST_UNIT) => size,
            _ => return Err(bad("unitsize")),
        };
        // Some drivers name probes that their samples are too narrow to hold.
        let logic = logic.range(1..=unit_size * 8).map(|(n, name)| (Probe::Logic(n - 1), name));
        let analog = analog.iter().map(|(&number, name)| (Probe::Analog(number), name));
        let (probes, names) = logic.chain(analog).map(|(p, name)| (p, unescape(name))).unzip();
        let logic_stem = keys.get("capturefile").unwrap_or(&"logic-1").to_string();
        Ok(Self { rate, logic_stem, unit_size, names, probes })
    }
}

fn device_keys(text: &str) -> Result<BTreeMap<&str, &str>, ReadError> {
    let mut keys = BTreeMap::new();
    let (mut devices, mut in_device) = (0, false);
    for line in text.lines().map(str::trim) {
        if line.starts_with('[') {
            in_device = line.starts_with("[device");
            devices += usize::from(in_device);
        } else if in_device && let Some((key, value)) = line.split_once('=') {
            keys.insert(key.trim(), value.trim());
        }
    }
    if devices != 1 {
        return Err(ReadError::invalid(format!(
            "the metadata describes {devices} devices, not one"
        )));
    }
    Ok(keys)
}

/// Undoes the escapes of GLib's key files.
fn unescape(value: &str) -> String {
    let plain = |part: &str| {
        part.replace("\\s", " ").replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r")
    };
    value.split("\\\\").map(plain).collect::<Vec<_>>().join("\\")
}
