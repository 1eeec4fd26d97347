//! The router of the network that the device joins: a DHCP server, and an ear for IGMP.

use std::net::Ipv4Addr;

use smoltcp::{
    iface::SocketHandle,
    socket::udp,
    wire::{
        DHCP_CLIENT_PORT, DHCP_SERVER_PORT, DhcpMessageType, DhcpPacket, DhcpRepr, EthernetFrame,
        EthernetProtocol, IgmpPacket, IgmpRepr, IpProtocol, Ipv4Cidr, Ipv4Packet,
    },
};
use steadyled_wave::{MILLISECOND, Picos, SECOND};

use super::computer::Computer;
use crate::commands::run::wifi::journal::Journal;

const OWN_NUMBER: u8 = 1;
const DEVICE: Ipv4Addr = address(50).address();
const LEASE_SECONDS: u32 = 2 * 60 * 60;
/// The device needs a moment to take its address up, and smoltcp repeats no ARP request for 1 s.
const SETTLING: Picos = 50 * MILLISECOND;
/// A device that has rejoined, and asks for no address in this time, has kept its old one.
const TIME_TO_ASK: Picos = 3 * SECOND;

/// The address of computer `number`.
pub const fn address(number: u8) -> Ipv4Cidr {
    Ipv4Cidr::new(Ipv4Addr::new(192, 168, 1, number), 24)
}

pub struct Router {
    computer: Computer,
    dhcp: SocketHandle,
    /// From when the device has its address.
    leased_from: Option<Picos>,
}

impl Router {
    pub fn new() -> Self {
        let mut computer = Computer::new(OWN_NUMBER, Some(address(OWN_NUMBER)), 0);
        Self { dhcp: computer.add_udp(DHCP_SERVER_PORT, 4), computer, leased_from: None }
    }

    pub fn device(&self, now: Picos) -> Option<Ipv4Addr> {
        self.leased_from.is_some_and(|from| now >= from).then_some(DEVICE)
    }

    pub fn device_joined(&mut self, now: Picos) {
        self.leased_from = self.leased_from.map(|_| now + TIME_TO_ASK);
    }

    pub fn device_restarted(&mut self) {
        self.leased_from = None;
    }

    pub fn hear(&mut self, frame: &[u8], now: Picos, journal: &mut Journal) {
        self.computer.hear(frame);
        match igmp(frame) {
            Some(IgmpRepr::MembershipReport { group_addr, .. }) => {
                journal.event(now, "group-joined", format!("the device listens to {group_addr}"));
            }
            Some(IgmpRepr::LeaveGroup { group_addr }) => {
                let text = format!("the device stops listening to {group_addr}");
                journal.event(now, "group-left", text);
            }
            _ => {}
        }
    }

    /// Answers what it has heard, and gives the frames that it sends.
    pub fn poll(&mut self, now: Picos, journal: &mut Journal) -> Vec<Vec<u8>> {
        let mut frames = self.computer.poll(now);
        let socket = self.computer.socket::<udp::Socket>(self.dhcp);
        while let Ok((request, _)) = socket.recv() {
            let Some((kind, reply)) = answer(request) else { continue };
            // The device asks again.
            let _ = socket.send_slice(&reply, (Ipv4Addr::BROADCAST, DHCP_CLIENT_PORT));
            if kind != DhcpMessageType::Ack {
                self.leased_from = None;
            } else if self.leased_from.is_none_or(|from| from > now) {
                self.leased_from = Some(now + SETTLING);
                journal.event(now, "address", format!("the device has the address {DEVICE}"));
            }
        }
        frames.extend(self.computer.poll(now));
        frames
    }
}

/// The kind and the bytes of the reply to a DHCP message.
fn answer(request: &[u8]) -> Option<(DhcpMessageType, Vec<u8>)> {
    let request = DhcpPacket::new_checked(request).ok()?;
    let request = DhcpRepr::parse(&request).ok()?;
    let wanted = request.requested_ip.unwrap_or(request.client_ip);
    let kind = match request.message_type {
        DhcpMessageType::Discover => DhcpMessageType::Offer,
        DhcpMessageType::Request if wanted == DEVICE => DhcpMessageType::Ack,
        DhcpMessageType::Request => DhcpMessageType::Nak,
        _ => return None,
    };
    let own = address(OWN_NUMBER);
    let reply = DhcpRepr {
        message_type: kind,
        secs: 0,
        your_ip: if kind == DhcpMessageType::Nak { Ipv4Addr::UNSPECIFIED } else { DEVICE },
        router: Some(own.address()),
        subnet_mask: Some(own.netmask()),
        server_identifier: Some(own.address()),
        lease_duration: Some(LEASE_SECONDS),
        requested_ip: None,
        parameter_request_list: None,
        max_size: None,
        ..request
    };
    let mut bytes = vec![0; reply.buffer_len()];
    reply.emit(&mut DhcpPacket::new_unchecked(&mut bytes)).ok()?;
    Some((kind, bytes))
}

fn igmp(frame: &[u8]) -> Option<IgmpRepr> {
    let frame = EthernetFrame::new_checked(frame).ok();
    let frame = frame.filter(|frame| frame.ethertype() == EthernetProtocol::Ipv4)?;
    let packet = Ipv4Packet::new_checked(frame.payload()).ok();
    let packet = packet.filter(|packet| packet.next_header() == IpProtocol::Igmp)?;
    IgmpRepr::parse(&IgmpPacket::new_checked(packet.payload()).ok()?).ok()
}
