//! The controller's sockets. They stay bound through its restarts.

use std::{
    io,
    net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener, UdpSocket as StdUdpSocket},
};

use anyhow::Result;
use async_io::Async;
use edge_nal::TcpAccept;
use edge_nal_std::{TcpSocket, UdpSocket};
use embassy_futures::select::select_array;
use steadyled_controller::listener::{Datagram, Inbox, LONGEST_IP_PACKET, Protocol};
use steadyled_net::udp;

use crate::{flags::DeviceArgs, shared::terminal::say};

pub struct Sockets {
    pub http: Listener,
    pub live: LivePorts,
    pub ota: UdpSocket,
    /// With the ports that the system chose.
    at_http: SocketAddr,
    at_ota: SocketAddr,
}

impl Sockets {
    pub fn bind(args: &DeviceArgs) -> Result<Self> {
        let udp = |flag, port| {
            let bound = Async::<StdUdpSocket>::bind((args.bind, port));
            let bound = bound
                .and_then(|socket| Ok((socket.get_ref().local_addr()?, UdpSocket::new(socket))));
            bound.map_err(|error| args.cannot_listen(flag, port, error))
        };
        let (at_http, http) = Async::<TcpListener>::bind((args.bind, args.http_port))
            .and_then(|listener| Ok((listener.get_ref().local_addr()?, Listener(listener))))
            .map_err(|error| args.cannot_listen("http", args.http_port, error))?;
        let [ddp, e131, artnet, wled] = Protocol::ALL.map(|protocol| {
            let (name, flag, port) = args.live_port(protocol);
            udp(flag, port).map(|(address, socket)| LivePort { protocol, name, address, socket })
        });
        let live = LivePorts([ddp?, e131?, artnet?, wled?]);
        let (at_ota, ota) = udp("ota", args.ota_port)?;
        Ok(Self { http, live, ota, at_http, at_ota })
    }

    pub fn announce(&self) {
        say(&format!("A virtual controller is at http://{}/", self.at_http));
        self.live.0.iter().for_each(|port| say(&format!("{} on {}", port.name, port.address)));
        say(&format!("ArduinoOTA on {}", self.at_ota));
    }

    pub fn ipv4(&self) -> Option<Ipv4Addr> {
        match self.at_http.ip() {
            IpAddr::V4(address) => Some(address),
            IpAddr::V6(_) => None,
        }
    }
}

pub struct LivePort {
    protocol: Protocol,
    name: &'static str,
    pub address: SocketAddr,
    pub socket: UdpSocket,
}

/// In the order of [`Protocol::ALL`].
pub struct LivePorts([LivePort; Protocol::ALL.len()]);

impl LivePorts {
    pub fn of(&self, protocol: Protocol) -> &LivePort {
        &self.0[protocol as usize]
    }
}

impl Inbox for &LivePorts {
    async fn receive(&mut self, buffer: &mut [u8]) -> Datagram {
        let from_each = self.0.each_ref().map(async |port| {
            let mut bytes = [0; LONGEST_IP_PACKET];
            (udp::receive(&mut &port.socket, &mut bytes).await, bytes)
        });
        let (((length, from), bytes), index) = select_array(from_each).await;
        buffer[..length].copy_from_slice(&bytes[..length]);
        Datagram { protocol: self.0[index].protocol, from: from.ip(), place: 0..length }
    }
}

/// edge-nal-std's own listener cannot tell its port.
pub struct Listener(Async<TcpListener>);

impl TcpAccept for Listener {
    type Error = io::Error;
    type Socket<'a> = TcpSocket;

    async fn accept(&self) -> io::Result<(SocketAddr, TcpSocket)> {
        let (stream, peer) = self.0.accept().await?;
        stream.get_ref().set_nodelay(true)?;
        Ok((peer, TcpSocket::new(stream)))
    }
}
