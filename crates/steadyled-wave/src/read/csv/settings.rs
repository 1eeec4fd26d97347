//! The settings that instruments write above their samples, or beside them.

use super::head::{Head, Row};
use super::{cells, labels, value};
use crate::read::number::Rate;
use crate::{Picos, SECOND};

/// A block of settings beside the samples is no higher than this.
const ROWS_BESIDE: usize = 40;
/// Nor is any block wider.
const MOST_COLUMNS: usize = 256;

/// Keys, in lower case and without spaces. Those of `SHORT_KEY` letters or fewer must start a cell.
const PERIOD_KEYS: [&str; 15] = [
    "sampleinterval",
    "samplinginterval",
    "timeinterval",
    "sampleperiod",
    "samplingperiod",
    "hresolution",
    "timeresolution",
    "increment",
    "timestep",
    "abtastintervall",
    "deltat",
    "deltax",
    "tinc",
    "xinc",
    "dt",
];
const RATE_KEYS: [&str; 10] = [
    "samplerate",
    "samplingrate",
    "samplefrequency",
    "samplingfrequency",
    "sampledat",
    "abtastrate",
    "échantillonnage",
    "采样率",
    "rate",
    "fs",
];
const START_KEYS: [&str; 5] = ["start", "t0", "hoffset", "xorigin", "xzero"];
const SHORT_KEY: usize = 7;
/// The keys of a row that names the channels.
const NAME_KEYS: [&str; 4] = ["source", "tracename", "channel", "channelname"];

pub(super) fn picos_between(rate: Rate) -> f64 {
    SECOND as f64 / rate.0 as f64
}

pub(super) struct Settings {
    /// The sample period, in picoseconds.
    pub period: Option<f64>,
    /// The time of sample 0 from the trigger, in picoseconds.
    pub start: Option<f64>,
    pub time_unit: Option<Picos>,
    /// The volts in one unit of a sample.
    pub volts: Option<f64>,
    /// The channels, in order.
    pub names: Vec<String>,
    pub sigrok: Sigrok,
}

impl Settings {
    pub fn find(head: &Head) -> Self {
        let beside = head.samples.iter().take(ROWS_BESIDE);
        let cells = |row: &Row| -> Vec<String> {
            // A preamble need not use the delimiter of the samples.
            let own = cells::delimiter_of(&row.line);
            let cells: Vec<&str> = match (head.delimiter, row.cells.len()) {
                (' ', _) | (_, 1) if own == ' ' => vec![&row.line],
                (' ', _) | (_, 1) if !row.line.contains([':', '=']) => {
                    row.line.split(own).collect()
                }
                _ => row.cells.iter().map(|cell| cell.0.as_str()).collect(),
            };
            cells.into_iter().take(MOST_COLUMNS).map(String::from).collect()
        };
        let table = Table(head.above.iter().chain(beside).map(cells).collect());
        let sigrok = Sigrok::find(&head.above);

        let time = |number: f64, unit: &str| match unit {
            "" => Some(number * SECOND as f64),
            _ => Some(number * labels::time_unit(unit)? as f64),
        };
        let period =
            |number, unit: &str| time(number, unit).filter(|it| (1.0..=SECOND as f64).contains(it));
        let rate = |number, unit: &str| Rate::of(number, unit).map(picos_between);
        let period = sigrok.rate.map(picos_between).or_else(|| table.figure(&PERIOD_KEYS, &period));
        let period =
            period.or_else(|| table.figure(&RATE_KEYS, &rate)).or_else(|| table.bare_rate());

        let first = |keys: &[&str]| table.values(keys).next().unwrap_or_default().to_lowercase();
        // Hantek's DSO5000 gives its range under this key, and its samples in millivolts.
        let hantek = head.above.iter().any(|row| squeezed(&row.line).contains("voltbase="));
        let volts = labels::level_unit(&first(&["verticalunits", "vunit"])).flatten();
        let names = table.values(&NAME_KEYS).filter(|name| value::is_label(name)).map(String::from);
        Self {
            period,
            start: table.figure(&START_KEYS, &time),
            time_unit: labels::time_unit(&first(&["horizontalunits", "hunit"])),
            volts: if hantek { Some(1e-3) } else { volts.filter(|&volts| volts != 1.0) },
            names: if sigrok.names.is_empty() { names.collect() } else { sigrok.names.clone() },
            sigrok,
        }
    }
}

/// Rows of cells that hold keys and values.
struct Table(Vec<Vec<String>>);

/// Makes sense of a number and its unit, which may be empty.
type Reading<'a> = &'a dyn Fn(f64, &str) -> Option<f64>;

fn squeezed(text: &str) -> String {
    labels::narrowed(text)
        .to_lowercase()
        .replace(|c: char| c.is_whitespace() || matches!(c, '_' | '"' | '#'), "")
}

impl Table {
    /// The cells after each of these keys, up to a gap or the key's return.
    fn values<'a>(&'a self, keys: &'a [&str]) -> impl Iterator<Item = &'a str> {
        let is_key = move |cell: &String| keys.contains(&squeezed(cell).trim_end_matches(':'));
        let row = self.0.iter().find(|row| row.first().is_some_and(is_key));
        let groups = row.into_iter().flat_map(move |row| row.split(is_key));
        groups
            .flat_map(|group| group.iter().take_while(|cell| !cell.is_empty()))
            .map(|cell| cell.trim())
    }

    /// The figure for one of the keys: in its cell, in the next one, or under it, as Rigol has it.
    fn figure(&self, keys: &[&str], read: Reading) -> Option<f64> {
        let mut cells =
            self.0.iter().enumerate().flat_map(|(y, row)| (0..row.len()).map(move |x| (x, y)));
        cells.find_map(|(x, y)| {
            let cell = |x: usize, y: usize| {
                self.0.get(y).and_then(|row| row.get(x)).map_or("", String::as_str)
            };
            let own = squeezed(cell(x, y));
            let rest = keys.iter().find_map(|key| match key.len() {
                ..=SHORT_KEY => {
                    own.strip_prefix(key).filter(|rest| !rest.starts_with(char::is_alphabetic))
                }
                _ => own.split_once(key).map(|(_, rest)| rest),
            })?;
            let beside = format!("{rest}:{}", squeezed(cell(x + 1, y)));
            let under = format!("{rest}:{}", squeezed(cell(x, y + 1)));
            let is_heading = x > 0 && rest.is_empty();
            figure_in(rest, "", read)
                .or_else(|| figure_in(&beside, &squeezed(cell(x + 2, y)), read))
                .or_else(|| figure_in(&under, "", read).filter(|_| is_heading))
        })
    }

    /// A figure whose unit says that it is a sample rate, such as `20 MSa/s`.
    fn bare_rate(&self) -> Option<f64> {
        self.0.iter().flatten().find_map(|cell| {
            let cell = cell.to_lowercase();
            let end = ["sa/s", "s/s", "sps", "samples/s", "samples per second"]
                .iter()
                .find_map(|unit| cell.find(unit))?;
            let mut words =
                cell[..end].rsplit([' ', ':', '=', '(']).filter(|word| !word.is_empty());
            let last = words.next()?;
            let before = if last.contains(char::is_numeric) { "" } else { words.next()? };
            Rate::parse(&format!("{before}{last}").replace(',', ".")).map(picos_between)
        })
    }
}

/// The first number in `text`, with the unit that stands after it, in brackets before it, or apart.
fn figure_in(text: &str, apart: &str, read: Reading) -> Option<f64> {
    // Siglent writes "CH1:" before a value.
    let parts = text
        .split([':', '='])
        .filter(|part| !part.starts_with("ch") && !part.starts_with("analog"));
    let text = parts.collect::<Vec<_>>().join(":");
    let (before, rest) =
        text.split_at(text.find(|c: char| c.is_ascii_digit() || c == '-' || c == '+')?);
    let length =
        rest.find(|c: char| !c.is_ascii_digit() && !"+-.,e".contains(c)).unwrap_or(rest.len());
    let (digits, after) = rest.split_at(length);
    let digits = digits.trim_end_matches([',', '.']);
    // Two or more commas can only mark thousands.
    let digits = digits.replace(',', if digits.matches(',').count() > 1 { "" } else { "." });
    let number = digits.parse().ok().filter(|number: &f64| number.is_finite())?;

    let is_unit = |c: char| c.is_alphabetic() || c == '/';
    let after = &after[..after.find(|c| !is_unit(c)).unwrap_or(after.len())];
    if !after.is_empty() {
        // Squeezing has joined the unit to any word after it.
        return (1..=after.len().min(20))
            .rev()
            .find_map(|length| read(number, after.get(..length)?));
    }
    let before = before.trim_matches(|c| !is_unit(c));
    let mut units =
        [before, before.trim_start_matches("in"), apart].into_iter().filter(|it| !it.is_empty());
    units.find_map(|unit| read(number, unit)).or_else(|| read(number, ""))
}

/// What sigrok says in its comments.
#[derive(Default)]
pub(super) struct Sigrok {
    pub wrote_it: bool,
    rate: Option<Rate>,
    names: Vec<String>,
    /// libsigrok 0.5 counts time in a period cut to whole units: 41 ns at 24 MHz.
    pub cuts_period: bool,
}

impl Sigrok {
    fn find(rows: &[Row]) -> Self {
        let mut found = Self::default();
        for comment in rows.iter().filter_map(|row| cells::comment(&row.line)) {
            // A spreadsheet takes the commas for delimiters, and pads the row.
            let mut parts =
                comment.split([',', ';', '\t']).map(|part| part.trim_matches([' ', '"']));
            let first = parts.next().unwrap_or_default();
            found.wrote_it |= first.contains("libsigrok");
            found.cuts_period |= first.contains("libsigrok 0.5");
            match first.split_once(": ") {
                Some(("Samplerate" | "Sample rate", rate)) => found.rate = Rate::parse(rate),
                Some((key, name)) if key.starts_with("Channels (") => {
                    let names = [name].into_iter().chain(parts).filter(|name| !name.is_empty());
                    found.names = names.map(String::from).collect();
                }
                _ => {}
            }
        }
        found
    }

    /// The picoseconds that one step of sigrok's time column really stands for.
    pub fn time_unit(&self, stated: Option<Picos>) -> Option<f64> {
        let rate = self.rate.filter(|_| self.cuts_period)?;
        let per_second = match stated {
            Some(unit) => SECOND / unit,
            None => (0..=4).map(|power| 1000_u64.pow(power)).find(|&units| units >= rate.0)?,
        };
        let step = per_second / rate.0;
        (step > 0).then(|| picos_between(rate) / step as f64)
    }
}
