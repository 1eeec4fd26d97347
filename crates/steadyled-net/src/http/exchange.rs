//! A request for one of the program's routes, and the reply that the program writes.

use core::{fmt, str::FromStr};

use heapless::Vec;
use serde::{Serialize, de::DeserializeOwned};

use super::{failure::Failure, json::Value};

/// The longest value in a query, and the longest JSON string that holds an escape.
const LONGEST_TEXT: usize = 256;

/// A request for one of the program's [`Route`](crate::Route)s.
#[derive(Debug)]
pub struct Request<'a> {
    query: &'a [u8],
    body: &'a [u8],
    is_admin: bool,
}

impl<'a> Request<'a> {
    #[doc(hidden)]
    pub fn new(query: &'a [u8], body: &'a [u8]) -> Self {
        Self { query, body, is_admin: false }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn by_admin(self, is_admin: bool) -> Self {
        Self { is_admin, ..self }
    }

    #[doc(hidden)]
    pub fn is_admin(&self) -> bool {
        self.is_admin
    }

    /// All that follows the path, as it was sent.
    #[doc(hidden)]
    pub fn raw_query(&self) -> &'a [u8] {
        self.query
    }

    /// The value of `name` after the path's `?`: 40 for `level` in `/dim?level=40`.
    ///
    /// # Errors
    ///
    /// A refusal that names it, if it is missing or is no `T`.
    pub fn query<T: FromStr>(&self, name: &str) -> Result<T, Failure> {
        let mut pairs = self.query.split(|&byte| byte == b'&');
        let value = pairs.find_map(|pair| pair.strip_prefix(name.as_bytes())?.strip_prefix(b"="));
        let value = value.ok_or_else(|| Failure::field(name, "given"))?;
        percent_decode(value)
            .and_then(|bytes| str::from_utf8(&bytes).ok()?.parse().ok())
            .ok_or_else(|| Failure::bad_request(format_args!("{name} cannot have that value")))
    }

    /// The body as it was sent.
    pub fn body(&self) -> &'a [u8] {
        self.body
    }

    /// The body, read as JSON.
    ///
    /// # Errors
    ///
    /// A refusal, if it is not JSON or is no `T`.
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, Failure> {
        // Our reader comes first, because it bounds the nesting and with it the stack.
        let text = Value::parse(self.body)?.text();
        let read = serde_json_core::from_str_escaped(text, &mut [0; LONGEST_TEXT]);
        read.map(|(value, _)| value)
            .map_err(|_| Failure::bad_request("the JSON lacks a field, or has a wrong value"))
    }
}

fn percent_decode(text: &[u8]) -> Option<Vec<u8, LONGEST_TEXT>> {
    let (mut rest, mut decoded) = (text.iter().copied(), Vec::new());
    while let Some(byte) = rest.next() {
        let mut digit = || char::from(rest.next()?).to_digit(16);
        let byte = match byte {
            b'%' => (digit()? << 4 | digit()?) as u8,
            b'+' => b' ',
            _ => byte,
        };
        decoded.push(byte).ok()?;
    }
    Some(decoded)
}

/// The answer to a request. Fill it with `write!`, or with [`json`](Self::json).
///
/// It holds 1,856 bytes, and at most 2,048 together with the request's query and body.
#[derive(Debug)]
pub struct Reply<'a> {
    pub(super) text: Text<'a>,
    pub(super) content_type: &'static str,
}

impl<'a> Reply<'a> {
    #[doc(hidden)]
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { text: Text::new(buffer), content_type: "text/plain" }
    }

    /// Replaces `text/plain`, for instance with `text/html`.
    pub fn set_content_type(&mut self, content_type: &'static str) {
        self.content_type = content_type;
    }

    /// Adds bytes that need not be text.
    ///
    /// # Errors
    ///
    /// If they do not fit.
    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        Ok(self.text.push(bytes)?)
    }

    /// Makes `value` the whole answer, as JSON.
    ///
    /// # Errors
    ///
    /// If it does not fit.
    pub fn json(&mut self, value: &impl Serialize) -> Result<(), Failure> {
        self.text.length =
            serde_json_core::to_slice(value, self.text.buffer).map_err(|_| fmt::Error)?;
        self.content_type = "application/json";
        Ok(())
    }
}

impl fmt::Write for Reply<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.write_str(text)
    }
}

/// The written part of a buffer.
#[derive(Debug)]
pub(super) struct Text<'a> {
    buffer: &'a mut [u8],
    pub length: usize,
}

impl<'a> Text<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, length: 0 }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    fn push(&mut self, bytes: &[u8]) -> fmt::Result {
        let room = self.buffer[self.length..].get_mut(..bytes.len()).ok_or(fmt::Error)?;
        room.copy_from_slice(bytes);
        self.length += bytes.len();
        Ok(())
    }
}

impl fmt::Write for Text<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes())
    }
}
