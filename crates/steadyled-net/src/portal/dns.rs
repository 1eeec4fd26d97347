//! A name server that gives the portal's address for every name.

use core::time::Duration;

use edge_nal::{UdpReceive, UdpSend};

use crate::device::PORTAL_ADDRESS;

pub const PORT: u16 = 53;
/// The most that plain DNS carries over UDP.
const MAX_PACKET: usize = 512;
/// A phone must forget these answers as soon as it is back on a real network.
const TTL: Duration = Duration::from_secs(1);
/// The header's byte and bit that mark a response.
const RESPONSE: (usize, u8) = (2, 0x80);

/// Answers queries on `socket`, which is bound to [`PORT`] on the access point, for ever.
pub async fn serve(mut socket: impl UdpReceive + UdpSend) -> ! {
    let (mut query, mut reply) = ([0; MAX_PACKET], [0; MAX_PACKET]);
    loop {
        let (length, sender) = crate::udp::receive(&mut socket, &mut query).await;
        if let Some(length) = answer(&query[..length], &mut reply) {
            // The phone asks again.
            let _ = socket.send(sender, &reply[..length]).await;
        }
    }
}

fn answer(query: &[u8], reply: &mut [u8]) -> Option<usize> {
    // edge-captive would answer a response, which two servers could keep up for ever.
    if query.get(RESPONSE.0)? & RESPONSE.1 != 0 {
        return None;
    }
    let length = edge_captive::reply(query, &PORTAL_ADDRESS.octets(), TTL, reply).ok()?;
    // It leaves this out of its "not implemented".
    reply[RESPONSE.0] |= RESPONSE.1;
    Some(length)
}
