//! Carries datagrams from the host's ports to the device's, and its replies to their senders.

use std::{
    collections::VecDeque,
    io,
    net::{SocketAddr, UdpSocket},
};

use smoltcp::{iface::SocketHandle, socket::udp::Socket};
use steadyled_controller::artnet;
use steadyled_wave::{Picos, SECOND};

use super::networks::{ComputerId, Networks};

/// What one frame holds. The device does not join fragments.
const LONGEST_DATAGRAM: usize = 1472;
/// From each port in each millisecond: about what the air carries. The system queues the rest.
const BURST: usize = 2;
/// How many datagrams wait while there is no way to the device, and for how long.
const MOST_WAITING: usize = 32;
const PATIENCE: Picos = 2 * SECOND;
/// How many senders' ports can get a reply, and for how long after their last datagram.
const MOST_FLOWS: usize = 64;
const FLOW_TIME: Picos = 30 * SECOND;

/// A datagram of the host, for one of the device's ports.
pub struct Datagram {
    pub sender: SocketAddr,
    pub port: u16,
    pub bytes: Vec<u8>,
    until: Picos,
}

/// A port of a sender, and the socket that stands for it.
struct Flow {
    sender: SocketAddr,
    computer: ComputerId,
    handle: SocketHandle,
    until: Picos,
}

#[derive(Default)]
pub struct Udp {
    /// Each with the device's port that it leads to.
    ports: Vec<(UdpSocket, u16)>,
    waiting: VecDeque<Datagram>,
    flows: Vec<Flow>,
    busy_until: Picos,
}

impl Udp {
    /// Leads `address` to the device's `port`. Returns it with the port that the system chose.
    pub fn bind(&mut self, address: SocketAddr, port: u16) -> io::Result<SocketAddr> {
        let socket = UdpSocket::bind(address)?;
        socket.set_nonblocking(true)?;
        let address = socket.local_addr()?;
        self.ports.push((socket, port));
        Ok(address)
    }

    pub fn is_busy(&self, now: Picos) -> bool {
        now < self.busy_until
    }

    /// Returns the datagrams that are on their way to the device, each with its computer.
    pub fn poll(&mut self, networks: &mut Networks) -> Vec<(Datagram, ComputerId)> {
        let now = networks.now();
        self.reply(networks);
        self.receive(now);
        let mut sent = Vec::new();
        for datagram in std::mem::take(&mut self.waiting) {
            match self.send(&datagram, networks) {
                Some(computer) => sent.push((datagram, computer)),
                None if now < datagram.until => self.waiting.push_back(datagram),
                None => {}
            }
        }
        sent
    }

    fn receive(&mut self, now: Picos) {
        let (mut buffer, until) = ([0; LONGEST_DATAGRAM + 1], now + PATIENCE);
        for (socket, port) in &self.ports {
            for _ in 0..BURST {
                let Ok((length, sender)) = socket.recv_from(&mut buffer) else { break };
                self.busy_until = until;
                if length <= LONGEST_DATAGRAM && self.waiting.len() < MOST_WAITING {
                    let bytes = buffer[..length].to_vec();
                    self.waiting.push_back(Datagram { sender, port: *port, bytes, until });
                }
            }
        }
    }

    fn send(&mut self, datagram: &Datagram, networks: &mut Networks) -> Option<ComputerId> {
        let route = networks.route(datagram.sender.ip())?;
        if datagram.port == artnet::PORT {
            // Art-Net's replies go to its own port, whichever one the poll came from.
            let mut listener = datagram.sender;
            listener.set_port(artnet::PORT);
            self.keep_flow(listener, route.from, networks)?;
        }
        let handle = self.keep_flow(datagram.sender, route.from, networks)?;
        let socket = networks.computer(route.from)?.socket::<Socket>(handle);
        socket.send_slice(&datagram.bytes, (route.device, datagram.port)).ok()?;
        Some(route.from)
    }

    /// The socket that stands for `sender`, which gets replies for a while from now.
    fn keep_flow(
        &mut self,
        sender: SocketAddr,
        computer: ComputerId,
        networks: &mut Networks,
    ) -> Option<SocketHandle> {
        let until = networks.now() + FLOW_TIME;
        let known = self.flows.iter().position(|it| it.sender == sender && it.computer == computer);
        let handle = match known {
            Some(index) => self.flows.remove(index).handle,
            None => networks.computer(computer)?.add_udp(sender.port(), MOST_WAITING),
        };
        // The longest unused stands first.
        self.flows.push(Flow { sender, computer, handle, until });
        Some(handle)
    }

    fn reply(&mut self, networks: &mut Networks) {
        let (now, mut left) = (networks.now(), self.flows.len());
        self.flows.retain(|flow| {
            left -= 1;
            let Some(computer) = networks.computer(flow.computer) else { return false };
            while let Ok((bytes, from)) = computer.socket::<Socket>(flow.handle).recv() {
                let port = self.ports.iter().find(|(_, port)| *port == from.endpoint.port);
                if let Some((socket, _)) = port {
                    self.busy_until = now + PATIENCE;
                    // A datagram may be lost.
                    let _ = socket.send_to(bytes, flow.sender);
                }
            }
            let stays = now < flow.until && left < MOST_FLOWS;
            if !stays {
                computer.remove(flow.handle);
            }
            stays
        });
    }
}
