//! What must hold of the reader of WebSocket frames for any bytes. The fuzz target shares this file.

use embedded_io_async::{ErrorType, Read, Write};
use steadyled_net::http::{
    Broken,
    websocket::{Ending, next_header, read_message},
};

pub const ROOM: usize = 300;

struct Client<'a> {
    sent: &'a [u8],
    received: Vec<u8>,
}

impl ErrorType for Client<'_> {
    type Error = Broken;
}

impl Read for Client<'_> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Broken> {
        let length = buffer.len().min(self.sent.len()).min(5);
        buffer[..length].copy_from_slice(self.sent.split_off(..length).unwrap());
        Ok(length)
    }
}

impl Write for Client<'_> {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Broken> {
        self.received.extend(bytes);
        Ok(bytes.len())
    }

    async fn flush(&mut self) -> Result<(), Broken> {
        Ok(())
    }
}

/// The messages in `bytes`, and why they end. The reader always ends, and sends nothing but pongs, which
/// are shorter than what it got.
pub fn read(bytes: &[u8]) -> (Vec<Vec<u8>>, Ending) {
    let (mut client, mut messages) = (Client { sent: bytes, received: Vec::new() }, Vec::new());
    let Err(ending): Result<std::convert::Infallible, _> = embassy_futures::block_on(async {
        loop {
            let Some(header) = next_header(&mut client, false).await? else { continue };
            let mut room = [0; ROOM];
            let length = read_message(&mut client, header, &mut room).await?;
            messages.push(room[..length].to_vec());
        }
    });
    let mut pongs = &client.received[..];
    while let [first, length, rest @ ..] = pongs {
        assert!(*first == 0x8a && *length <= 125);
        pongs = &rest[usize::from(*length)..];
    }
    assert!(client.received.len() + messages.concat().len() <= bytes.len());
    (messages, ending)
}
