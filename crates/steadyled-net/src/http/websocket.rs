//! The frames of a WebSocket (RFC 6455), on a connection whose handshake is done.

use edge_ws::{Error, FrameHeader, FrameType};
use embedded_io_async::{Read, Write};

use super::connection::Broken;

/// The longest payload of a ping, a pong or a close.
const LONGEST_CONTROL: usize = 125;

/// Why a WebSocket ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// We say so, with this status.
    Closing(u16),
    Broken(Broken),
}

impl Ending {
    pub const NORMAL: Self = Self::Closing(1000);
    pub const GOING_AWAY: Self = Self::Closing(1001);
    pub const PROTOCOL_ERROR: Self = Self::Closing(1002);
    pub const TOO_BIG: Self = Self::Closing(1009);
}

impl From<Broken> for Ending {
    fn from(broken: Broken) -> Self {
        Self::Broken(broken)
    }
}

/// Reads frames until one has data, and answers pings on the way. It gives `None` after a ping or a
/// pong, unless a message is `unfinished`.
///
/// # Errors
///
/// If the client closes, or breaks the protocol.
pub async fn next_header<C>(
    connection: &mut C,
    unfinished: bool,
) -> Result<Option<FrameHeader>, Ending>
where
    C: Read<Error = Broken> + Write<Error = Broken>,
{
    loop {
        let header = read_header(connection).await?;
        match header.frame_type {
            FrameType::Text(_) | FrameType::Binary(_) if !unfinished => return Ok(Some(header)),
            FrameType::Continue(_) if unfinished => return Ok(Some(header)),
            FrameType::Close => return Err(Ending::NORMAL),
            FrameType::Ping | FrameType::Pong if header.payload_len <= LONGEST_CONTROL as u64 => {
                let mut payload = [0; LONGEST_CONTROL];
                let length = read_payload(connection, &header, &mut payload).await?;
                if header.frame_type == FrameType::Ping {
                    send(connection, FrameType::Pong, &payload[..length]).await?;
                }
            }
            _ => return Err(Ending::PROTOCOL_ERROR),
        }
        if !unfinished {
            return Ok(None);
        }
    }
}

/// Reads the message that `header` begins into `room`, and returns its length.
///
/// # Errors
///
/// As [`next_header`], or if it does not fit.
pub async fn read_message<C>(
    connection: &mut C,
    mut header: FrameHeader,
    room: &mut [u8],
) -> Result<usize, Ending>
where
    C: Read<Error = Broken> + Write<Error = Broken>,
{
    let mut length = 0;
    loop {
        length += read_payload(connection, &header, &mut room[length..]).await?;
        if header.frame_type.is_final() {
            return Ok(length);
        }
        header = next_header(connection, true).await?.ok_or(Ending::PROTOCOL_ERROR)?;
    }
}

async fn read_header(connection: &mut impl Read<Error = Broken>) -> Result<FrameHeader, Ending> {
    let (mut bytes, mut length) = ([0; FrameHeader::MAX_LEN], 0);
    loop {
        match FrameHeader::deserialize(&bytes[..length]) {
            Ok((header, _)) if header.mask_key.is_some() => return Ok(header),
            Err(Error::Incomplete(more)) => {
                let room = bytes.get_mut(length..length + more).ok_or(Ending::PROTOCOL_ERROR)?;
                connection.read_exact(room).await.map_err(|_| Broken::Lost)?;
                length += more;
            }
            _ => return Err(Ending::PROTOCOL_ERROR),
        }
    }
}

async fn read_payload(
    connection: &mut impl Read<Error = Broken>,
    header: &FrameHeader,
    room: &mut [u8],
) -> Result<usize, Ending> {
    let length = usize::try_from(header.payload_len).ok();
    let room = length.and_then(|length| room.get_mut(..length)).ok_or(Ending::TOO_BIG)?;
    connection.read_exact(room).await.map_err(|_| Broken::Lost)?;
    header.mask(room, 0);
    Ok(room.len())
}

/// # Errors
///
/// If the connection breaks.
pub async fn send(
    connection: &mut impl Write<Error = Broken>,
    frame_type: FrameType,
    payload: &[u8],
) -> Result<(), Broken> {
    let (header, mut bytes) = (
        FrameHeader { frame_type, payload_len: payload.len() as u64, mask_key: None },
        [0; FrameHeader::MAX_LEN],
    );
    let length = header.serialize(&mut bytes).map_err(|_| Broken::Lost)?;
    connection.write_all(&bytes[..length]).await?;
    connection.write_all(payload).await
}
