//! Multicast DNS: name.local, the program's web server, and the service that the Arduino tools look for.

use core::net::{Ipv4Addr, SocketAddr, SocketAddrV4};

use edge_mdns::{
    DNS_SD_OWNER, HostAnswer, HostAnswers, HostAnswersMdnsHandler, MdnsError, MdnsHandler,
    MdnsRequest, MdnsResponse, NameSlice, RecordDataChain, Txt,
    domain::{
        base::{Record, Ttl, iana::Class},
        rdata::{A, AllRecordData, Ptr, Srv},
    },
};
use edge_nal::{MulticastV4, UdpReceive, UdpSend};
use embassy_futures::select::{Either4, select4};
use embassy_time::{Duration, Instant, Timer};
use heapless::String;

use crate::{
    device::{Device, Identity},
    udp::receive,
};

pub const PORT: u16 = 5353;
const GROUP: Ipv4Addr = Ipv4Addr::new(224, 0, 0, 251);
const EVERYONE: SocketAddr = SocketAddr::V4(SocketAddrV4::new(GROUP, PORT));
const MAX_QUERY: usize = 1472;
/// Holds every record under the longest name.
const MAX_REPLY: usize = 1024;
/// News is sent twice, this far apart (RFC 6762, 8.3).
const REPEAT: Duration = Duration::from_secs(1);
/// Class IN, with the bit that makes a record replace those of its name in caches.
const REPLACING: Class = Class::from_int(0x8001);

/// Where the services listen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Services {
    /// The kind of the web server's service, such as `_http`.
    pub service: &'static str,
    pub http: u16,
    pub arduino_ota: u16,
}

/// Announces the device and answers queries on `socket`, which is bound to [`PORT`], for ever.
pub async fn serve(
    device: &Device,
    mut socket: impl UdpReceive + UdpSend + MulticastV4,
    services: Services,
) -> ! {
    let (mut query, mut reply) = ([0; MAX_QUERY], [0; MAX_REPLY]);
    let (mut announced, mut repeat_at) = (None::<Advert>, Instant::MAX);
    // What fails to go out is made up for by the repeat, or by the next query.
    loop {
        let seen = (device.settings.version(), device.network.version());
        let current = Advert::of(device, services);
        if current != announced {
            match (&announced, &current) {
                (Some(old), Some(new)) if old.host != new.host => {
                    old.announce(Purpose::Goodbye, &mut socket, &mut reply).await;
                }
                // Joining the group afresh tells a new network's switches about it. smoltcp makes
                // nothing of a leave and a join that come together, so the leave cannot wait.
                (Some(old), None) => _ = socket.leave_v4(GROUP, old.address).await,
                (None, Some(new)) if socket.join_v4(GROUP, new.address).await.is_err() => {
                    log::warn!("{}.local will not be found: no multicast", new.host);
                }
                _ => {}
            }
            if let Some(new) = &current {
                new.announce(Purpose::Multicast, &mut socket, &mut reply).await;
            }
            (announced, repeat_at) = (current, Instant::now() + REPEAT);
        }
        let event = select4(
            device.settings.changed(seen.0),
            device.network.changed(seen.1),
            Timer::at(repeat_at),
            receive(&mut socket, &mut query),
        );
        match (event.await, &announced) {
            (Either4::Third(()), advert) => {
                repeat_at = Instant::MAX;
                if let Some(advert) = advert {
                    advert.announce(Purpose::Multicast, &mut socket, &mut reply).await;
                }
            }
            (Either4::Fourth((length, sender)), Some(advert)) => {
                let legacy = sender.port() != PORT;
                let (purpose, to) =
                    if legacy { (Purpose::Legacy, sender) } else { (Purpose::Multicast, EVERYONE) };
                let data = &query[..length];
                let request = MdnsRequest::Request { legacy, multicast: true, data };
                if let Some(reply) = advert.compose(purpose, request, &mut reply) {
                    let _ = socket.send(to, reply).await;
                }
            }
            _ => {}
        }
    }
}

/// All that the records are made from.
#[derive(PartialEq, Eq)]
struct Advert {
    host: String<32>,
    address: Ipv4Addr,
    mac: String<12>,
    board: &'static str,
    services: Services,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Multicast,
    /// An answer to a plain resolver, which asks from another port (RFC 6762, 6.7).
    Legacy,
    /// Takes the records out of caches.
    Goodbye,
}

impl Advert {
    fn of(device: &Device, services: Services) -> Option<Self> {
        let address = device.network.with(|status| status.address)?;
        let Identity { mac: [a, b, c, d, e, f], board, .. } = device.identity;
        let mac = heapless::format!("{:012x}", u64::from_be_bytes([0, 0, a, b, c, d, e, f]));
        Some(Self { host: device.host_name(), address, mac: mac.ok()?, board, services })
    }

    async fn announce(&self, purpose: Purpose, socket: &mut impl UdpSend, buffer: &mut [u8]) {
        if let Some(news) = self.compose(purpose, MdnsRequest::None, buffer) {
            let _ = socket.send(EVERYONE, news).await;
        }
    }

    fn compose<'b>(
        &self,
        purpose: Purpose,
        request: MdnsRequest<'_>,
        buffer: &'b mut [u8],
    ) -> Option<&'b [u8]> {
        match HostAnswersMdnsHandler::new(Records(self, purpose)).handle(request, buffer) {
            Ok(MdnsResponse::Reply { data, .. }) => Some(data),
            _ => None,
        }
    }
}

/// edge-mdns's own list repeats the address for each service, and never replaces a cached one.
struct Records<'a>(&'a Advert, Purpose);

impl HostAnswers for Records<'_> {
    fn visit<F, E>(&self, mut visit: F) -> Result<(), E>
    where
        F: FnMut(HostAnswer) -> Result<(), E>,
        E: From<MdnsError>,
    {
        let Self(Advert { host, address, mac, board, services }, purpose) = *self;
        let (ours, ttl) = match purpose {
            Purpose::Multicast => (REPLACING, Ttl::from_secs(120)),
            Purpose::Legacy => (Class::IN, Ttl::from_secs(10)),
            Purpose::Goodbye => (Class::IN, Ttl::ZERO),
        };
        let (name, other) = (NameSlice::new, RecordDataChain::Next);
        let local = [host.as_str(), "local"];
        let web = [("mac", mac.as_str())];
        // No update is taken without the admin password.
        let arduino =
            [("board", *board), ("tcp_check", "no"), ("ssh_upload", "no"), ("auth_upload", "yes")];
        let offers = [
            ([host.as_str(), services.service, "_tcp", "local"], services.http, &web[..]),
            ([host.as_str(), "_arduino", "_tcp", "local"], services.arduino_ota, &arduino[..]),
        ];

        let address = AllRecordData::A(A::new(address.octets().into()));
        visit(Record::new(name(&local), ours, ttl, other(address)))?;
        for (instance, port, text) in &offers {
            let kind = &instance[1..];
            let place = AllRecordData::Srv(Srv::new(0, 0, *port, name(&local)));
            let pointer = |to| other(AllRecordData::Ptr(Ptr::new(name(to))));
            visit(Record::new(name(instance), ours, ttl, other(place)))?;
            visit(Record::new(name(instance), ours, ttl, RecordDataChain::This(Txt::new(text))))?;
            visit(Record::new(name(kind), Class::IN, ttl, pointer(instance)))?;
            // The kinds of service outlive a name.
            if purpose != Purpose::Goodbye {
                visit(Record::new(DNS_SD_OWNER, Class::IN, ttl, pointer(kind)))?;
            }
        }
        Ok(())
    }
}
