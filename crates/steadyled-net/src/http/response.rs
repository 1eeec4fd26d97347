//! Writes an answer through the worker's buffer.

use core::fmt::{self, Write as _};

use embedded_io_async::Write;

use super::{
    connection::Broken,
    exchange::{Reply, Text},
    failure::Failure,
    json::Quoted,
};
use crate::device::PORTAL_ADDRESS;

/// The part of the buffer that holds the lines of the head that vary.
pub(super) const HEAD_ROOM: usize = 192;
/// With one request to a connection, no worker is held by a client that has nothing to ask.
const FIXED_HEADERS: &str = "Connection: close\r\n\
    Cache-Control: no-store\r\n\
    X-Content-Type-Options: nosniff\r\n\
    X-Frame-Options: DENY\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\r\n";

const OWN_SCRIPTS_ONLY: &str = "Content-Security-Policy: default-src 'self'; \
    img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'\r\n";
/// A reply of this type goes down a WebSocket as a binary message.
pub const BINARY: &str = "application/octet-stream";
const JSON: &str = "application/json";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct File {
    pub content_type: &'static str,
    /// The library's part, then the program's. A user's file has only the second.
    pub parts: [&'static [u8]; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Redirect {
    /// Whether the request named another host.
    pub to_portal_address: bool,
    pub path: &'static str,
}

/// Whether a document goes on after the part that was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest {
    More,
    Done,
}

/// What a program answers with.
pub enum Body<D> {
    /// What it has written to the reply.
    Written,
    Document(D),
    /// An empty answer, or on a WebSocket none.
    Nothing,
}

/// What a program makes of a request.
pub struct Answer<D, J> {
    pub body: Body<D>,
    /// Work on the flash, which the keeper does first. If that fails, the failure is the answer.
    pub job: Option<J>,
    /// Whether the device restarts once the answer is out.
    pub restarts: bool,
}

impl<D, J> From<Body<D>> for Answer<D, J> {
    fn from(body: Body<D>) -> Self {
        Self { body, job: None, restarts: false }
    }
}

impl Reply<'_> {
    pub(super) fn into_response<D>(self) -> Response<D> {
        Response::Written { content_type: self.content_type, length: self.text.length }
    }
}

pub(super) enum Response<D> {
    File(File),
    /// JSON, written in parts so that it needs no buffer of its own size.
    Document(D),
    /// The body is in the buffer already, after [`HEAD_ROOM`].
    Written {
        content_type: &'static str,
        length: usize,
    },
    Redirect(Redirect),
    Failure(Failure),
    Nothing,
}

pub(super) type WritePart<'a, D> =
    &'a dyn Fn(&mut D, usize, &mut Text<'_>) -> Result<Rest, fmt::Error>;

impl<D: Clone> Response<D> {
    /// A document that is longer than the buffer has no Content-Length, and ends with the connection.
    pub async fn send(
        &mut self,
        write_part: WritePart<'_, D>,
        head_only: bool,
        buffer: &mut [u8],
        connection: &mut impl Write<Error = Broken>,
    ) -> Result<(), Broken> {
        let (head, body) = buffer.split_at_mut(HEAD_ROOM);
        let (mut head, mut body) = (Text::new(head), Text::new(body));
        let mut next_part = self.fill(write_part, 0, &mut body)?;
        let first = if let Self::File(file) = self { file.parts } else { [body.bytes(), &[]] };
        let length = next_part.is_none().then_some(first[0].len() + first[1].len());
        self.write_head(length, &mut head).map_err(|_| Broken::Lost)?;
        let [first, second] = if head_only { Default::default() } else { first };
        let policy = self.policy().as_bytes();
        for bytes in [head.bytes(), policy, FIXED_HEADERS.as_bytes(), first, second] {
            connection.write_all(bytes).await?;
        }
        while let Some(part) = next_part.filter(|_| !head_only) {
            next_part = self.fill(write_part, part, &mut body)?;
            connection.write_all(body.bytes()).await?;
        }
        Ok(())
    }

    /// A user's own page may have inline scripts, and fetch from where it likes.
    fn policy(&self) -> &'static str {
        match self {
            Self::File(File { parts: [[], _], .. }) | Self::Written { .. } => "",
            _ => OWN_SCRIPTS_ONLY,
        }
    }

    /// Puts as many parts in `body` as fit, and returns the index of the next one, if any.
    pub fn fill(
        &mut self,
        write_part: WritePart<'_, D>,
        mut part: usize,
        body: &mut Text<'_>,
    ) -> Result<Option<usize>, Broken> {
        body.length = if let Self::Written { length, .. } = self { *length } else { 0 };
        loop {
            let whole_parts = body.length;
            let rest = match self {
                Self::Document(document) => {
                    // A part that does not fit is written again, from where the document then stood.
                    let before = document.clone();
                    write_part(document, part, body).inspect_err(|_| *document = before)
                }
                Self::Failure(failure) => {
                    write!(body, r#"{{"error":{}}}"#, Quoted(failure)).map(|()| Rest::Done)
                }
                Self::File(_) | Self::Written { .. } | Self::Redirect(_) | Self::Nothing => {
                    Ok(Rest::Done)
                }
            };
            match rest {
                Ok(Rest::More) => part += 1,
                Ok(Rest::Done) => return Ok(None),
                Err(_) if whole_parts == 0 => {
                    log::error!("a part of an answer is longer than the buffer");
                    return Err(Broken::Lost);
                }
                Err(_) => {
                    body.length = whole_parts;
                    return Ok(Some(part));
                }
            }
        }
    }

    fn write_head(&self, length: Option<usize>, out: &mut Text<'_>) -> fmt::Result {
        let (status, content_type) = match self {
            Self::File(File { content_type, .. }) | Self::Written { content_type, .. } => {
                (200, Some(*content_type))
            }
            Self::Document(_) => (200, Some(JSON)),
            Self::Redirect(_) => (302, None),
            Self::Nothing => (200, None),
            Self::Failure(failure) => (failure.status, Some(JSON)),
        };
        write!(out, "HTTP/1.1 {status} {}\r\n", phrase(status))?;
        if let Some(kind) = content_type {
            let is_bare_text = kind.starts_with("text/") && !kind.contains(';');
            let charset = if is_bare_text { "; charset=utf-8" } else { "" };
            write!(out, "Content-Type: {kind}{charset}\r\n")?;
        }
        match self {
            Self::Redirect(Redirect { to_portal_address: true, path }) => {
                write!(out, "Location: http://{PORTAL_ADDRESS}{path}\r\n")?;
            }
            Self::Redirect(Redirect { path, .. }) => write!(out, "Location: {path}\r\n")?,
            Self::Failure(Failure { retry_after_s: Some(seconds), .. }) => {
                write!(out, "Retry-After: {seconds}\r\n")?;
            }
            _ => {}
        }
        length.map_or(Ok(()), |length| write!(out, "Content-Length: {length}\r\n"))
    }
}

fn phrase(status: u16) -> &'static str {
    match status {
        200 => "OK",
        302 => "Found",
        400 => "Bad Request",
        401 => "Unauthorized",
        403 => "Forbidden",
        404 => "Not Found",
        405 => "Method Not Allowed",
        408 => "Request Timeout",
        409 => "Conflict",
        411 => "Length Required",
        413 => "Content Too Large",
        429 => "Too Many Requests",
        431 => "Request Header Fields Too Large",
        500 => "Internal Server Error",
        503 => "Service Unavailable",
        507 => "Insufficient Storage",
        _ => "Refused",
    }
}
