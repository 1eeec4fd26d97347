//! What the top of a file shows of each column: its labels, and the run of its values.

use super::head::{Head, Row};
use super::labels::{self, Axis};
use super::value::{Value, is_label};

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
    /// The base of its bare digits, if it holds the words of a bus.
    pub radix: Option<u32>,
    /// The most bits in a cell, if the cells are such words.
    pub word_bits: Option<usize>,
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

    fn add(&mut self, cell: &str, value: Value) {
        let value = self.radix.map_or(value, |radix| Value::of_word(cell, radix));
        match value {
            Value::Missing => return,
            Value::Text => return self.texts += 1,
            Value::Word(_, bits) => self.word_bits = self.word_bits.max(Some(bits)),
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

/// The base of a bus of so many bits, if its cells cannot be plain decimal numbers.
fn radix_by_digits(head: &Head, column: usize, bits: usize) -> Option<u32> {
    let cells = || head.samples.iter().map(|row| row.text(column));
    let all_have = |digits: usize, radix: u32| {
        cells().all(|cell| cell.len() == digits && cell.chars().all(|c| c.is_digit(radix)))
    };
    let is_decimal = |cell: &str| cell.parse::<u64>().is_ok_and(|it| it.to_string() == cell);
    let bases = [(bits, 2), (bits.div_ceil(4), 16)];
    let (_, radix) = bases.into_iter().find(|&(digits, radix)| all_have(digits, radix))?;
    // A single digit is the same in both, and further down it may pass 9.
    (bits <= 4 || !cells().all(is_decimal)).then_some(radix)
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
    let mut rows = head.above.iter().rev().filter(is_table).peekable();
    // Vivado gives each column's base under its label.
    let bases = rows.next_if(|row| row.text(first).starts_with("Radix"));
    let header = rows.next().filter(is_header);
    let is_unit = |label: &str| {
        let is_axis = labels::axis(label).is_some() && !labels::says_time(label);
        let is_level = labels::level_unit(label).is_some();
        label.is_empty() || label.starts_with(['(', '[']) || is_axis || is_level
    };
    let has_units = header.is_some_and(|row| (first..width).all(|at| is_unit(row.text(at))));
    let is_upper = |row: &&Row| (has_units && is_header(row)) || row.is_labels_with_axis(first);
    let upper = rows.next().filter(|row| header.is_some() && is_upper(row));

    // Digilent's raw data has all pins in one number.
    let is_logic = head.above.first().is_some_and(|row| row.line.contains("Logic Analyzer"));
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
        let bits = labels::bus(&column.label).map(|bits| bits.len());
        let stated = bits.and(bases).map(|row| match row.text(at) {
            "HEX" => 16,
            "OCTAL" => 8,
            "BINARY" => 2,
            _ => 10,
        });
        let labelled =
            labels::radix(&column.label).or((is_logic && column.label == "Data").then_some(10));
        column.radix = stated.or(labelled).or_else(|| radix_by_digits(head, at, bits?));
    }
    for row in &head.samples {
        for (column, (cell, value)) in columns.iter_mut().zip(&row.cells).skip(first) {
            column.add(cell, *value);
        }
    }
    columns
}
