//! A server on a socket that leads nowhere but to the test.

use std::{
    cell::RefCell,
    convert::Infallible,
    future::poll_fn,
    net::{Ipv4Addr, SocketAddr},
    pin::Pin,
    rc::Rc,
    task::{Context, Poll, Waker},
};

use edge_nal::{MulticastV4, UdpReceive, UdpSend};

pub type Datagram = (SocketAddr, Vec<u8>);

#[derive(Default)]
struct Traffic {
    inbound: Option<Datagram>,
    outbound: Vec<Datagram>,
    groups: Vec<Ipv4Addr>,
}

#[derive(Clone, Default)]
pub struct Socket(Rc<RefCell<Traffic>>);

impl embedded_io_async::ErrorType for Socket {
    type Error = Infallible;
}

impl UdpReceive for Socket {
    async fn receive(&mut self, buffer: &mut [u8]) -> Result<(usize, SocketAddr), Infallible> {
        let next = |_: &mut Context| self.0.borrow_mut().inbound.take();
        let (from, data) =
            poll_fn(|context| next(context).map_or(Poll::Pending, Poll::Ready)).await;
        buffer.iter_mut().zip(&data).for_each(|(to, from)| *to = *from);
        // As the trait says, this is the whole length even if the buffer is shorter.
        Ok((data.len(), from))
    }
}

impl UdpSend for Socket {
    async fn send(&mut self, to: SocketAddr, data: &[u8]) -> Result<(), Infallible> {
        self.0.borrow_mut().outbound.push((to, data.into()));
        Ok(())
    }
}

impl MulticastV4 for Socket {
    async fn join_v4(&mut self, group: Ipv4Addr, _: Ipv4Addr) -> Result<(), Infallible> {
        self.0.borrow_mut().groups.push(group);
        Ok(())
    }

    async fn leave_v4(&mut self, group: Ipv4Addr, _: Ipv4Addr) -> Result<(), Infallible> {
        self.0.borrow_mut().groups.retain(|&joined| joined != group);
        Ok(())
    }
}

pub struct Wire {
    socket: Socket,
    server: Pin<Box<dyn Future<Output = ()>>>,
}

impl Wire {
    pub fn new(server: impl AsyncFnOnce(Socket) + 'static) -> Self {
        let socket = Socket::default();
        let servers = socket.clone();
        Self { socket, server: Box::pin(async move { server(servers).await }) }
    }

    /// Lets the server run until it waits, and returns what it sent.
    pub fn sent(&mut self) -> Vec<Datagram> {
        assert!(self.server.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
        std::mem::take(&mut self.socket.0.borrow_mut().outbound)
    }

    /// The last thing that the server sends upon `packet`.
    pub fn ask(&mut self, from: &str, packet: &[u8]) -> Option<Datagram> {
        self.socket.0.borrow_mut().inbound = Some((from.parse().unwrap(), packet.into()));
        self.sent().pop()
    }

    pub fn groups(&self) -> Vec<Ipv4Addr> {
        self.socket.0.borrow().groups.clone()
    }
}

/// Copies of `packet` with bytes changed, cut off, repeated or added.
pub fn damaged(packet: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(6);
    (0..20_000).map(move |_| {
        let mut copy = packet.to_vec();
        for _ in 0..random.u8(1..4) {
            let Some(at) = random.choice(0..copy.len()) else { break };
            match random.u8(..12) {
                0 => copy.truncate(at),
                1 => copy.extend_from_within(at..),
                2 => copy.resize_with(random.usize(..2000), || random.u8(..)),
                // A pointer within a DNS name, perhaps to itself.
                3 | 4 => drop(copy.splice(at..at, [0xc0, random.u8(..=at as u8)])),
                5..=8 => copy[at] = random.choice([0, 1, 2, 63, 64, 255]).unwrap(),
                _ => copy[at] = random.u8(..),
            }
        }
        copy
    })
}
