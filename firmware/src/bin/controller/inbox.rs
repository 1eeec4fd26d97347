//! One queue for all protocols of live data.
//!
//! A frame comes as a burst of packets, so a UDP socket for each port would need room for a whole
//! frame, although only one protocol has the strip at a time. A raw socket takes all UDP instead.

use core::net::Ipv4Addr;

use embassy_net::{
    Stack,
    raw::{IpProtocol, IpVersion, PacketMetadata, RawSocket},
};
use smoltcp::wire::{Ipv4Packet, UDP_HEADER_LEN, UdpPacket};
use static_cell::ConstStaticCell;
use steadyled_controller::listener::{Datagram, Inbox, Protocol, longest_burst};
use steadyled_esp::{CHIP, static_buffer};

const PACKETS: usize = longest_burst(CHIP).0;
const BYTES: usize = longest_burst(CHIP).1;

pub struct RawInbox {
    stack: Stack<'static>,
    socket: RawSocket<'static>,
}

impl RawInbox {
    /// It may be made once.
    pub fn new(stack: Stack<'static>) -> Self {
        static PLACES: ConstStaticCell<[PacketMetadata; PACKETS]> =
            ConstStaticCell::new([PacketMetadata::EMPTY; PACKETS]);
        let (version, protocol) = (Some(IpVersion::Ipv4), Some(IpProtocol::Udp));
        let (places, bytes) = (PLACES.take(), static_buffer!(BYTES));
        let socket = RawSocket::new(stack, version, protocol, places, bytes, &mut [], &mut []);
        Self { stack, socket }
    }

    /// Makes the checks that the stack makes for a UDP socket.
    fn open(&self, packet: &[u8]) -> Option<Datagram> {
        let ip = Ipv4Packet::new_checked(packet).ok()?;
        let udp = UdpPacket::new_checked(ip.payload()).ok()?;
        let protocol = Protocol::ALL.into_iter().find(|it| it.port() == udp.dst_port())?;
        let (from, to) = (ip.src_addr(), ip.dst_addr());
        let start = usize::from(ip.header_len()) + UDP_HEADER_LEN;
        let place = start..start + udp.payload().len();
        let is_sound = self.is_ours(to) && udp.verify_checksum(&from.into(), &to.into());
        is_sound.then_some(Datagram { protocol, from: from.into(), place })
    }

    fn is_ours(&self, to: Ipv4Addr) -> bool {
        let Some(own) = self.stack.config_v4().map(|config| config.address) else { return false };
        let is_broadcast = to.is_broadcast() || own.broadcast() == Some(to);
        to == own.address() || is_broadcast || self.stack.has_multicast_group(to)
    }
}

impl Inbox for RawInbox {
    async fn receive(&mut self, buffer: &mut [u8]) -> Datagram {
        loop {
            let length = self.socket.recv(buffer).await.unwrap_or(0);
            if let Some(datagram) = self.open(&buffer[..length]) {
                return datagram;
            }
        }
    }
}
