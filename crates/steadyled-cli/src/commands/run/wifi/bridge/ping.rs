//! `--ping`: ICMP echo requests to the device.

use std::net::{IpAddr, Ipv4Addr};

use smoltcp::{
    iface::SocketHandle,
    phy::ChecksumCapabilities,
    socket::icmp::{Endpoint, PacketBuffer, PacketMetadata, Socket},
    wire::{Icmpv4Packet, Icmpv4Repr},
};
use steadyled_wave::{Picos, SECOND, Span};

use super::networks::{ComputerId, Networks};
use crate::commands::run::wifi::journal::Journal;

/// No sender of the host has this address, so the pings come from a computer of their own.
const SENDER: IpAddr = IpAddr::V4(Ipv4Addr::UNSPECIFIED);
const IDENTIFIER: u16 = 1;
const DATA: &[u8] = b"abcdefghijklmnopqrstuvwabcdefghi";
/// How long an answer may take. The next ping waits for it.
const PATIENCE: Picos = 2 * SECOND;

/// Pings count once they are answered or given up.
#[derive(Clone, Copy, Default)]
pub struct Pings {
    pub answered: u64,
    pub unanswered: u64,
    pub slowest: Option<Picos>,
}

struct Request {
    computer: ComputerId,
    handle: SocketHandle,
    sent_at: Picos,
}

pub struct Pinger {
    every: Picos,
    due: Picos,
    request: Option<Request>,
    was_answered: Option<bool>,
    pub pings: Pings,
}

impl Pinger {
    pub fn new(every: Picos) -> Self {
        Self { every, due: 0, request: None, was_answered: None, pings: Pings::default() }
    }

    pub fn poll(&mut self, networks: &mut Networks, journal: &mut Journal) {
        let now = networks.now();
        let Some(Request { computer, handle, sent_at }) = self.request else {
            if now >= self.due {
                self.request = self.send(networks);
            }
            return;
        };
        let (ident, seq_no, data) = (IDENTIFIER, self.sequence(), DATA);
        let mut computer = networks.computer(computer);
        let heard = computer.as_mut().and_then(|it| it.socket::<Socket>(handle).recv().ok());
        let packet = heard.and_then(|(bytes, _)| Icmpv4Packet::new_checked(bytes).ok());
        let is_answered = packet.is_some_and(|packet| {
            Icmpv4Repr::parse(&packet, &ChecksumCapabilities::default())
                == Ok(Icmpv4Repr::EchoReply { ident, seq_no, data })
        });
        if !is_answered && now < sent_at + PATIENCE {
            return;
        }
        if let Some(computer) = computer {
            computer.remove(handle);
        }
        (self.request, self.due) = (None, sent_at + self.every);
        let is_news = self.was_answered.replace(is_answered) != Some(is_answered);
        if is_answered {
            self.pings.answered += 1;
            self.pings.slowest = self.pings.slowest.max(Some(now - sent_at));
        } else {
            self.pings.unanswered += 1;
        }
        if is_news && is_answered {
            let text = format!("the device answers a ping in {}", Span(now - sent_at));
            journal.event(now, "ping-answered", text);
        } else if is_news {
            journal.event(now, "ping-unanswered", "the device does not answer a ping".into());
        }
    }

    fn sequence(&self) -> u16 {
        (self.pings.answered + self.pings.unanswered) as u16
    }

    fn send(&self, networks: &mut Networks) -> Option<Request> {
        let (route, sent_at) = (networks.route(SENDER)?, networks.now());
        let buffer = || PacketBuffer::new(vec![PacketMetadata::EMPTY; 2], vec![0; 256]);
        let mut socket = Socket::new(buffer(), buffer());
        socket.bind(Endpoint::Ident(IDENTIFIER)).ok()?;
        let echo =
            Icmpv4Repr::EchoRequest { ident: IDENTIFIER, seq_no: self.sequence(), data: DATA };
        let bytes = socket.send(echo.buffer_len(), route.device.into()).ok()?;
        echo.emit(&mut Icmpv4Packet::new_unchecked(bytes), &ChecksumCapabilities::default());
        let handle = networks.computer(route.from)?.add(socket);
        Some(Request { computer: route.from, handle, sent_at })
    }
}
