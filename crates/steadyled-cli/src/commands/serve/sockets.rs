//! The controller's sockets. They stay bound through its restarts.

use std::{
    io,
    net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener, UdpSocket as StdUdpSocket},
};

use anyhow::Result;
use async_io::Async;
use edge_nal::TcpAccept;
use edge_nal_std::{TcpSocket, UdpSocket};

use crate::{flags::DeviceArgs, shared::terminal::say};

pub struct Sockets {
    pub http: Listener,
    pub ddp: UdpSocket,
    pub e131: UdpSocket,
    pub ota: UdpSocket,
    /// In the order above, with the ports that the system chose.
    addresses: [SocketAddr; 4],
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
        let (at_ddp, ddp) = udp("ddp", args.ddp_port)?;
        let (at_e131, e131) = udp("e131", args.e131_port)?;
        let (at_ota, ota) = udp("ota", args.ota_port)?;
        Ok(Self { http, ddp, e131, ota, addresses: [at_http, at_ddp, at_e131, at_ota] })
    }

    pub fn announce(&self) {
        let [http, ddp, e131, ota] = self.addresses;
        say(&format!("A virtual controller is at http://{http}/"));
        say(&format!("DDP on {ddp}"));
        say(&format!("E1.31 on {e131}"));
        say(&format!("ArduinoOTA on {ota}"));
    }

    pub fn ipv4(&self) -> Option<Ipv4Addr> {
        match self.addresses[0].ip() {
            IpAddr::V4(address) => Some(address),
            IpAddr::V6(_) => None,
        }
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
