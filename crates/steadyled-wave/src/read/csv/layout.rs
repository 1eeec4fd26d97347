//! Works out from the top of a file what each column holds.

use super::clock::{self, Clock};
use super::columns::{self, Column};
use super::head::Head;
use super::labels::{self, Axis};
use super::settings::Settings;
use super::value::Value;
use crate::read::error::quoted;
use crate::read::number::Rate;
use crate::read::text::Text;
use crate::read::{ReadError, limits};

/// The bits of a bus whose label gives no range, unless its cells have more.
const USUAL_BUS_BITS: usize = 16;

/// What a column gives.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Nothing,
    /// One channel, with the volts in its unit if the file says.
    Signal {
        channel: usize,
        volts: Option<f64>,
    },
    /// A channel for each bit, the lowest first.
    Bus {
        channel: usize,
        bits: usize,
        radix: u32,
    },
}

pub(super) struct Layout {
    pub delimiter: char,
    /// The number of the first line of samples.
    pub first_line: u64,
    /// The column in which text marks a row that holds no samples.
    pub key_column: usize,
    pub clock: Clock,
    pub roles: Vec<Role>,
    pub names: Vec<String>,
}

impl Layout {
    pub fn find(text: Text, rate: Option<Rate>) -> Result<Self, ReadError> {
        let head = Head::read(text)?;
        let (columns, settings) = (columns::of(&head), Settings::find(&head));
        limits::SIGNALS.check(columns.len() as u64)?;
        let first_row = &head.samples[0];
        check_width(&head, &columns)?;
        let clock =
            Clock::find(&columns, &settings, rate).map_err(|cause| first_row.error(cause))?;
        let is_copy = copies_of_time(&head, columns.len(), clock.column);

        let (mut roles, mut names) = (Vec::new(), Vec::new());
        for (index, column) in columns.iter().enumerate() {
            let is_time =
                Some(index) == clock.column || is_copy[index] || clock::is_time(&columns, index);
            let is_later_time =
                is_time && Some(index) != clock.column && !is_copy[index] && !column.has_stamps();
            if is_later_time && column.says_time() && !names.is_empty() && index + 1 < columns.len()
            {
                let cause = "there are several time columns; export digital and analogue apart";
                return Err(first_row.error(cause));
            }
            // Vivado marks the row of its trigger, after two columns of sample numbers.
            let is_mark = index == 2
                && column.label == "TRIGGER"
                && columns[1].axis == Some(Axis::SampleNumber);
            let is_channel = !is_time
                && !is_mark
                && !column.counts()
                && holds_samples(column, head.samples.len());
            roles.push(if is_channel {
                add_channels(column, &settings, &mut names)
            } else {
                Role::Nothing
            });
            limits::SIGNALS.check(names.len() as u64)?;
        }
        let key_column = clock.column.unwrap_or(head.first_column);
        Ok(Self {
            delimiter: head.delimiter,
            first_line: first_row.number,
            key_column,
            clock,
            roles,
            names,
        })
    }
}

/// Numbers beyond the last label are most likely the halves of numbers with decimal commas.
fn check_width(head: &Head, columns: &[Column]) -> Result<(), ReadError> {
    let labels = columns.iter().rposition(|column| !column.label.is_empty()).map_or(0, |at| at + 1);
    let is_whole = |cell: &str| !cell.contains('.');
    let is_table = head.delimiter == ',' && labels > 0;
    let split = head.samples.iter().find(|row| {
        let extra = matches!(row.value(labels), Value::Number(_));
        is_table && extra && row.cells.iter().all(|cell| is_whole(&cell.0))
    });
    split.map_or(Ok(()), |row| {
        Err(row.error(format!(
            "{} is in column {}, but the header has {labels}; \
             decimal commas need semicolons between the cells",
            quoted(row.text(labels)),
            labels + 1
        )))
    })
}

/// Which columns repeat the times, as they do where each channel has a block of its own.
fn copies_of_time(head: &Head, width: usize, time: Option<usize>) -> Vec<bool> {
    let mut equal = vec![0; width];
    for (row, time) in head.samples.iter().filter_map(|row| Some((row, row.value(time?)))) {
        for (count, cell) in equal.iter_mut().zip(&row.cells) {
            *count += usize::from(cell.1 == time);
        }
    }
    equal.into_iter().map(|count| count > 2 && count == head.samples.len()).collect()
}

/// Notes and settings do not. A labelled column that is still empty may do so further down.
fn holds_samples(column: &Column, rows: usize) -> bool {
    let is_setting = ["start", "increment"].contains(&column.upper_label.to_lowercase().as_str());
    let is_labelled = !column.label.is_empty() && !is_setting;
    column.values >= column.texts && (is_labelled || 2 * column.values > rows)
}

fn add_channels(column: &Column, settings: &Settings, names: &mut Vec<String>) -> Role {
    let channel = names.len();
    let ((own, volts), (upper, upper_volts)) =
        (labels::channel(&column.label), labels::channel(&column.upper_label));
    let is_unit = own.starts_with(['(', '[']) && !upper.is_empty();
    let listed = settings.names.get(channel).map_or("", |name| labels::channel(name).0);
    let name =
        [if is_unit { "" } else { own }, listed, upper].into_iter().find(|name| !name.is_empty());
    let name = name.map_or_else(|| format!("CH{}", channel + 1), String::from);

    let is_count =
        matches!(column.first, Some(Value::Number(_))) && volts.is_none() && !column.has_fractions;
    let range = labels::bus(&name).filter(|_| column.word_bits.is_some() || is_count);
    let bits = range.or_else(|| {
        let bits = column.word_bits?.clamp(USUAL_BUS_BITS, 64);
        let stem = name.split(['[', '(']).next().unwrap_or_default().trim();
        Some((0..bits).map(|bit| format!("{stem}[{bit}]")).collect())
    });
    match bits {
        Some(bits) => {
            let role = Role::Bus { channel, bits: bits.len(), radix: column.radix.unwrap_or(10) };
            names.extend(bits);
            role
        }
        None => {
            names.push(name);
            Role::Signal { channel, volts: volts.or(upper_volts).or(settings.volts) }
        }
    }
}
