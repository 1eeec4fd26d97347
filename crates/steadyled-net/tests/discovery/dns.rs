use std::net::Ipv4Addr;

use simple_dns::{CLASS, Name, Packet, PacketFlag, Question, RCODE, TYPE, rdata::RData};
use steadyled_net::portal::dns;

use crate::wire::{Wire, damaged};

const PHONE: &str = "192.168.4.50:40000";

pub fn query(names: &[&str], kind: TYPE) -> Vec<u8> {
    let mut packet = Packet::new_query(77);
    for name in names {
        let name = Name::new_unchecked(name);
        packet.questions.push(Question::new(name, kind.into(), CLASS::IN.into(), false));
    }
    packet.build_bytes_vec_compressed().unwrap()
}

fn server() -> Wire {
    Wire::new(async |socket| dns::serve(socket).await)
}

fn assert_leads_to_the_portal(wire: &mut Wire, name: &str) {
    let (to, reply) = wire.ask(PHONE, &query(&[name], TYPE::A)).unwrap();
    let reply = Packet::parse(&reply).unwrap();
    assert_eq!((to.to_string().as_str(), reply.id(), reply.rcode()), (PHONE, 77, RCODE::NoError));
    let [answer] = &reply.answers[..] else { panic!("{reply:?}") };
    assert_eq!(answer.name.to_string(), name);
    assert_eq!(answer.rdata, RData::A(Ipv4Addr::new(192, 168, 4, 1).into()));
}

#[test]
fn every_name_is_the_portal() {
    for name in ["captive.apple.com", "connectivitycheck.gstatic.com", "www.msftconnecttest.com"] {
        assert_leads_to_the_portal(&mut server(), name);
    }
}

#[test]
fn a_question_for_ipv6_gets_an_empty_answer() {
    let (_, reply) = server().ask(PHONE, &query(&["example.com"], TYPE::AAAA)).unwrap();
    let reply = Packet::parse(&reply).unwrap();
    assert_eq!((reply.rcode(), reply.questions.len(), reply.answers.len()), (RCODE::NoError, 1, 0));
}

#[test]
fn damaged_queries_get_a_response_that_is_never_answered_or_nothing() {
    let mut wire = server();
    for packet in damaged(&query(&["a.example.com", "b.example.com"], TYPE::A)) {
        if let Some((_, reply)) = wire.ask(PHONE, &packet) {
            assert!(simple_dns::header_buffer::has_flags(&reply, PacketFlag::RESPONSE).unwrap());
            assert_eq!(wire.ask(PHONE, &reply), None);
        }
    }
    assert_leads_to_the_portal(&mut wire, "example.com");
}
