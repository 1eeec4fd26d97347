//! What one cell holds.

use super::labels;
use crate::SECOND;
use crate::read::number::with_unit;

/// What instruments and spreadsheets write where they have no sample.
const UNKNOWN: [&str; 14] =
    ["", "x", "z", "u", "-", "--", "---", "?", "nan", "-nan", "na", "n/a", "#n/a", "null"];
/// SCPI's way to say the same is 9.9e37.
const LARGEST_NUMBER: f64 = 1e30;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value {
    /// Infinite for a sample beyond the instrument's range.
    Number(f64),
    /// A number with a unit of its own, such as `40 mV`, in volts.
    Volts(f64),
    /// A number with a unit of its own, such as `1.5 us`, in picoseconds.
    Picos(f64),
    /// A date with a time of day, or the latter alone, in picoseconds.
    Stamp(i128),
    /// The bits of a bus, such as `0x1f`, with their count.
    Word(u64, usize),
    /// A word for a level, such as `TRUE`.
    Level(bool),
    Missing,
    Text,
}

impl Value {
    pub fn of(cell: &str) -> Self {
        if let Some(number) = number(cell) {
            let is_sample = number.abs() < LARGEST_NUMBER || number.is_infinite();
            return if is_sample { Self::Number(number) } else { Self::Missing };
        }
        let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
        if is_one_of(&UNKNOWN) {
            Self::Missing
        } else if is_one_of(&["h", "high", "true"]) {
            Self::Level(true)
        } else if is_one_of(&["l", "low", "false"]) {
            Self::Level(false)
        } else {
            prefixed_word(cell)
                .or_else(|| stamp(cell).map(Self::Stamp))
                .or_else(|| quantity(cell))
                .unwrap_or(Self::Text)
        }
    }

    /// What a cell holds in a column of words, where bare digits have this base.
    pub fn of_word(cell: &str, radix: u32) -> Self {
        word(cell, radix).unwrap_or_else(|| Self::of(cell))
    }

    /// Whether it is a sample or a time, and could be no label.
    pub fn is_numeric(self) -> bool {
        !matches!(self, Self::Level(_) | Self::Missing | Self::Text)
    }

    /// Its place on an axis, in whatever unit.
    pub fn position(self) -> Option<f64> {
        match self {
            Self::Number(number) | Self::Picos(number) => Some(number).filter(|it| it.is_finite()),
            _ => None,
        }
    }
}

/// A number with a decimal point or comma. Where it has both, the first one marks thousands.
fn number(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| {
        let mark = cell.rfind([',', '.']).map(|at| char::from(cell.as_bytes()[at]));
        let is_grouping = |c: char| {
            matches!(c, '\'' | '\u{a0}' | '\u{202f}') || (matches!(c, ',' | '.') && Some(c) != mark)
        };
        let plain = cell.replace(is_grouping, "").replace(',', ".");
        plain.replace('\u{2212}', "-").replace('\u{221e}', "inf").parse().ok()
    })
}

fn quantity(cell: &str) -> Option<Value> {
    let cell = cell.replace(',', ".");
    let (number, unit) =
        with_unit(&cell).filter(|(_, unit)| unit.starts_with(char::is_alphabetic))?;
    let time =
        labels::time_unit(&unit.to_lowercase()).map(|unit| Value::Picos(number * unit as f64));
    time.or_else(|| Some(Value::Volts(number * labels::level_unit(unit)??)))
}

fn word(digits: &str, radix: u32) -> Option<Value> {
    let bits = i128::from_str_radix(digits, radix).ok()? as u64;
    Some(Value::Word(bits, digits.len() * radix.next_power_of_two().ilog2() as usize))
}

/// Such as `0x1f`, `h1F` or `0b 0001 1111`. "h1" and "head" are more likely names.
fn prefixed_word(cell: &str) -> Option<Value> {
    let (digits, radix) = match cell.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&cell[2..], 16),
        [b'0', b'b', ..] => (&cell[2..], 2),
        [b'h', digits @ ..] if digits.len() > 1 && !digits.iter().any(u8::is_ascii_lowercase) => {
            (&cell[1..], 16)
        }
        _ => return None,
    };
    word(&digits.replace(' ', ""), radix)
}

/// Whether a point or comma and three digits end the cell.
pub(super) fn ends_like_thousands(cell: &str) -> bool {
    let digits = cell.rsplit_once(['.', ',']).map_or("", |(_, digits)| digits);
    digits.len() == 3 && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// A plain number less `base`, with the digits that a float of its size would lose.
pub(super) fn beyond(cell: &str, base: i64) -> Option<f64> {
    let (whole, fraction) = cell.split_once(['.', ',']).unwrap_or((cell, ""));
    let whole = whole.parse::<i64>().ok()?.checked_sub(base)?;
    Some(whole as f64 + fraction_of(fraction)? as f64 / SECOND as f64)
}

/// The digits after a decimal mark, in parts of 10^12.
fn fraction_of(digits: &str) -> Option<i128> {
    let digit = |sum: i128, c: char| Some(10 * sum + i128::from(c.to_digit(10)?));
    let padded = digits.chars().chain(std::iter::repeat('0')).take(12);
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| { padded }.try_fold(0, digit))?
}

/// Reads ISO 8601, such as `2026-01-30T14:06:09.197100800+00:00`. The date and zone may be absent.
fn stamp(cell: &str) -> Option<i128> {
    fn parts<const N: usize>(text: &str, marks: &[char]) -> Option<[i128; N]> {
        let numbers = text.split(marks).map(|part| part.parse::<u16>().ok().map(i128::from));
        numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
    }
    let (days, time) = match cell.split_once(['T', ' ']) {
        Some((date, time)) => (day_number(parts(date, &['-', '/'])?)?, time),
        None => (0, cell),
    };
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let zone_minutes = match zone.split_at_checked(1) {
        None | Some(("Z", "")) => 0,
        Some((sign, offset)) => {
            let [digits] = parts(&format!("{:0<4}", offset.replace(':', "")), &[])?;
            (digits / 100 * 60 + digits % 100) * if sign == "-" { -1 } else { 1 }
        }
    };
    let (time, fraction) = time.split_once(['.', ',']).unwrap_or((time, ""));
    let [hours, minutes, seconds] = parts(time, &[':'])?;
    let seconds = ((days * 24 + hours) * 60 + minutes - zone_minutes) * 60 + seconds;
    Some(seconds * i128::from(SECOND) + fraction_of(fraction)?)
}

/// Counts the days of the Gregorian calendar, in years that start with March.
fn day_number([year, month, day]: [i128; 3]) -> Option<i128> {
    let is_date = year > 31 && (1..=12).contains(&month) && (1..=31).contains(&day);
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    is_date.then(|| 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day)
}

/// Whether a cell could name a column. Numbers can, where they count channels.
pub(super) fn is_label(cell: &str) -> bool {
    let name = cell.split_once(" (").map_or(cell, |(name, _)| name);
    let is_figure = cell.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        && (Value::of(cell).is_numeric() || name.contains([':', '/', '.']));
    let is_setting = cell.contains('=') || (cell.starts_with('#') && cell.contains(':'));
    !cell.is_empty()
        && !is_setting
        && !cell.ends_with(':')
        && (!is_figure || cell.parse::<u8>().is_ok())
}
