//! Numbers with units, as instruments write them.

use super::{ReadError, limits};
use crate::{Picos, SECOND};

/// Splits "24 MHz" or "1.5e-9s" into its number and its unit.
pub(super) fn with_unit(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let number: f64 = number.parse().ok()?;
    number.is_finite().then_some((number, unit.trim()))
}

/// A sample rate in hertz, from 1 Hz to 1 THz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rate(pub u64);

impl Rate {
    pub fn parse(text: &str) -> Option<Self> {
        let (number, unit) = with_unit(text)?;
        Self::of(number, unit)
    }

    /// With a unit such as `MHz`, `MSa/s`, `M` or none.
    pub fn of(number: f64, unit: &str) -> Option<Self> {
        let unit = unit.to_ascii_lowercase();
        let names = ["hz", "samples/s", "sa/s", "s/s", "sps", "sa"];
        let scale = match names.iter().find_map(|name| unit.strip_suffix(name)).unwrap_or(&unit) {
            "" => 1.0,
            "k" => 1e3,
            "m" => 1e6,
            "g" => 1e9,
            _ => return None,
        };
        let hertz = (number * scale).round() as u64;
        (1..=SECOND).contains(&hertz).then_some(Self(hertz))
    }

    /// Rounded up, so that it never understates how uncertain a width is.
    pub fn period(self) -> Picos {
        SECOND.div_ceil(self.0)
    }

    /// Worked out from the start each time, because a rounded period would drift.
    pub fn time_of(self, sample: u64) -> Result<Picos, ReadError> {
        limits::time(u128::from(sample) * u128::from(SECOND) / u128::from(self.0))
    }
}
