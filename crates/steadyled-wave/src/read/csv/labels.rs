//! What the label of a column says about it.

use crate::{MICROSECOND, MILLISECOND, NANOSECOND, Picos, SECOND};

/// "Time", in the languages of instruments' software.
const TIME_WORDS: [&str; 16] = [
    "time",
    "timestamp",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
    "tijd",
    "czas",
    "čas",
    "tid",
    "aika",
    "zaman",
    "время",
    "时间",
    "時間",
    "시간",
];
const COUNT_WORDS: [&str; 10] =
    ["sample", "samples", "sequence", "index", "point", "points", "row", "n", "no", "nr"];

/// The meaning of the numbers in a column that orders the rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    /// Times, in this unit if the label has one.
    Time(Option<Picos>),
    /// Times in a unit that is not known.
    OddTime,
    SampleNumber,
}

/// The text with East Asian brackets and colons as those of ASCII.
pub(super) fn narrowed(text: &str) -> String {
    text.replace('（', "(").replace('）', ")").replace('：', ":")
}

fn words(label: &str) -> impl Iterator<Item = &str> {
    label.split(|c: char| !c.is_alphanumeric()).filter(|word| !matches!(*word, "" | "in"))
}

/// Whether the label starts with a word for time, which no channel's does.
pub(super) fn says_time(label: &str) -> bool {
    words(&label.to_lowercase()).next().is_some_and(|word| TIME_WORDS.contains(&word))
}

pub(super) fn axis(label: &str) -> Option<Axis> {
    let (says_time, label) = (says_time(label), label.to_lowercase());
    let bracketed = label.ends_with([')', ']']);
    match words(&label).collect::<Vec<_>>()[..] {
        [] => (label == "#").then_some(Axis::SampleNumber),
        [word] | [word, "number" | "no" | "index" | "buffer" | "window"]
            if COUNT_WORDS.contains(&word) =>
        {
            Some(Axis::SampleNumber)
        }
        ["x" | "t"] | ["x", "axis"] => Some(Axis::Time(None)),
        [_] | [_, "stamp"] if says_time => Some(Axis::Time(None)),
        [unit] => time_unit(unit).map(|unit| Axis::Time(Some(unit))),
        [first, .., unit] if bracketed || says_time || matches!(first, "x" | "t") => {
            match time_unit(unit) {
                None => (bracketed && says_time).then_some(Axis::OddTime),
                unit => Some(Axis::Time(unit)),
            }
        }
        _ => None,
    }
}

pub(super) fn time_unit(unit: &str) -> Option<Picos> {
    match unit {
        "s" | "sec" | "secs" | "second" | "seconds" | "с" | "秒" => Some(SECOND),
        "ms" | "msec" | "milliseconds" | "мс" => Some(MILLISECOND),
        "us" | "usec" | "\u{b5}s" | "\u{3bc}s" | "microseconds" | "мкс" => Some(MICROSECOND),
        "ns" | "nsec" | "nanoseconds" | "нс" => Some(NANOSECOND),
        "ps" | "picoseconds" => Some(1),
        _ => None,
    }
}

/// If the label is only a unit, and so does not name its channel: the volts in it, if it says.
pub(super) fn level_unit(label: &str) -> Option<Option<f64>> {
    let label = label.trim_matches(['(', ')', '[', ']']).to_lowercase();
    match label.trim_start_matches("unit:").trim() {
        "v" | "v dc" | "volt" | "volts" | "voltage" | "в" => Some(Some(1.0)),
        "mv" | "мв" => Some(Some(1e-3)),
        "uv" | "\u{b5}v" | "\u{3bc}v" => Some(Some(1e-6)),
        "value" | "logic" | "waveform data" | "-" => Some(None),
        _ => None,
    }
}

/// Splits "CH1 (mV)", "C1 in V" or Rigol's "CH1V" into the channel's name and the volts in one unit.
pub(super) fn channel(label: &str) -> (&str, Option<f64>) {
    if let Some(volts) = level_unit(label) {
        return ("", volts);
    }
    let bracketed = label.rfind(['(', '[']).map(|open| label.split_at(open));
    for (name, unit) in
        [bracketed, label.rsplit_once(" in "), label.rsplit_once('/')].into_iter().flatten()
    {
        if let Some(volts) = level_unit(unit) {
            let name = name.trim_end().trim_end_matches("_Voltage");
            return (if level_unit(name).is_some() { "" } else { name }, volts);
        }
    }
    let rigol = |name: &&str| name.strip_prefix("CH").is_some_and(|n| n.parse::<u8>().is_ok());
    label.strip_suffix('V').filter(rigol).map_or((label, None), |name| (name, Some(1.0)))
}

/// The base that a label such as "Data[Hex]" gives to the numbers under it.
pub(super) fn radix(label: &str) -> Option<u32> {
    let label = label.to_lowercase();
    let is_bracketed = label.ends_with([')', ']']);
    words(&label).find_map(|word| match word {
        "hex" => Some(16),
        "dec" if is_bracketed => Some(10),
        "bin" if is_bracketed => Some(2),
        _ => None,
    })
}

/// The names of the bits of a bus such as "D15-D8", "D0-D7" or "bus[3:0]", the lowest bit first.
pub(super) fn bus(label: &str) -> Option<Vec<String>> {
    let numbered = |text: &str| {
        let stem = text.trim().trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem.to_owned(), text.trim()[stem.len()..].parse::<u16>().ok()?))
    };
    let (left, right) = label.trim_end_matches(']').rsplit_once(['-', ':'])?;
    let ((stem, top), (other, bottom)) = (numbered(left)?, numbered(right)?);
    let close = if stem.ends_with('[') { "]" } else { "" };
    // "CH1-CH2" is a difference, and the lowest bit of "bus[0:7]" is its last.
    let rises = close.is_empty() && bottom.saturating_sub(top) > 3;
    let (top, bottom) = if rises { (bottom, top) } else { (top, bottom) };
    let is_range = (stem == other || !close.is_empty()) && top > bottom && top - bottom < 64;
    is_range.then(|| (bottom..=top).map(|bit| format!("{stem}{bit}{close}")).collect())
}
