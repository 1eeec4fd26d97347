//! What the top of a file shows of each column: its labels, and the run of its values.

use super::head::{Head, Row};
use super::labels::{self, Axis};
use super::value::{self, Value, is_label};

/// Fewer rows than this rise or count by chance.
const LEAST_ROWS: usize = 3;

#[derive(Clone, Default)]
pub(super) struct Column {
    /// The label directly above the samples, and the one above that if the former is only a unit.
    pub label: String,
    pub upper_label: String,
    pub axis: Option<Axis>,
    /// How many cells hold a sample or a time, and how many hold text.
    pub values: usize,
    pub texts: usize,
    pub first: Option<Value>,
    /// The most digits in a cell, if the cells are hexadecimal.
    pub hex_digits: Option<usize>,
    /// The smallest and the largest step from one number to the next.
    pub steps: Option<(f64, f64)>,
    pub has_fractions: bool,
    rises: usize,
    last: Option<f64>,
}

impl Column {
    /// Whether it counts the rows.
    pub fn counts(&self) -> bool {
        let named =
            self.axis == Some(Axis::SampleNumber) && self.steps.is_none_or(|it| it.0 >= 0.0);
        let unnamed = self.axis.is_none() && self.values >= LEAST_ROWS;
        named || (unnamed && self.steps == Some((1.0, 1.0)))
    }

    /// Whether it keeps rising, as no signal does.
    pub fn rises(&self) -> bool {
        self.rises >= (self.values / 2).max(LEAST_ROWS - 1)
            && self.steps.is_some_and(|it| it.0 >= 0.0)
    }

    pub fn falls(&self) -> bool {
        self.steps.is_some_and(|it| it.1 < 0.0)
    }

    pub fn has_stamps(&self) -> bool {
        matches!(self.first, Some(Value::Stamp(_)))
    }

    pub fn says_time(&self) -> bool {
        labels::says_time(&self.label) || labels::says_time(&self.upper_label)
    }

    fn add(&mut self, cell: &str, mut value: Value) {
        if self.hex_digits.is_some() {
            value = value::hex(cell).map_or(value, Value::Hex);
        }
        match value {
            Value::Missing => return,
            Value::Text => return self.texts += 1,
            Value::Hex(_) => {
                self.hex_digits = self.hex_digits.max(Some(cell.trim_start_matches("0x").len()));
            }
            _ => {}
        }
        self.values += 1;
        self.has_fractions |= cell.contains(['.', ',', '-']);
        self.first.get_or_insert(value);
        if let Some(now) = value.position()
            && let Some(last) = self.last.replace(now)
        {
            let step = now - last;
            let (least, most) = self.steps.unwrap_or((step, step));
            self.steps = Some((least.min(step), most.max(step)));
            self.rises += usize::from(step > 0.0);
        }
    }
}

pub(super) fn of(head: &Head) -> Vec<Column> {
    let first = head.first_column;
    let filled =
        |row: &Row| row.cells.iter().rposition(|cell| !cell.0.is_empty()).map_or(0, |at| at + 1);
    let width = head.samples.iter().map(filled).max().unwrap_or(0);
    let names_axis = |row: &Row| (first..width).any(|at| labels::axis(row.text(at)).is_some());
    let model = &head.samples[head.samples.len() / 2];
    let is_header = |row: &&Row| {
        let mut numeric = (first..width).filter(|&at| model.value(at).is_numeric());
        // "Points,100" is a setting, and the first column of a table may lack its label.
        let is_pair = width <= 2 && row.value(1).is_numeric();
        if is_pair {
            return width == 2 && matches!(labels::axis(row.text(0)), Some(Axis::Time(_)));
        }
        let may_lack = |at| at == 0 && width > 1 && row.text(0).is_empty();
        names_axis(row) || numeric.all(|at| is_label(row.text(at)) || may_lack(at))
    };
    // NumPy writes its labels as a comment.
    let is_table = |row: &&Row| !row.is_comment() || (filled(row) == width && names_axis(row));
    let mut rows = head.above.iter().rev().filter(is_table);
    let header = rows.next().filter(is_header);
    let is_unit = |label: &str| {
        let is_axis = labels::axis(label).is_some() && !labels::says_time(label);
        let is_level = labels::level_unit(label).is_some();
        label.is_empty() || label.starts_with(['(', '[']) || is_axis || is_level
    };
    let has_units = header.is_some_and(|row| (first..width).all(|at| is_unit(row.text(at))));
    let is_upper = |row: &&Row| (has_units && is_header(row)) || row.is_labels_with_axis(first);
    let upper = rows.next().filter(|row| header.is_some() && is_upper(row));

    let mut columns = vec![Column::default(); width.max(header.map_or(0, filled))];
    for (at, column) in columns.iter_mut().enumerate().skip(first) {
        let label = |row: Option<&Row>| {
            row.map(|row| row.text(at))
                .filter(|it| is_label(it))
                .map(labels::narrowed)
                .unwrap_or_default()
        };
        (column.label, column.upper_label) = (label(header), label(upper));
        column.axis = labels::axis(&column.label).or_else(|| labels::axis(&column.upper_label));
        if column.label.starts_with(['(', '[']) && labels::axis(&column.label).is_none() {
            column.axis = column.axis.map(|_| Axis::OddTime);
        }
        let words = column.label.to_lowercase();
        column.hex_digits =
            words.split(|c: char| !c.is_alphabetic()).any(|it| it == "hex").then_some(0);
    }
    for row in &head.samples {
        for (column, (cell, value)) in columns.iter_mut().zip(&row.cells).skip(first) {
            column.add(cell, *value);
        }
    }
    columns
}
