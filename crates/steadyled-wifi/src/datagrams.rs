//! A UDP socket that a silent peer cannot block.
//!
//! smoltcp keeps a datagram at the head of its queue until ARP finds the receiver, so one answer to
//! a phone that has left would hold up all later ones. edge-nal-embassy's socket cannot drop it.

use core::net::{Ipv4Addr, SocketAddr};

use edge_nal::{MulticastV4, UdpReceive, UdpSend};
use embassy_net::{
    Stack,
    udp::{PacketMetadata, UdpSocket},
};
use embassy_time::{Duration, Timer, with_timeout};
use embedded_io_async::{ErrorKind, ErrorType};

/// Time for two ARP requests.
const SEND_TIME: Duration = Duration::from_millis(1500);
/// Joining or leaving a group sends a packet, and the radio drops those of a long burst.
const REPORT_TIME: Duration = Duration::from_millis(4);

/// Room for `PACKETS` datagrams of `IN` bytes in all, and for one of `OUT` bytes on its way out.
pub struct Queues<const PACKETS: usize, const IN: usize, const OUT: usize> {
    inbound: ([PacketMetadata; PACKETS], [u8; IN]),
    outbound: ([PacketMetadata; 1], [u8; OUT]),
}

impl<const PACKETS: usize, const IN: usize, const OUT: usize> Queues<PACKETS, IN, OUT> {
    #[expect(clippy::new_without_default, reason = "it is too large for the stack")]
    pub const fn new() -> Self {
        Self {
            inbound: ([PacketMetadata::EMPTY; PACKETS], [0; IN]),
            outbound: ([PacketMetadata::EMPTY; 1], [0; OUT]),
        }
    }

    pub fn bind<'a>(&'a mut self, stack: Stack<'a>, port: u16) -> Datagrams<'a> {
        let Self { inbound: (senders, received), outbound: (receiver, sent) } = self;
        let mut socket = UdpSocket::new(stack, senders, received, receiver, sent);
        socket.bind(port).expect("a new socket takes any port but 0");
        Datagrams { stack, socket, port, on_receive: &|| {} }
    }
}

/// [`Queues`] in static memory, since a local would be built on the stack first. Each use runs once.
#[doc(hidden)]
#[macro_export]
macro_rules! queues {
    ($packets:expr, $inbound:expr, $outbound:expr) => {{
        type Queues = $crate::port::Queues<{ $packets }, { $inbound }, { $outbound }>;
        static QUEUES: $crate::port::static_cell::ConstStaticCell<Queues> =
            $crate::port::static_cell::ConstStaticCell::new(Queues::new());
        QUEUES.take()
    }};
}

pub struct Datagrams<'a> {
    stack: Stack<'a>,
    socket: UdpSocket<'a>,
    port: u16,
    on_receive: &'a dyn Fn(),
}

impl<'a> Datagrams<'a> {
    pub fn telling(self, on_receive: &'a dyn Fn()) -> Self {
        Self { on_receive, ..self }
    }
}

impl ErrorType for Datagrams<'_> {
    type Error = ErrorKind;
}

impl UdpReceive for Datagrams<'_> {
    async fn receive(&mut self, buffer: &mut [u8]) -> Result<(usize, SocketAddr), ErrorKind> {
        let (length, from) =
            self.socket.recv_from(buffer).await.map_err(|_| ErrorKind::InvalidData)?;
        (self.on_receive)();
        Ok((length, SocketAddr::new(from.endpoint.addr.into(), from.endpoint.port)))
    }
}

impl UdpSend for Datagrams<'_> {
    async fn send(&mut self, to: SocketAddr, data: &[u8]) -> Result<(), ErrorKind> {
        let SocketAddr::V4(to) = to else { return Err(ErrorKind::Unsupported) };
        let sent = with_timeout(SEND_TIME, async {
            self.socket.send_to(data, to).await.map_err(|_| ErrorKind::InvalidInput)?;
            self.socket.flush().await;
            Ok(())
        });
        sent.await.unwrap_or_else(|_| {
            // Closing empties the queues.
            self.socket.close();
            self.socket.bind(self.port).map_err(|_| ErrorKind::AddrNotAvailable)?;
            Err(ErrorKind::TimedOut)
        })
    }
}

impl MulticastV4 for Datagrams<'_> {
    async fn join_v4(&mut self, group: Ipv4Addr, own: Ipv4Addr) -> Result<(), ErrorKind> {
        Groups(self.stack).join_v4(group, own).await
    }

    async fn leave_v4(&mut self, group: Ipv4Addr, own: Ipv4Addr) -> Result<(), ErrorKind> {
        Groups(self.stack).leave_v4(group, own).await
    }
}

/// A stack's multicast groups, which all its sockets share.
pub struct Groups<'a>(pub Stack<'a>);

impl ErrorType for Groups<'_> {
    type Error = ErrorKind;
}

impl MulticastV4 for Groups<'_> {
    async fn join_v4(&mut self, group: Ipv4Addr, _: Ipv4Addr) -> Result<(), ErrorKind> {
        Timer::after(REPORT_TIME).await;
        self.0.join_multicast_group(group).map_err(|_| ErrorKind::OutOfMemory)
    }

    async fn leave_v4(&mut self, group: Ipv4Addr, _: Ipv4Addr) -> Result<(), ErrorKind> {
        Timer::after(REPORT_TIME).await;
        self.0.leave_multicast_group(group).map_err(|_| ErrorKind::InvalidInput)
    }
}
