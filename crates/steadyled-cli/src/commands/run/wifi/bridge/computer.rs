//! One made-up computer beside the device, with a TCP/IP stack of its own.

use std::{collections::VecDeque, net::Ipv4Addr};

use smoltcp::{
    iface::{Config, Context, Interface, SocketHandle, SocketSet},
    phy::{Device, DeviceCapabilities, Medium, RxToken, TxToken},
    socket::{AnySocket, dhcpv4, udp},
    time::{Duration, Instant},
    wire::{EthernetAddress, EthernetFrame, Ipv4Cidr},
};
use steadyled_wave::{MICROSECOND, Picos};

/// The longest Ethernet frame, without its checksum.
const LONGEST_FRAME: usize = 1514;
const FIRST_EPHEMERAL_PORT: u16 = 49152;
const DHCP_RETRY: Duration = Duration::from_secs(1);

pub struct Computer {
    mac: EthernetAddress,
    interface: Interface,
    sockets: SocketSet<'static>,
    cable: Cable,
    dhcp: Option<SocketHandle>,
    /// The DHCP server that gave the address.
    server: Option<Ipv4Addr>,
    /// Sockets that go once they have sent their last word.
    closing: Vec<SocketHandle>,
    last_port: u16,
}

impl Computer {
    /// Computer `number` of its network. Without an `address`, it asks for one by DHCP.
    pub fn new(number: u8, address: Option<Ipv4Cidr>, now: Picos) -> Self {
        let (mac, mut cable) = (EthernetAddress([2, 0, 0, 0, 1, number]), Cable::default());
        let mut config = Config::new(mac.into());
        config.random_seed = now ^ u64::from(number);
        let mut computer = Self {
            mac,
            interface: Interface::new(config, &mut cable, instant(now)),
            sockets: SocketSet::new(Vec::new()),
            cable,
            dhcp: None,
            server: None,
            closing: Vec::new(),
            // The device may remember the ports of the last computer with this number.
            last_port: (now / MICROSECOND) as u16,
        };
        computer.set_address(address);
        if address.is_none() {
            let mut client = dhcpv4::Socket::new();
            let mut retry = client.get_retry_config();
            (retry.discover_timeout, retry.initial_request_timeout) = (DHCP_RETRY, DHCP_RETRY);
            client.set_retry_config(retry);
            computer.dhcp = Some(computer.add(client));
        }
        computer
    }

    fn set_address(&mut self, address: Option<Ipv4Cidr>) {
        self.interface.update_ip_addrs(|addresses| {
            addresses.clear();
            addresses.extend(address.map(Into::into));
        });
    }

    pub fn dhcp_server(&self) -> Option<Ipv4Addr> {
        self.server
    }

    pub fn add(&mut self, socket: impl AnySocket<'static>) -> SocketHandle {
        self.sockets.add(socket)
    }

    /// A UDP socket on `port`, which is not 0, with room for `datagrams` each way.
    pub fn add_udp(&mut self, port: u16, datagrams: usize) -> SocketHandle {
        let buffer = || {
            let places = vec![udp::PacketMetadata::EMPTY; datagrams];
            udp::PacketBuffer::new(places, vec![0; datagrams * LONGEST_FRAME])
        };
        let mut socket = udp::Socket::new(buffer(), buffer());
        // Unbound, it refuses to send.
        let _ = socket.bind(port);
        self.add(socket)
    }

    pub fn socket<T: AnySocket<'static>>(&mut self, handle: SocketHandle) -> &mut T {
        self.sockets.get_mut(handle)
    }

    pub fn remove(&mut self, handle: SocketHandle) {
        self.closing.push(handle);
    }

    /// Whether nothing but its own DHCP client uses it.
    pub fn is_unused(&self) -> bool {
        self.sockets.iter().all(|(handle, _)| Some(handle) == self.dhcp)
    }

    /// What a new connection needs: the stack's state, and a port.
    pub fn dial(&mut self) -> (&mut Context, u16) {
        self.last_port = self.last_port.wrapping_add(1);
        (self.interface.context(), self.last_port | FIRST_EPHEMERAL_PORT)
    }

    /// Takes a frame of the device, if it is meant for this computer.
    pub fn hear(&mut self, frame: &[u8]) {
        let to = EthernetFrame::new_checked(frame).map(|frame| frame.dst_addr());
        if to.is_ok_and(|to| to == self.mac || to.is_broadcast()) {
            self.cable.heard.push_back(frame.to_vec());
        }
    }

    /// Works through what it has heard, and gives the frames that it sends.
    pub fn poll(&mut self, now: Picos) -> Vec<Vec<u8>> {
        self.interface.poll(instant(now), &mut self.cable, &mut self.sockets);
        for handle in self.closing.drain(..) {
            self.sockets.remove(handle);
        }
        let news = self.dhcp.and_then(|dhcp| self.socket::<dhcpv4::Socket>(dhcp).poll());
        let lease = news.map(|news| match news {
            dhcpv4::Event::Configured(lease) => Some((lease.address, lease.server.identifier)),
            dhcpv4::Event::Deconfigured => None,
        });
        // smoltcp panics on an address that is not a single computer's.
        if let Some(lease) = lease.map(|lease| lease.filter(|(own, _)| is_single(own.address()))) {
            self.set_address(lease.map(|(own, _)| own));
            self.server = lease.map(|(_, server)| server);
        }
        std::mem::take(&mut self.cable.sent)
    }
}

fn is_single(address: Ipv4Addr) -> bool {
    !(address.is_multicast() || address.is_broadcast() || address.is_unspecified())
}

fn instant(time: Picos) -> Instant {
    Instant::from_micros((time / MICROSECOND) as i64)
}

#[derive(Default)]
struct Cable {
    heard: VecDeque<Vec<u8>>,
    sent: Vec<Vec<u8>>,
}

struct Heard(Vec<u8>);
struct Sending<'a>(&'a mut Vec<Vec<u8>>);

impl Device for Cable {
    type RxToken<'a> = Heard;
    type TxToken<'a> = Sending<'a>;

    fn receive(&mut self, _: Instant) -> Option<(Heard, Sending<'_>)> {
        Some((Heard(self.heard.pop_front()?), Sending(&mut self.sent)))
    }

    fn transmit(&mut self, _: Instant) -> Option<Sending<'_>> {
        Some(Sending(&mut self.sent))
    }

    fn capabilities(&self) -> DeviceCapabilities {
        let mut capabilities = DeviceCapabilities::default();
        (capabilities.medium, capabilities.max_transmission_unit) =
            (Medium::Ethernet, LONGEST_FRAME);
        capabilities
    }
}

impl RxToken for Heard {
    fn consume<R, F: FnOnce(&[u8]) -> R>(self, read: F) -> R {
        read(&self.0)
    }
}

impl TxToken for Sending<'_> {
    fn consume<R, F: FnOnce(&mut [u8]) -> R>(self, length: usize, write: F) -> R {
        let mut frame = vec![0; length];
        let result = write(&mut frame);
        self.0.push(frame);
        result
    }
}
