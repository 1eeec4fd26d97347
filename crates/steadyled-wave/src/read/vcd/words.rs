//! The words of a VCD file, which may be spread over its lines in any way.

use std::ops::Range;

use crate::read::ReadError;
use crate::read::text::Text;

pub(super) struct Words<'a> {
    text: Text<'a>,
    word: Range<usize>,
}

impl<'a> Words<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self { text, word: 0..0 }
    }

    pub fn word(&self) -> &str {
        &self.text.line()[self.word.clone()]
    }

    /// Moves to the next word; false at the end of the file.
    pub fn advance(&mut self) -> Result<bool, ReadError> {
        loop {
            let line = self.text.line();
            let rest = line[self.word.end..].trim_ascii_start();
            if !rest.is_empty() {
                let start = line.len() - rest.len();
                let length = rest.bytes().take_while(|byte| !byte.is_ascii_whitespace()).count();
                self.word = start..start + length;
                return Ok(true);
            }
            self.word = 0..0;
            if !self.text.advance()? {
                return Ok(false);
            }
        }
    }

    /// Makes the current word the next one too.
    pub fn step_back(&mut self) {
        self.word.end = self.word.start;
    }

    /// The next word of a command, or none at its `$end`.
    pub fn argument(&mut self) -> Result<Option<&str>, ReadError> {
        if !self.advance()? {
            return Err(self.error("the file is cut short: a command has no $end"));
        }
        Ok(Some(self.word()).filter(|&word| word != "$end"))
    }

    pub fn skip_command(&mut self) -> Result<(), ReadError> {
        while self.argument()?.is_some() {}
        Ok(())
    }

    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        self.text.error(cause)
    }
}
