//! Gives addresses to the access point's guests, with the device as their router and name server.

use core::{net::Ipv4Addr, ops::Range};

use edge_dhcp::{
    Options, Packet,
    server::{Server, ServerOptions},
};
use edge_nal::{UdpReceive, UdpSend};
use embassy_time::Instant;

use crate::device::PORTAL_ADDRESS;

pub const PORT: u16 = 67;
const CLIENT_PORT: u16 = 68;
const LEASES: usize = 16;
/// Short, so that phones which come and go do not use the addresses up.
const LEASE_SECONDS: u32 = 300;
/// A client keeps to this size until a server allows more.
const MAX_PACKET: usize = 576;
/// Some clients drop a reply that is shorter than BOOTP's.
const MIN_PACKET: usize = 300;
const FLAGS: Range<usize> = 10..12;

/// Answers requests on `socket`, which is bound to [`PORT`] on the access point, for ever.
pub async fn serve(mut socket: impl UdpReceive + UdpSend) -> ! {
    let mut leases = Leases::new(|| Instant::now().as_secs());
    let (mut request, mut reply) = ([0; MAX_PACKET], [0; MIN_PACKET]);
    loop {
        let (length, _) = crate::udp::receive(&mut socket, &mut request).await;
        if let Some(to) = leases.answer(&request[..length], &mut reply) {
            // The phone asks again.
            let _ = socket.send((to, CLIENT_PORT).into(), &reply).await;
        }
    }
}

struct Leases<F>(Server<F, LEASES>);

impl<F: FnMut() -> u64> Leases<F> {
    fn new(seconds: F) -> Self {
        let mut server = Server::new(seconds, PORTAL_ADDRESS);
        // edge-dhcp takes expired leases back only once every address in its range has one.
        server.range_end = Ipv4Addr::from_bits(server.range_start.to_bits() + LEASES as u32 - 1);
        Self(server)
    }

    /// Writes the reply, and returns where it goes.
    fn answer(&mut self, request: &[u8], reply: &mut [u8; MIN_PACKET]) -> Option<Ipv4Addr> {
        let mut offer = ServerOptions::new(PORTAL_ADDRESS, None);
        (offer.gateways, offer.dns) = (&[PORTAL_ADDRESS], &[PORTAL_ADDRESS]);
        offer.lease_duration_secs = LEASE_SECONDS;
        let mut options = Options::buf();
        let packet = self.0.handle_request(&mut options, &offer, &Packet::decode(request).ok()?)?;
        reply.fill(0);
        packet.encode(reply).ok()?;
        // edge-dhcp looks for the broadcast flag in the wrong byte.
        reply[FLAGS].copy_from_slice(&request[FLAGS]);
        // Only a client that renews its address can be reached at it.
        Some(if packet.ciaddr == packet.yiaddr && !packet.ciaddr.is_unspecified() {
            packet.ciaddr
        } else {
            Ipv4Addr::BROADCAST
        })
    }
}

#[cfg(test)]
mod tests {
    use core::cell::Cell;

    use super::*;

    #[test]
    fn addresses_come_back_when_their_leases_end() {
        let now = Cell::new(0);
        let mut leases = Leases::new(|| now.get());
        let mut ask = |phone: u8, options: Options<'_>| {
            let (mut request, mut reply) = ([0; MAX_PACKET], [0; MIN_PACKET]);
            let packet = Packet::new_request([2, 0, 0, 0, 0, phone], 1, 0, None, true, options);
            leases.answer(packet.encode(&mut request).unwrap(), &mut reply)?;
            Some(Packet::decode(&reply).unwrap().yiaddr).filter(|given| !given.is_unspecified())
        };
        let mut lease = |phone| {
            let offered = ask(phone, Options::discover(None, &mut Options::buf()))?;
            ask(phone, Options::request(offered, &mut Options::buf()))
        };
        for round in 0..3 {
            assert!((0..16).all(|phone| lease(20 * round + phone).is_some()));
            assert_eq!(lease(99), None);
            now.set(now.get() + 301);
        }
    }
}
