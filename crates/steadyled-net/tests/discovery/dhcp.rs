use std::net::Ipv4Addr;

use smoltcp::wire::{DhcpMessageType as Kind, DhcpPacket, DhcpRepr, EthernetAddress};
use steadyled_net::portal::dhcp;

use crate::wire::{Wire, damaged};

const PORTAL: Ipv4Addr = Ipv4Addr::new(192, 168, 4, 1);
const NONE: Ipv4Addr = Ipv4Addr::UNSPECIFIED;
const EVERYONE: &str = "255.255.255.255:68";

fn request(kind: Kind, phone: u8, wanted: Option<Ipv4Addr>, held: Ipv4Addr) -> Vec<u8> {
    let mac = EthernetAddress([2, 0, 0, 0, 0, phone]);
    let request = DhcpRepr {
        message_type: kind,
        transaction_id: 0x1234_5678,
        secs: 0,
        client_hardware_address: mac,
        client_ip: held,
        your_ip: NONE,
        server_ip: NONE,
        router: None,
        subnet_mask: None,
        relay_agent_ip: NONE,
        broadcast: true,
        requested_ip: wanted,
        client_identifier: Some(mac),
        server_identifier: None,
        parameter_request_list: Some(&[1, 121, 3, 6, 15, 108, 114, 119, 252]),
        dns_servers: None,
        max_size: Some(1500),
        lease_duration: None,
        renew_duration: None,
        rebind_duration: None,
        additional_options: &[],
    };
    let mut bytes = vec![0; request.buffer_len()];
    request.emit(&mut DhcpPacket::new_unchecked(&mut bytes)).unwrap();
    bytes
}

/// Where the reply goes, its kind, and the address that it gives.
fn ask(wire: &mut Wire, request: &[u8]) -> (String, Kind, Ipv4Addr) {
    let (to, reply) = wire.ask("0.0.0.0:68", request).unwrap();
    let packet = DhcpPacket::new_checked(&reply).unwrap();
    let reply = DhcpRepr::parse(&packet).unwrap();
    assert_eq!((reply.transaction_id, reply.broadcast), (0x1234_5678, true));
    assert_eq!(reply.server_identifier, Some(PORTAL));
    if reply.message_type != Kind::Nak {
        assert_eq!((reply.router, &reply.dns_servers.unwrap()[..]), (Some(PORTAL), &[PORTAL][..]));
        assert_eq!(reply.subnet_mask, Some(Ipv4Addr::new(255, 255, 255, 0)));
        assert_eq!(reply.your_ip.octets()[..3], PORTAL.octets()[..3]);
    }
    (to.to_string(), reply.message_type, reply.your_ip)
}

fn lease(wire: &mut Wire, phone: u8) -> Ipv4Addr {
    let (to, kind, offered) = ask(wire, &request(Kind::Discover, phone, None, NONE));
    assert_eq!((to.as_str(), kind), (EVERYONE, Kind::Offer));
    let reply = ask(wire, &request(Kind::Request, phone, Some(offered), NONE));
    assert_eq!(reply, (EVERYONE.into(), Kind::Ack, offered));
    offered
}

fn server() -> Wire {
    Wire::new(async |socket| dhcp::serve(socket).await)
}

#[test]
fn each_phone_gets_an_address_of_its_own_and_can_renew_it() {
    let mut wire = server();
    let [first, second, again] = [1, 2, 1].map(|phone| lease(&mut wire, phone));
    assert!(first != second && first == again);
    let renewed = ask(&mut wire, &request(Kind::Request, 2, None, second));
    assert_eq!(renewed, (format!("{second}:68"), Kind::Ack, second));
}

#[test]
fn an_address_from_another_network_or_phone_is_refused() {
    let mut wire = server();
    for wanted in [Ipv4Addr::new(10, 0, 0, 9), PORTAL, lease(&mut wire, 1)] {
        let reply = ask(&mut wire, &request(Kind::Request, 2, Some(wanted), NONE));
        assert_eq!(reply, (EVERYONE.into(), Kind::Nak, NONE));
    }
}

#[test]
fn damaged_requests_get_a_sound_reply_or_none() {
    let mut wire = server();
    let held = lease(&mut wire, 1);
    for kind in [Kind::Discover, Kind::Request] {
        for packet in damaged(&request(kind, 1, Some(held), NONE)) {
            if let Some((_, reply)) = wire.ask("0.0.0.0:68", &packet) {
                DhcpRepr::parse(&DhcpPacket::new_checked(&reply).unwrap()).unwrap();
            }
        }
    }
    lease(&mut wire, 200);
}
