//! Live data as senders make it.

use std::{
    net::{Ipv4Addr, SocketAddr, UdpSocket},
    time::Duration,
};

use crate::server::eventually;

/// RGB bytes that no other `number` and no other place on the strip has.
pub fn frame(leds: usize, number: u16) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(number.into());
    (0..3 * leds).map(|_| random.u8(..)).collect()
}

/// As `/json/live` gives them.
pub fn colors(frame: &[u8]) -> Vec<String> {
    frame.as_chunks().0.iter().map(|[r, g, b]| format!("{r:02X}{g:02X}{b:02X}")).collect()
}

/// Numbered by the frame, as LedFx does it.
pub fn ddp(frame: &[u8], number: u16) -> Vec<Vec<u8>> {
    let packet = |(offset, data): (u32, &[u8])| {
        let flags = 0x40 | u8::from(offset as usize + data.len() == frame.len());
        let (head, length) = ([flags, (number % 15) as u8 + 1, 0x0b, 1], data.len() as u16);
        [&head[..], &offset.to_be_bytes(), &length.to_be_bytes(), data].concat()
    };
    (0..).step_by(1440).zip(frame.chunks(1440)).map(packet).collect()
}

/// From universe 0.
pub fn art_dmx(frame: &[u8]) -> Vec<Vec<u8>> {
    let packet = |(universe, slots): (u16, &[u8])| {
        let (head, length) = (&b"Art-Net\0\x00\x50\x00\x0e\0\0"[..], slots.len() as u16);
        [head, &universe.to_le_bytes(), &length.to_be_bytes(), slots].concat()
    };
    (0..).zip(frame.chunks(510)).map(packet).collect()
}

/// It stays for a second.
pub fn dnrgb(frame: &[u8]) -> Vec<Vec<u8>> {
    let packet = |(first, data): (u16, &[u8])| [&[4, 1], &first.to_be_bytes(), data].concat();
    (0..).step_by(489).zip(frame.chunks(3 * 489)).map(packet).collect()
}

/// Polls from any port of `own`, a loopback address that no other test has. Returns the universes of
/// the first reply that comes to Art-Net's port there.
pub fn art_poll(own: [u8; 4], node: SocketAddr) -> Vec<u8> {
    let [poller, listener] =
        [0, 6454].map(|port| UdpSocket::bind((Ipv4Addr::from(own), port)).unwrap());
    listener.set_read_timeout(Some(Duration::from_secs(2))).unwrap();
    let mut reply = [0; 512];
    let (length, from) = eventually("ArtPollReply", || {
        poller.send_to(b"Art-Net\0\x00\x20\x00\x0e\0\0", node).unwrap();
        listener.recv_from(&mut reply).ok()
    });
    assert_eq!((length, from, &reply[..10]), (239, node, &b"Art-Net\0\x00\x21"[..]));
    reply[190..][..reply[173].into()].into()
}
