//! Cuts a line into cells.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

const DELIMITERS: [char; 4] = ['\t', ';', '|', ','];

/// The delimiter of a row of numbers. A comma comes late, as it may be the decimal mark.
pub(super) fn delimiter_of(line: &str) -> char {
    let bare = if line.trim().contains(' ') { ' ' } else { ',' };
    DELIMITERS.into_iter().find(|&delimiter| line.contains(delimiter)).unwrap_or(bare)
}

/// Whether a line holds nothing but delimiters and quotes, as a spreadsheet saves an empty row.
pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || DELIMITERS.contains(&c) || matches!(c, '"' | '\x1a'))
}

/// The text of a comment line.
pub(super) fn comment(line: &str) -> Option<&str> {
    let text = line.trim_start_matches('"').strip_prefix([';', '#', '%'])?.strip_prefix(' ')?;
    // A row whose first cell is empty, or a spreadsheet's #N/A, starts much the same way.
    text.starts_with(char::is_alphabetic).then_some(text)
}

fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || c == '"')
}

pub(super) struct Splitter {
    reader: Reader,
    /// For cells between runs of spaces: the line with tabs between them.
    respaced: Option<String>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    pub fn new(delimiter: char) -> Self {
        let respaced = (delimiter == ' ').then(String::new);
        let delimiter = if respaced.is_some() { b'\t' } else { delimiter as u8 };
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Self { reader, respaced, bytes: Vec::new(), ends: Vec::new() }
    }

    /// The cells of a line, trimmed. An open quote ends with its line.
    pub fn split(&mut self, line: &str) -> impl Iterator<Item = &str> {
        let line = self.respaced.as_mut().map_or(line, |respaced| respace(line, respaced));
        self.reader.reset();
        self.bytes.resize(line.len() + 1, 0);
        self.ends.clear();
        let (mut rest, mut written) = (line.as_bytes(), 0);
        loop {
            let (result, read, wrote) = self.reader.read_field(rest, &mut self.bytes[written..]);
            (rest, written) = (&rest[read..], written + wrote);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => self.ends.push(written),
                ReadFieldResult::OutputFull | ReadFieldResult::End => break,
            }
        }
        // Only ASCII was taken out, so the rest is still UTF-8.
        let text = str::from_utf8(&self.bytes[..written]).unwrap_or_default();
        let mut start = 0;
        self.ends.iter().map(move |&end| {
            trim(text.get(std::mem::replace(&mut start, end)..end).unwrap_or_default())
        })
    }
}

/// Puts a tab between the words. A unit in brackets stays with its label, unless all are units.
fn respace<'a>(line: &str, respaced: &'a mut String) -> &'a str {
    respaced.clear();
    for word in line.split_whitespace() {
        if !respaced.is_empty() {
            let is_unit = word.starts_with(['(', '[']) && !respaced.ends_with([')', ']']);
            respaced.push(if is_unit { ' ' } else { '\t' });
        }
        respaced.push_str(word);
    }
    respaced
}
