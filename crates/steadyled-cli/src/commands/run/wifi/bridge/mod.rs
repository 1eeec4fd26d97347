//! The bridge from the host's ports to the emulated device.

mod computer;
mod networks;
mod ping;
mod router;
mod tcp;
mod udp;

use std::net::SocketAddr;

use anyhow::Result;
use steadyled_controller::listener::Protocol;
use steadyled_net::arduino_ota;
use steadyled_sim::emulator::Air;
use steadyled_wave::Picos;

pub use self::ping::Pings;
use self::{networks::Networks, ping::Pinger, tcp::Tcp, udp::Udp};
use super::journal::Journal;
use crate::flags::DeviceArgs;

/// Each UDP port's name, its flag, its number on the host and its number on the device.
fn udp_ports(args: &DeviceArgs) -> impl IntoIterator<Item = (&str, &str, u16, u16)> {
    let live = Protocol::ALL.map(|protocol| {
        let (name, flag, host) = args.live_port(protocol);
        (name, flag, host, protocol.port())
    });
    live.into_iter().chain([("ArduinoOTA", "ota", args.ota_port, arduino_ota::PORT)])
}

pub struct Bridge {
    networks: Networks,
    tcp: Tcp,
    udp: Udp,
    pinger: Option<Pinger>,
    /// Where the ports are, for people.
    pub address_lines: Vec<String>,
}

impl Bridge {
    pub fn bind(args: &DeviceArgs, ping_every: Option<Picos>) -> Result<Self> {
        let at = |port| SocketAddr::new(args.bind, port);
        let (http, tcp) = Tcp::bind(at(args.http_port))
            .and_then(|tcp| Ok((tcp.address()?, tcp)))
            .map_err(|error| args.cannot_listen("http", args.http_port, error))?;
        let mut address_lines = vec![format!("The emulated device is at http://{http}/")];
        let mut udp = Udp::default();
        for (name, flag, host, device) in udp_ports(args) {
            let address = udp
                .bind(at(host), device)
                .map_err(|error| args.cannot_listen(flag, host, error))?;
            address_lines.push(format!("{name} on {address}"));
        }
        let pinger = ping_every.map(Pinger::new);
        Ok(Self { networks: Networks::new(), tcp, udp, pinger, address_lines })
    }

    /// Carries what has come from either side since the last call.
    pub fn exchange(&mut self, air: &mut Air, now: Picos, journal: &mut Journal) {
        let networks = &mut self.networks;
        networks.receive(air, now, journal);
        for (datagram, computer) in self.udp.poll(networks) {
            if datagram.port == arduino_ota::PORT
                && let Some(port) = invited_port(&datagram.bytes)
            {
                let mut host = datagram.sender;
                host.set_port(port);
                self.tcp.invite(host, computer, networks);
            }
        }
        self.tcp.poll(networks);
        if let Some(pinger) = &mut self.pinger {
            pinger.poll(networks, journal);
        }
        networks.send(air, journal);
        // Last, so that guests get what the device sent before it closed its access point.
        networks.follow(air, journal);
    }

    pub fn device_restarted(&mut self) {
        self.networks.device_restarted();
    }

    /// Whether a program on the host, which lives in real time, is talking to the device.
    pub fn is_busy(&self) -> bool {
        self.tcp.is_busy() || self.udp.is_busy(self.networks.now())
    }

    pub fn pings(&self) -> Option<Pings> {
        self.pinger.as_ref().map(|pinger| pinger.pings)
    }
}

/// The sender's TCP port in an ArduinoOTA invitation: `COMMAND PORT SIZE MD5`.
fn invited_port(datagram: &[u8]) -> Option<u16> {
    match str::from_utf8(datagram).ok()?.split_ascii_whitespace().collect::<Vec<_>>()[..] {
        [_, port, _, _] => port.parse().ok(),
        _ => None,
    }
}
