//! A reader of JSON that borrows from the request.
//!
//! WLED's fields take several types each, which serde-json-core cannot tell apart, and that crate
//! recurses as deep as a sender likes.

use core::fmt::Display;

use heapless::String;

use crate::http::failure::Failure;

/// How deep arrays and objects may nest. It bounds the stack.
const DEEPEST: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SyntaxError {
    #[error("the body is not JSON: see byte {0}")]
    At(usize),
    #[error("the JSON nests more than {DEEPEST} deep")]
    TooDeep,
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Self {
        Self::bad_request(error)
    }
}

/// The text of one value, known to be well formed.
#[derive(Clone, Copy, Debug)]
pub struct Value<'a>(&'a str);

impl<'a> Value<'a> {
    /// # Errors
    ///
    /// If `bytes` are anything but one JSON value.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, SyntaxError> {
        let text = str::from_utf8(bytes).map_err(|error| SyntaxError::At(error.valid_up_to()))?;
        let mut cursor = Cursor { text, at: 0 };
        let value = cursor.value(DEEPEST)?;
        cursor.skip_space();
        cursor.require(cursor.at == text.len()).map(|()| value)
    }

    /// As it was written.
    pub fn text(self) -> &'a str {
        self.0
    }

    pub fn is_null(self) -> bool {
        self.0 == "null"
    }

    pub fn boolean(self) -> Option<bool> {
        self.0.parse().ok()
    }

    /// A whole number that fits `T`, with or without a fraction of zeros.
    pub fn integer<T: TryFrom<u32>>(self) -> Option<T> {
        let (whole, fraction) = self.0.split_once('.').unwrap_or((self.0, ""));
        let number = whole.parse::<u32>().ok().filter(|_| fraction.bytes().all(|b| b == b'0'))?;
        number.try_into().ok()
    }

    /// A string of at most `N` bytes, without its escapes. Half a surrogate pair is no string.
    pub fn string<const N: usize>(self) -> Option<String<N>> {
        let mut rest = self.0.strip_prefix('"')?.strip_suffix('"')?;
        let mut text = String::new();
        while let Some((plain, escape)) = rest.split_once('\\') {
            let character;
            (character, rest) = unescape(escape)?;
            text.push_str(plain).and(text.push(character)).ok()?;
        }
        text.push_str(rest).ok()?;
        Some(text)
    }

    /// An array's items.
    pub fn items(self) -> Option<impl Iterator<Item = Value<'a>>> {
        self.children('[')
    }

    /// An object's keys and values.
    pub fn members(self) -> Option<impl Iterator<Item = (Value<'a>, Value<'a>)>> {
        let mut children = self.children('{')?;
        Some(core::iter::from_fn(move || children.next().zip(children.next())))
    }

    /// An object's members, as settings. A name that is too long for one is empty.
    pub fn fields(self) -> Option<impl Iterator<Item = Field<'a>>> {
        let field =
            |(key, value): (Self, _)| Field { name: key.string().unwrap_or_default(), value };
        Some(self.members()?.map(field))
    }

    /// An object's last member of this name, unless that is null.
    pub fn get(self, name: &str) -> Option<Value<'a>> {
        let named =
            self.members()?.filter(|(key, _)| key.string::<16>().is_some_and(|k| k == name));
        named.last().map(|(_, value)| value).filter(|value| !value.is_null())
    }

    fn children(self, opening: char) -> Option<impl Iterator<Item = Value<'a>>> {
        let mut cursor = Cursor { text: self.0.strip_prefix(opening)?, at: 0 };
        Some(core::iter::from_fn(move || {
            let child = cursor.value(DEEPEST).ok()?;
            cursor.skip_space();
            cursor.take(b",:");
            Some(child)
        }))
    }
}

/// One setting in a request.
pub struct Field<'a> {
    pub name: String<32>,
    pub value: Value<'a>,
}

impl Field<'_> {
    /// What was `read` from the value.
    ///
    /// # Errors
    ///
    /// What it `must` be, if nothing was.
    pub fn or<T>(&self, read: Option<T>, must: impl Display) -> Result<T, Failure> {
        read.ok_or_else(|| Failure::field(&self.name, must))
    }

    /// # Errors
    ///
    /// If it is no string, or a longer one.
    pub fn text<const N: usize>(&self) -> Result<String<N>, Failure> {
        self.or(self.value.string(), format_args!("text of at most {N} bytes"))
    }

    pub fn unknown(&self) -> Failure {
        Failure::bad_request(format_args!("there is no setting \"{}\"", self.name))
    }
}

/// The character that the text after a backslash stands for, and what follows it.
fn unescape(text: &str) -> Option<(char, &str)> {
    fn code_unit(text: &str) -> Option<(u16, &str)> {
        let (digits, rest) = text.split_at_checked(4)?;
        Some((u16::from_str_radix(digits, 16).ok()?, rest))
    }
    let (letter, rest) = text.split_at_checked(1)?;
    let character = match letter {
        "b" => '\u{8}',
        "f" => '\u{c}',
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        "u" => {
            let (first, rest) = code_unit(rest)?;
            if let Some(character) = char::from_u32(first.into()) {
                return Some((character, rest));
            }
            let (second, rest) = code_unit(rest.strip_prefix("\\u")?)?;
            return Some((char::decode_utf16([first, second]).next()?.ok()?, rest));
        }
        _ => letter.chars().next()?,
    };
    Some((character, rest))
}

struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    fn value(&mut self, depth_left: usize) -> Result<Value<'a>, SyntaxError> {
        self.skip_space();
        let start = self.at;
        let rest = &self.text[start..];
        if self.take(b"{") {
            self.container(b'}', depth_left)?;
        } else if self.take(b"[") {
            self.container(b']', depth_left)?;
        } else if rest.starts_with('"') {
            self.string()?;
        } else if let Some(word) = ["true", "false", "null"].iter().find(|w| rest.starts_with(*w)) {
            self.at += word.len();
        } else {
            self.number()?;
        }
        Ok(Value(&self.text[start..self.at]))
    }

    fn container(&mut self, closing: u8, depth_left: usize) -> Result<(), SyntaxError> {
        let depth_left = depth_left.checked_sub(1).ok_or(SyntaxError::TooDeep)?;
        self.skip_space();
        if self.take(&[closing]) {
            return Ok(());
        }
        loop {
            if closing == b'}' {
                self.skip_space();
                self.string()?;
                self.skip_space();
                self.expect(b":")?;
            }
            self.value(depth_left)?;
            self.skip_space();
            if !self.take(b",") {
                return self.expect(&[closing]);
            }
        }
    }

    fn string(&mut self) -> Result<(), SyntaxError> {
        self.expect(b"\"")?;
        while !self.take(b"\"") {
            if !self.take(b"\\") {
                self.require(self.text.as_bytes().get(self.at).is_some_and(|&b| b >= b' '))?;
                self.at += 1;
            } else if self.take(b"u") {
                (0..4).try_for_each(|_| self.expect(b"0123456789abcdefABCDEF"))?;
            } else {
                self.expect(b"\"\\/bfnrt")?;
            }
        }
        Ok(())
    }

    fn number(&mut self) -> Result<(), SyntaxError> {
        self.take(b"-");
        if !self.take(b"0") {
            self.digits()?;
        }
        if self.take(b".") {
            self.digits()?;
        }
        if self.take(b"eE") {
            self.take(b"+-");
            self.digits()?;
        }
        Ok(())
    }

    fn digits(&mut self) -> Result<(), SyntaxError> {
        const DIGITS: &[u8] = b"0123456789";
        self.expect(DIGITS)?;
        while self.take(DIGITS) {}
        Ok(())
    }

    fn skip_space(&mut self) {
        while self.take(b" \t\r\n") {}
    }

    fn take(&mut self, any_of: &[u8]) -> bool {
        let found = self.text.as_bytes().get(self.at).is_some_and(|byte| any_of.contains(byte));
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, any_of: &[u8]) -> Result<(), SyntaxError> {
        let found = self.take(any_of);
        self.require(found)
    }

    fn require(&self, holds: bool) -> Result<(), SyntaxError> {
        if holds { Ok(()) } else { Err(SyntaxError::At(self.at)) }
    }
}
