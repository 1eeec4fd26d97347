//! Reads a request's body.

use edge_http::{BodyType, io::Body};
use embedded_io_async::{Read, Write};

use super::{
    connection::{Broken, Connection, Socket},
    failure::Failure,
    limits::BODY_TIME,
    workers::Stage,
};

/// What a head says of its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expected {
    pub kind: BodyType,
    /// Whether the client waits for our word before it sends the body.
    pub waits_for_continue: bool,
}

/// Tells a client that has asked that it may send the body.
pub async fn invite(
    expected: Expected,
    connection: &mut impl Write<Error = Broken>,
) -> Result<(), Broken> {
    if expected.waits_for_continue {
        connection.write_all(b"HTTP/1.1 100 Continue\r\n\r\n").await?;
    }
    Ok(())
}

/// Reads the whole body, which must fit `buffer`, and returns its length.
pub async fn read(
    expected: Expected,
    connection: &mut Connection<'_, impl Socket>,
    buffer: &mut [u8],
) -> Result<usize, Failure> {
    let most = buffer.len();
    let too_large = || Failure::new(413, format_args!("a body may have {most} bytes"));
    if matches!(expected.kind, BodyType::ContentLen(length) if length > most as u64) {
        return Err(too_large());
    }
    connection.begin(Stage::Requesting, BODY_TIME);
    invite(expected, connection).await?;
    let (mut chunk_buffer, mut excess, mut length) = ([0; 1], [0; 1], 0);
    let mut body = Body::new(expected.kind, &mut chunk_buffer, 0, connection);
    loop {
        let room = if length < most { &mut buffer[length..] } else { &mut excess };
        match body.read(room).await? {
            0 if body.is_complete() => return Ok(length),
            0 => return Err(Failure::bad_request("the body was cut short")),
            _ if length == most => return Err(too_large()),
            read => length += read,
        }
    }
}

/// Hands the body to `take` in pieces, through `buffer`.
pub async fn stream(
    expected: Expected,
    connection: &mut Connection<'_, impl Socket>,
    buffer: &mut [u8],
    mut take: impl FnMut(&[u8]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    invite(expected, connection).await?;
    let mut chunk_buffer = [0; 1];
    let mut body = Body::new(expected.kind, &mut chunk_buffer, 0, connection);
    loop {
        match body.read(buffer).await? {
            0 if body.is_complete() => return Ok(()),
            0 => return Err(Failure::bad_request("the body was cut short")),
            length => take(&buffer[..length])?,
        }
    }
}
