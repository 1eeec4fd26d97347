//! Live data, from a socket to what the virtual strip latches.

use std::net::UdpSocket;

use serde_json::json;

use crate::{
    senders,
    server::{Server, eventually, python},
};

#[test]
fn ddp_takes_the_effect_s_place_until_it_falls_silent() {
    let server = Server::start("--leds 600");
    let state = json!({"on": true, "bri": 255, "seg": [{"fx": 0, "col": [[255, 0, 0]]}]});
    server.post("/json/state", &state);
    let effect = || (server.leds() == ["FF0000"; 600]).then_some(());
    eventually("the effect", effect);

    let colors: Vec<_> = (0..600u16).map(|led| [led as u8, (led >> 8) as u8, 77]).collect();
    let expected = senders::colors(colors.as_flattened());
    // The cut falls inside an LED.
    let (first, second) = colors.as_flattened().split_at(1000);
    let packets = [
        [b"\x40\0\x0b\x01\0\0\0\0\x03\xe8", first].concat(),
        [b"\x41\0\x0b\x01\0\0\x03\xe8\x03\x20", second].concat(),
    ];
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let send = |bytes: &[u8]| assert_eq!(socket.send_to(bytes, server.ddp).unwrap(), bytes.len());
    [&b""[..], b"nonsense", &[0x41; 9000]].into_iter().for_each(send);
    eventually("the frame", || {
        packets.iter().for_each(|packet| send(packet));
        let named = server.get("/api/status")["live"]["protocol"] == "DDP";
        (named && server.leds() == expected).then_some(())
    });

    eventually("the effect's return", effect);
    assert!(server.get("/api/status")["live"].is_null());
}

#[test]
#[ignore = "run by cargo xtask test"]
fn sacn_drives_300_leds_over_two_universes() {
    let server = Server::start("--leds 300");
    let [e131, http] = [server.e131, server.http].map(|address| address.port().to_string());
    let steps = python("sacn_sender.py", &[&e131, &http]);
    assert_eq!(steps, "plain\nsynchronised\nheld until its sync packet\nended\n");
}

#[test]
fn art_net_and_dnrgb_are_shown_from_their_ports() {
    let (server, frame) = (Server::start("--leds 600"), senders::frame(600, 1));
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    for (name, to, packets) in [
        ("UDP", server.wled, senders::dnrgb(&frame)),
        ("Art-Net", server.artnet, senders::art_dmx(&frame)),
    ] {
        eventually(name, || {
            packets.iter().for_each(|packet| _ = socket.send_to(packet, to).unwrap());
            let named = server.get("/api/status")["live"]["protocol"] == name;
            (named && server.leds() == senders::colors(&frame)).then_some(())
        });
    }
}

#[test]
fn an_art_poll_is_answered_at_port_6454() {
    let server = Server::start("--leds 400");
    assert_eq!(senders::art_poll([127, 0, 64, 1], server.artnet), [0, 1, 2]);
}
