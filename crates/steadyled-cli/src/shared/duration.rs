//! Durations on the command line, such as `200us` and `1.5s`.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, bail};
use steadyled_wave::{MICROSECOND, MILLISECOND, NANOSECOND, Picos, SECOND, Span};

/// The emulated chip's clock counts picoseconds in 63 bits, which last for 106 days.
pub const LONGEST_WIFI_RUN: Picos = 100 * 24 * 60 * 60 * SECOND;

const FORM: &str = "write a number and a unit (ns, us, ms or s), such as 200us or 1.5s";

/// Reads a duration that must lie in `allowed`.
pub fn parse(text: &str, allowed: RangeInclusive<Picos>) -> Result<Picos> {
    let unit_at = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let (number, unit) = text.split_at(unit_at);
    let number: f64 = number.parse().ok().context(FORM)?;
    let unit = match unit.trim() {
        "ns" => NANOSECOND,
        "us" | "\u{b5}s" | "\u{3bc}s" => MICROSECOND,
        "ms" => MILLISECOND,
        "s" => SECOND,
        _ => bail!(FORM),
    };
    // The cast saturates, so a huge number is out of range like any other.
    let duration = (number * unit as f64).round() as Picos;
    if !allowed.contains(&duration) {
        let (least, most) = (Span(*allowed.start()), Span(*allowed.end()));
        bail!("the duration must be from {least} to {most}");
    }
    Ok(duration)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_and_fractions() {
        for (text, picos) in [
            ("12.5ns", 12_500),
            ("200us", 200_000_000),
            ("200 µs", 200_000_000),
            (".3ms", 300_000_000),
            ("1.5s", 1_500_000_000_000),
        ] {
            assert_eq!(parse(text, 0..=2 * SECOND).unwrap(), picos, "{text}");
        }
    }

    #[test]
    fn other_text_is_told_the_form() {
        for text in ["", "5", "s", ".s", "-1s", "1.2.3s", "1e3s", "infs", "NaNs", "5m", "1,5s"] {
            assert_eq!(parse(text, 0..=Picos::MAX).unwrap_err().to_string(), FORM, "{text}");
        }
    }

    #[test]
    fn values_out_of_range_are_told_the_limits() {
        for text in ["0s", "1.001s", &format!("{}s", "9".repeat(400))] {
            let error = parse(text, MICROSECOND..=SECOND).unwrap_err().to_string();
            assert_eq!(error, "the duration must be from 1000 ns to 1 s");
        }
    }
}
