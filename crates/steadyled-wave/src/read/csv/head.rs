//! The top of a file, and where in it the samples start.

use super::cells::{self, Splitter};
use super::labels;
use super::value::{self, Value};
use crate::read::ReadError;
use crate::read::error::quoted;
use crate::read::text::Text;

/// The samples must start within 256 KiB, and some of them must be seen.
const HEAD_BYTES: usize = 288 << 10;
/// So many rows at the end of the head show what a row of samples is like.
const MODEL_ROWS: usize = 9;
/// Numbers are a title, and no samples, if labels follow within so many rows.
const TITLE_ROWS: usize = 8;

pub(super) struct Row {
    pub number: u64,
    pub line: String,
    pub cells: Vec<(String, Value)>,
}

impl Row {
    fn new(number: u64, line: String, splitter: &mut Splitter) -> Self {
        let text = cells::comment(&line).unwrap_or(&line);
        let cells = splitter.split(text).map(|cell| (cell.to_owned(), Value::of(cell))).collect();
        Self { number, line, cells }
    }

    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.0)
    }

    pub fn value(&self, column: usize) -> Value {
        self.cells.get(column).map_or(Value::Missing, |cell| cell.1)
    }

    pub fn is_comment(&self) -> bool {
        cells::comment(&self.line).is_some()
    }

    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::Invalid { line: Some(self.number), cause: cause.into() }
    }

    /// Whether it has only labels from `column` on, the first of them for times or sample numbers.
    pub fn is_labels_with_axis(&self, column: usize) -> bool {
        let mut cells = self.cells.iter().skip(column);
        self.names_an_axis(column)
            && cells.all(|cell| cell.0.is_empty() || value::is_label(&cell.0))
    }

    fn first_number(&self) -> Option<usize> {
        self.cells.iter().position(|cell| cell.1.is_numeric()).filter(|_| !self.is_comment())
    }

    fn names_an_axis(&self, column: usize) -> bool {
        labels::axis(self.text(column)).is_some()
    }
}

pub(super) struct Head {
    pub delimiter: char,
    /// The rows above the samples.
    pub above: Vec<Row>,
    /// The first rows of samples: at least one.
    pub samples: Vec<Row>,
    /// The first column of samples. A block of settings may stand to its left.
    pub first_column: usize,
}

impl Head {
    pub fn read(mut text: Text) -> Result<Self, ReadError> {
        let (mut lines, mut bytes) = (Vec::new(), 0);
        while (bytes < HEAD_BYTES || lines.len() < MODEL_ROWS) && text.advance()? {
            if !cells::is_blank(text.line()) {
                bytes += text.line().len() + 1;
                lines.push((text.number(), text.line().to_owned()));
            }
        }
        let delimiter = delimiter(&lines);
        let mut splitter = Splitter::new(delimiter);
        let mut above: Vec<_> =
            lines.into_iter().map(|(number, line)| Row::new(number, line, &mut splitter)).collect();

        let shapes = above.iter().rev().filter_map(|row| Some(Shape::of(row, row.first_number()?)));
        let shape = commonest(shapes);
        let Some((shape, start)) = shape.and_then(|shape| Some((shape, shape.start(&above)?)))
        else {
            return Err(no_samples(&above));
        };
        let mut samples = above.split_off(start);
        samples.retain(|row| shape.fits(row));
        if let Some(row) = spoilt_sample(&above, &samples[0], shape.column) {
            return Err(not_a_time(row, shape.column));
        }
        Ok(Self { delimiter, above, samples, first_column: shape.column })
    }
}

/// A row `above` the first `sample` that is one too, but for its time. It must not pass for labels.
fn spoilt_sample<'a>(above: &'a [Row], sample: &Row, column: usize) -> Option<&'a Row> {
    let has_figure =
        |row: &Row| row.text(column).trim_start_matches(['-', '(']).starts_with(char::is_numeric);
    let has_value = |row: &Row| {
        (column..row.cells.len())
            .any(|at| row.value(at).is_numeric() && sample.value(at).is_numeric())
    };
    let header = above.iter().rposition(|row| row.is_labels_with_axis(column))?;
    let is_setting = |row: &Row| {
        (0..column).any(|at| row.value(at) == Value::Text && sample.value(at) == Value::Missing)
    };
    let between = above[header + 1..].iter().filter(|row| !row.is_comment() && !is_setting(row));
    let mut between = between.filter(|row| !row.names_an_axis(column));
    // Several rows may be units and settings, so it takes more to doubt one of them.
    if above.len() == header + 2 {
        between.find(|row| has_figure(row) || has_value(row))
    } else {
        between.rev().take_while(|row| has_figure(row) && has_value(row)).last()
    }
}

/// The commonest of the first few; among equals, the first.
fn commonest<T: Copy + PartialEq>(items: impl Iterator<Item = T>) -> Option<T> {
    let items: Vec<T> = items.take(MODEL_ROWS).collect();
    items.iter().rev().copied().max_by_key(|item| items.iter().filter(|it| *it == item).count())
}

fn delimiter(lines: &[(u64, String)]) -> char {
    let votes = lines.iter().rev().filter(|(_, line)| cells::comment(line).is_none()).filter_map(
        |(_, line)| {
            let delimiter = cells::delimiter_of(line);
            let is_numeric = |cell: &str| Value::of(cell.trim().trim_matches('"')).is_numeric();
            // Words stand between spaces too, and a lone number has no delimiter to vote for.
            let counts = match delimiter {
                ' ' => line.split_whitespace().all(|word| Value::of(word) != Value::Text),
                _ => line.split(delimiter).any(is_numeric),
            };
            counts.then_some(delimiter)
        },
    );
    commonest(votes).unwrap_or(',')
}

fn not_a_time(row: &Row, column: usize) -> ReadError {
    let cell = quoted(row.text(column));
    row.error(format!("{cell} is not a number; export times as seconds or in ISO 8601"))
}

fn no_samples(rows: &[Row]) -> ReadError {
    let header = rows.iter().position(|row| row.cells.len() > 1 && row.names_an_axis(0));
    match header.map(|index| (&rows[index], rows.get(index + 1))) {
        Some((_, Some(next))) if next.text(0).contains(char::is_numeric) => not_a_time(next, 0),
        Some((header, _)) => header.error("no samples follow the header"),
        None => ReadError::unknown_format("it has no rows of numbers"),
    }
}

/// How the rows of samples begin.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    /// The first column with a number.
    column: usize,
    is_stamp: bool,
    /// Whether text stands directly before it, as a key does before the value of a setting.
    follows_text: bool,
}

impl Shape {
    fn of(row: &Row, column: usize) -> Self {
        let is_stamp = matches!(row.value(column), Value::Stamp(_));
        Self { column, is_stamp, follows_text: column == 1 && row.value(0) == Value::Text }
    }

    fn fits(self, row: &Row) -> bool {
        let own = Self::of(row, self.column);
        let has_samples = match row.value(self.column) {
            Value::Missing if !row.names_an_axis(self.column) => {
                row.cells.iter().skip(self.column).any(|cell| cell.1.is_numeric())
            }
            value => value.is_numeric() && own.is_stamp == self.is_stamp,
        };
        has_samples && !row.is_comment() && (self.follows_text || !own.follows_text)
    }

    /// The first row of samples.
    fn start(self, rows: &[Row]) -> Option<usize> {
        let is_labels = |pair: &[Row]| {
            let names_axis = (0..pair[0].cells.len()).any(|column| {
                pair[0].value(column) == Value::Text && pair[0].names_an_axis(column)
            });
            let is_words =
                pair[0].first_number().is_none() && pair[0].value(self.column) == Value::Text;
            (names_axis || is_words)
                && !pair[0].is_comment()
                && !self.fits(&pair[0])
                && self.fits(&pair[1])
        };
        (0..rows.len()).find(|&index| {
            let under_labels = index > 0 && rows[index - 1].names_an_axis(self.column);
            let is_title = || rows[index..].windows(2).take(TITLE_ROWS).any(is_labels);
            self.fits(&rows[index]) && (under_labels || !is_title())
        })
    }
}
