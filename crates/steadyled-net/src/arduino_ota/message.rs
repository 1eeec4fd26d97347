//! The two datagrams that an ArduinoOTA client sends: one line each, of fields split by spaces.

use core::{num::NonZeroU16, str::FromStr};

use super::hex;

mod command {
    pub const FIRMWARE: u32 = 0;
    pub const FILESYSTEM: u32 = 100;
    pub const ANSWER: u32 = 200;
}

/// An answer in the long form, with room for a carriage return.
pub const LONGEST_MESSAGE: usize = "200 ".len() + 64 + " ".len() + 64 + "\r\n".len();

/// Each fits the 32 bytes that a client reads of a refusal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Invalid {
    /// It gets no reply. Our replies are such text, so two devices cannot keep each other talking.
    #[error("not an ArduinoOTA message")]
    Foreign,
    #[error("unknown command {0}")]
    Command(u32),
    #[error("this device has no filesystem")]
    Filesystem,
    #[error("bad or missing {0}")]
    Field(&'static str),
    #[error("too many fields")]
    Surplus,
}

/// An offer of a firmware image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Invitation {
    /// Where the client waits for the device to connect.
    pub port: NonZeroU16,
    pub size: u32,
    pub md5: [u8; 16],
}

/// The proof of the password. Its length tells which form the client used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Response {
    Md5([u8; 16]),
    Pbkdf2([u8; 32]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer<'a> {
    pub client_nonce: &'a str,
    pub response: Response,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message<'a> {
    Invitation(Invitation),
    Answer(Answer<'a>),
}

impl<'a> Message<'a> {
    /// # Errors
    ///
    /// The first field that is wrong.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Invalid> {
        let text = str::from_utf8(bytes).ok().filter(|text| text.len() <= LONGEST_MESSAGE);
        let mut fields = text.ok_or(Invalid::Foreign)?.split_ascii_whitespace();
        let mut next = || fields.next().unwrap_or_default();
        let message = match number(next()).ok_or(Invalid::Foreign)? {
            command::FIRMWARE => Self::Invitation(Invitation {
                port: number(next()).ok_or(Invalid::Field("port"))?,
                size: number(next()).ok_or(Invalid::Field("size"))?,
                md5: hex::decode(next()).ok_or(Invalid::Field("MD5"))?,
            }),
            command::ANSWER => Self::Answer(Answer {
                client_nonce: client_nonce(next()).ok_or(Invalid::Field("client nonce"))?,
                response: response(next()).ok_or(Invalid::Field("response"))?,
            }),
            command::FILESYSTEM => return Err(Invalid::Filesystem),
            other => return Err(Invalid::Command(other)),
        };
        if next().is_empty() { Ok(message) } else { Err(Invalid::Surplus) }
    }
}

fn number<T: FromStr>(field: &str) -> Option<T> {
    field.parse().ok().filter(|_| field.bytes().all(|byte| byte.is_ascii_digit()))
}

fn client_nonce(field: &str) -> Option<&str> {
    let is_hex = field.bytes().all(|byte| byte.is_ascii_hexdigit());
    (is_hex && matches!(field.len(), 32 | 64)).then_some(field)
}

fn response(field: &str) -> Option<Response> {
    hex::decode(field).map(Response::Md5).or_else(|| hex::decode(field).map(Response::Pbkdf2))
}
