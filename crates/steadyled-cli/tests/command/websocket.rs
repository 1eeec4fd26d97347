//! A plain WebSocket client.

use std::{
    io::{Read, Write},
    net::{SocketAddr, TcpStream},
    time::Duration,
};

use serde_json::Value;

pub const TEXT: u8 = 1;
pub const BINARY: u8 = 2;
pub const CLOSE: u8 = 8;
pub const PING: u8 = 9;
pub const PONG: u8 = 10;
pub const LAST: u8 = 0x80;
/// The key is RFC 6455's example.
pub const UPGRADE: [&str; 3] = [
    "Upgrade: websocket",
    "Sec-WebSocket-Version: 13",
    "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==",
];

pub struct Socket(pub TcpStream);

impl Socket {
    /// It gives the first message too.
    pub fn open(http: SocketAddr, headers: &[&str]) -> (Self, Value) {
        let mut socket = Self(TcpStream::connect(http).unwrap());
        socket.0.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let headers = [&UPGRADE, headers].concat().join("\r\n");
        write!(socket.0, "GET /ws HTTP/1.1\r\nConnection: Upgrade\r\n{headers}\r\n\r\n").unwrap();
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            head.push(socket.bytes(1)[0].into());
        }
        assert!(head.contains(" 101 ") && head.contains("s3pPLMBiTxaQ9kYGzzhZRbK+xOo="), "{head}");
        let first = socket.json();
        (socket, first)
    }

    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.0.read_exact(&mut bytes).unwrap();
        bytes
    }

    pub fn send_frame(&mut self, first: u8, payload: &[u8]) {
        let (mask, length) = ([1, 2, 3, 4], payload.len() as u16);
        let mut frame = vec![first, 0x80 | length.min(126) as u8];
        frame.extend(length.to_be_bytes().iter().filter(|_| length > 125).chain(&mask));
        frame.extend(payload.iter().zip(mask.iter().cycle()).map(|(byte, mask)| byte ^ mask));
        self.0.write_all(&frame).unwrap();
    }

    pub fn message(&mut self) -> (u8, Vec<u8>) {
        let (mut kind, mut payload) = (0, Vec::new());
        loop {
            let [first, length] = self.bytes(2)[..] else { unreachable!() };
            let length = match length {
                126 => u16::from_be_bytes(self.bytes(2).try_into().unwrap()),
                short => short.into(),
            };
            payload.extend(self.bytes(length.into()));
            kind |= first & 15;
            if first & LAST != 0 {
                return (kind, payload);
            }
        }
    }

    pub fn json(&mut self) -> Value {
        let (kind, payload) = self.message();
        assert_eq!(kind, TEXT);
        serde_json::from_slice(&payload).unwrap()
    }

    pub fn ask(&mut self, message: Value) -> Value {
        self.send_frame(LAST | TEXT, message.to_string().as_bytes());
        self.json()
    }
}
