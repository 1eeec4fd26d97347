use std::net::Ipv4Addr;

use simple_dns::{Packet, ResourceRecord, TYPE, rdata::RData};
use steadyled_net::{
    device::{Device, Identity},
    mdns::{self, Services},
};

use crate::{
    dns::query,
    wire::{Datagram, Wire, damaged},
};

const PEER: &str = "10.0.0.2:5353";
const RESOLVER: &str = "10.0.0.2:40000";
const GROUP: &str = "224.0.0.251:5353";

fn server(name: &str) -> (&'static Device, Wire) {
    let device = &*Box::leak(Box::new(Device::new(Identity {
        mac: [0, 0x1b, 3, 4, 5, 0xf6],
        ..Identity::LAMP
    })));
    device.settings.update(|settings| settings.name = name.try_into().unwrap());
    device.network.update(|status| status.address = Some(Ipv4Addr::new(10, 0, 0, 7)));
    let services = Services { service: "_wled", http: 80, arduino_ota: 3232 };
    (device, Wire::new(async move |socket| mdns::serve(device, socket, services).await))
}

/// A record as in a zone file, with `!` if it replaces what is cached.
fn line(record: &ResourceRecord) -> String {
    let data = match &record.rdata {
        RData::A(a) => format!("A {}", Ipv4Addr::from(a.address)),
        RData::PTR(pointer) => format!("PTR {}", pointer.0),
        RData::SRV(service) => format!("SRV {}:{}", service.target, service.port),
        RData::TXT(text) => {
            let pairs = text.attributes().into_iter();
            let mut pairs: Vec<_> = pairs.map(|(k, v)| format!("{k}={}", v.unwrap())).collect();
            pairs.sort();
            format!("TXT {}", pairs.join(" "))
        }
        other => panic!("{other:?}"),
    };
    format!("{} {}{} {data}", record.name, record.ttl, if record.cache_flush { "!" } else { "" })
}

fn records((to, packet): &Datagram, expected_to: &str) -> Vec<String> {
    assert_eq!(to.to_string(), expected_to);
    let packet = Packet::parse(packet).unwrap();
    packet.answers.iter().chain(&packet.additional_records).map(line).collect()
}

#[test]
fn joining_announces_the_name_and_both_services() {
    let (_, mut wire) = server("Desk Lamp");
    assert_eq!(
        records(&wire.sent()[0], GROUP),
        [
            "desk-lamp.local 120! A 10.0.0.7",
            "desk-lamp._wled._tcp.local 120! SRV desk-lamp.local:80",
            "desk-lamp._wled._tcp.local 120! TXT mac=001b030405f6",
            "_wled._tcp.local 120 PTR desk-lamp._wled._tcp.local",
            "_services._dns-sd._udp.local 120 PTR _wled._tcp.local",
            "desk-lamp._arduino._tcp.local 120! SRV desk-lamp.local:3232",
            "desk-lamp._arduino._tcp.local 120! TXT \
             auth_upload=yes board=esp32c3-devkit ssh_upload=no tcp_check=no",
            "_arduino._tcp.local 120 PTR desk-lamp._arduino._tcp.local",
            "_services._dns-sd._udp.local 120 PTR _arduino._tcp.local",
        ]
    );
    assert_eq!(wire.groups(), [Ipv4Addr::new(224, 0, 0, 251)]);
}

#[test]
fn browsing_gets_all_that_it_takes_to_connect_even_under_the_longest_name() {
    let name = "x".repeat(32);
    let (_, mut wire) = server(&name);
    assert_eq!(records(&wire.sent()[0], GROUP).len(), 9);
    let browse = query(&["_wled._tcp.local", "_arduino._tcp.local"], TYPE::PTR);
    let found = records(&wire.ask(PEER, &browse).unwrap(), GROUP);
    assert_eq!(found[0], format!("_wled._tcp.local 120 PTR {name}._wled._tcp.local"));
    assert!(found.contains(&format!("{name}._wled._tcp.local 120! SRV {name}.local:80")));
    assert!(found.contains(&format!("{name}.local 120! A 10.0.0.7")));
}

#[test]
fn a_plain_resolver_is_answered_in_person_whatever_its_case() {
    let reply = server("lamp").1.ask(RESOLVER, &query(&["LAMP.local"], TYPE::A)).unwrap();
    assert_eq!(records(&reply, RESOLVER)[0], "lamp.local 10 A 10.0.0.7");
    let reply = Packet::parse(&reply.1).unwrap();
    assert_eq!((reply.id(), reply.questions.len()), (77, 1));
}

#[test]
fn a_rename_withdraws_the_old_name_and_a_lost_network_silences_it() {
    let (device, mut wire) = server("old");
    wire.sent();
    device.settings.update(|settings| settings.name = "new".try_into().unwrap());
    let sent = wire.sent();
    assert!(
        records(&sent[0], GROUP).contains(&"_wled._tcp.local 0 PTR old._wled._tcp.local".into())
    );
    assert_eq!(records(&sent[1], GROUP)[0], "new.local 120! A 10.0.0.7");

    let mut answers = |name| {
        let reply = wire.ask(RESOLVER, &query(&[name], TYPE::A));
        reply.is_some_and(|(to, _)| to.to_string() == RESOLVER)
    };
    assert!(answers("new.local") && !answers("old.local"));
    device.network.update(|status| status.address = None);
    assert!(!answers("new.local"));
    assert!(wire.groups().is_empty(), "the next join must be news to the network stack");
}

#[test]
fn damaged_queries_get_a_sound_reply_or_none() {
    let (_, mut wire) = server("lamp");
    let browse = query(&["_wled._tcp.local", "lamp.local"], TYPE::PTR);
    for packet in damaged(&browse) {
        wire.ask(RESOLVER, &packet);
        if let Some(reply) = wire.ask(PEER, &packet) {
            assert!(!records(&reply, GROUP).is_empty());
        }
    }
    assert!(wire.ask(RESOLVER, &browse).is_some());
}
