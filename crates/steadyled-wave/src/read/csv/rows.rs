//! One pass over the rows of samples.

use super::cells::{self, Splitter};
use super::layout::{Layout, Role};
use super::value::{self, Value};
use crate::Picos;
use crate::read::error::quoted;
use crate::read::text::Text;
use crate::read::{ReadError, limits};

/// From here on, a float has too few digits left for the width of a pulse.
const LARGE_TIME: f64 = 1e5;

/// How often a fault occurs, and where it first does.
#[derive(Default)]
pub(super) struct Faults {
    pub count: u64,
    pub first: Option<ReadError>,
}

impl Faults {
    fn add(&mut self, error: impl FnOnce() -> ReadError) {
        self.count += 1;
        self.first.get_or_insert_with(error);
    }
}

pub(super) struct Rows<'a> {
    pub text: Text<'a>,
    pub layout: &'a Layout,
    /// The current row's time since the first row.
    pub time: Picos,
    /// The current row's level or voltage for each channel; NaN where it has none.
    pub volts: Vec<f32>,
    /// The rows so far, with the current one.
    pub count: u64,
    /// The rows that were skipped because they have samples and no time.
    pub untimed: Faults,
    /// For each channel, the cells that hold text.
    pub texts: Vec<Faults>,
    /// The first row's time, as the file writes it.
    pub first_time: f64,
    last_time: f64,
    /// What is taken off each time before it becomes a float.
    base: Option<i128>,
    splitter: Splitter,
}

/// What a row has in place of a time.
enum Key {
    Time(f64),
    Missing,
    Text(String),
}

impl<'a> Rows<'a> {
    pub fn new(mut text: Text<'a>, layout: &'a Layout) -> Result<Self, ReadError> {
        while text.number() + 1 < layout.first_line && text.advance()? {}
        Ok(Self {
            text,
            layout,
            time: 0,
            volts: vec![f32::NAN; layout.names.len()],
            count: 0,
            untimed: Faults::default(),
            texts: layout.names.iter().map(|_| Faults::default()).collect(),
            first_time: 0.0,
            last_time: 0.0,
            base: None,
            splitter: Splitter::new(layout.delimiter),
        })
    }

    /// Moves to the next row; false after the last.
    pub fn advance(&mut self) -> Result<bool, ReadError> {
        // Text is a footer, unless samples follow it.
        let mut interruption = None;
        while self.text.advance()? {
            let line = self.text.line();
            if cells::is_blank(line) || cells::comment(line).is_some() {
                continue;
            }
            match self.parse().map_err(|cause| self.text.error(cause))? {
                Key::Time(time) => {
                    return interruption.map_or_else(|| self.move_to(time).map(|()| true), Err);
                }
                Key::Missing if self.volts.iter().all(|volts| volts.is_nan()) => {}
                Key::Missing => self.untimed.add(|| self.text.error("the row has no time")),
                Key::Text(cause) => _ = interruption.get_or_insert_with(|| self.text.error(cause)),
            }
        }
        Ok(false)
    }

    /// Whether the times are so large that they count from no trigger.
    pub fn has_base(&self) -> bool {
        self.base.is_some_and(|base| base != 0)
    }

    fn move_to(&mut self, time: f64) -> Result<(), ReadError> {
        if self.count == 0 {
            (self.first_time, self.last_time) = (time, time);
        }
        let unit = self.layout.clock.unit;
        if (time - self.last_time) * unit < 0.0 {
            let cause = format!("the time goes back from {:?} to {time:?}", self.last_time);
            return Err(self.text.error(cause));
        }
        self.last_time = time;
        self.time = limits::time(((time - self.first_time) * unit).round() as u128)?;
        self.count += 1;
        Ok(())
    }

    fn parse(&mut self) -> Result<Key, String> {
        let Layout { roles, clock, key_column, .. } = self.layout;
        let mut key =
            if clock.column.is_some() { Key::Missing } else { Key::Time(self.count as f64) };
        self.volts.fill(f32::NAN);
        for (column, (cell, role)) in self.splitter.split(self.text.line()).zip(roles).enumerate() {
            let not_a_number =
                || format!("{} in column {} is not a number", quoted(cell), column + 1);
            if Some(column) == clock.column {
                if clock.is_whole && value::ends_like_thousands(cell) {
                    return Err(format!(
                        "{} should be whole, with no thousands mark",
                        quoted(cell)
                    ));
                }
                key = match Value::of(cell) {
                    Value::Missing => Key::Missing,
                    value => time_of(cell, value, &mut self.base)
                        .map_or_else(|| Key::Text(not_a_number()), Key::Time),
                };
            } else if column == *key_column && Value::of(cell) == Value::Text {
                key = Key::Text(not_a_number());
            }
            if matches!(key, Key::Text(_)) {
                break;
            }
            let (channel, is_read) = match *role {
                Role::Nothing => continue,
                Role::Signal { channel, volts } => {
                    let level = level_of(cell, volts.unwrap_or(1.0));
                    self.volts[channel] = level.unwrap_or(f32::NAN);
                    (channel, level.is_some())
                }
                Role::Bus { channel, bits, radix } => {
                    let value = Value::of_word(cell, radix);
                    let word = if let Value::Word(word, _) = value { Some(word) } else { None };
                    for (bit, volts) in self.volts[channel..][..bits].iter_mut().enumerate() {
                        *volts = word.map_or(f32::NAN, |word| f32::from(word >> bit & 1 == 1));
                    }
                    (channel, word.is_some() || value == Value::Missing)
                }
            };
            if !is_read {
                self.texts[channel].add(|| self.text.error(not_a_number()));
            }
        }
        Ok(key)
    }
}

/// The time in a cell, less a base that the first one sets.
fn time_of(cell: &str, value: Value, base: &mut Option<i128>) -> Option<f64> {
    match value {
        Value::Stamp(picos) => Some((picos - *base.get_or_insert(picos)) as f64),
        Value::Number(number) if number.is_finite() => {
            let own = if (LARGE_TIME..9e18).contains(&number) { number as i128 } else { 0 };
            match *base.get_or_insert(own) {
                0 => Some(number),
                base => value::beyond(cell, base as i64).or(Some(number - base as f64)),
            }
        }
        value => value.position(),
    }
}

/// The volts in a cell, NaN if it says that it has none, and nothing for other text.
fn level_of(cell: &str, unit: f64) -> Option<f32> {
    match Value::of(cell) {
        Value::Number(number) => Some((number * unit) as f32),
        Value::Volts(volts) => Some(volts as f32),
        Value::Level(high) => Some(f32::from(high)),
        Value::Missing => Some(f32::NAN),
        _ => None,
    }
}
