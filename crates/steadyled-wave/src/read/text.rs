//! The lines of a text file, whatever its encoding and line ends.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{ReadError, Source, limits};

const BUFFER_BYTES: usize = 64 << 10;

/// Tells how many bytes have been read.
struct Counted<'a> {
    source: &'a mut dyn Source,
    progress: &'a mut dyn FnMut(u64),
    done: u64,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.source.read(buffer)?;
        self.done += read as u64;
        (self.progress)(self.done);
        Ok(read)
    }
}

pub(super) struct Text<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    bytes: Vec<u8>,
    line: String,
    number: u64,
    after_carriage_return: bool,
}

impl<'a> Text<'a> {
    /// Starts before the first line.
    pub fn new(source: &'a mut dyn Source, progress: &'a mut dyn FnMut(u64)) -> io::Result<Self> {
        let mut start = Vec::new();
        source.rewind()?;
        source.take(4).read_to_end(&mut start)?;
        source.rewind()?;
        let unmarked = match start[..] {
            [1..=127, 0, 1..=127, 0] => Some(UTF_16LE),
            [0, 1..=127, 0, 1..=127] => Some(UTF_16BE),
            _ => None,
        };
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(unmarked)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Counted { source, progress, done: 0 });
        Ok(Self {
            reader: BufReader::with_capacity(BUFFER_BYTES, Box::new(decoded)),
            bytes: Vec::new(),
            line: String::new(),
            number: 0,
            after_carriage_return: false,
        })
    }

    /// The current line, without its end.
    pub fn line(&self) -> &str {
        &self.line
    }

    /// The current line's number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Moves to the next line; false at the end of the file.
    pub fn advance(&mut self) -> Result<bool, ReadError> {
        self.bytes.clear();
        self.line.clear();
        if !self.read_line()? {
            return Ok(false);
        }
        self.number += 1;
        if self.bytes.contains(&0) {
            return Err(match self.number {
                1 => ReadError::unknown_format(
                    "it holds binary data, or text in UTF-32; export CSV or VCD from the instrument",
                ),
                _ => self.error(
                    "binary data where text should be; export CSV or VCD from the instrument",
                ),
            });
        }
        match str::from_utf8(&self.bytes) {
            Ok(line) => self.line.push_str(line),
            // Beyond ASCII, only a name or the µ of a unit depends on this guess.
            Err(_) => self.line.push_str(&WINDOWS_1252.decode_without_bom_handling(&self.bytes).0),
        }
        Ok(true)
    }

    fn read_line(&mut self) -> Result<bool, ReadError> {
        loop {
            let buffer = self.reader.fill_buf()?;
            let Some(&first) = buffer.first() else { return Ok(!self.bytes.is_empty()) };
            if std::mem::take(&mut self.after_carriage_return) && first == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0));
            let taken = end.map_or(buffer.len(), |end| end + 1);
            // A zero byte ends the line too, but stays in it to be refused.
            let kept = end.filter(|&end| buffer[end] != 0).unwrap_or(taken);
            self.bytes.extend_from_slice(&buffer[..kept]);
            self.after_carriage_return = buffer[taken - 1] == b'\r';
            self.reader.consume(taken);
            limits::LINE_BYTES.check(self.bytes.len() as u64)?;
            if end.is_some() {
                return Ok(true);
            }
        }
    }

    /// An error on the current line.
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::Invalid { line: Some(self.number), cause: cause.into() }
    }
}
