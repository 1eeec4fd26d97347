//! Follows JSON in and out of its strings, a character at a time.

#[derive(Clone, Copy, Default)]
pub struct Strings {
    is_open: bool,
    is_escaped: bool,
}

impl Strings {
    /// Whether the next character is part of a string, or one of its quotes.
    pub fn is_inside(&mut self, character: char) -> bool {
        let Self { is_open, is_escaped } = *self;
        self.is_open ^= character == '"' && !is_escaped;
        self.is_escaped = is_open && !is_escaped && character == '\\';
        is_open || self.is_open
    }
}
