//! WLED's routes beyond the plain state: `/ws`, `/win`, `/reset` and `/json/cfg`. And backups.

use std::net::UdpSocket;

use serde_json::json;

use crate::{
    server::{ADMIN, Server, eventually},
    websocket::{BINARY, CLOSE, LAST, PING, PONG, Socket, TEXT, UPGRADE},
};

#[test]
fn a_websocket_gets_the_state_on_connect_and_at_each_change_and_takes_state() {
    let server = Server::start("--leds 32");
    let ((mut one, first), (mut other, _)) =
        (Socket::open(server.http, &[]), Socket::open(server.http, &[]));
    assert_eq!((&first["state"], &first["info"]["ws"]), (&server.get("/json/state"), &json!(1)));
    assert_eq!(one.ask(json!({"bri": 9}))["state"]["bri"], 9);
    assert_eq!(other.json()["state"]["bri"], 9);
    server.request("GET /win&T=0", &[], "");
    assert_eq!([one.json(), other.json()].map(|it| it["state"]["on"].clone()), [false, false]);

    assert_eq!(one.ask(json!({"ps": 1})), json!({"error": "there is no preset 1"}));
    assert_eq!(one.ask(json!({"psave": 1})), json!({"success": true}));
    assert_ne!(one.json()["info"]["fs"]["pmt"], first["info"]["fs"]["pmt"]);
    assert_eq!(server.get("/presets.json")["1"]["n"], "Preset 1");

    // Both the message and the answer are longer than a worker's buffer.
    let segment = |id| json!({"start": 2 * id, "stop": 2 * id + 2, "n": "<".repeat(32), "x": " ".repeat(200)});
    let state = one.ask(json!({"seg": (0..16).map(segment).collect::<Vec<_>>()}))["state"].take();
    assert_eq!((&state["seg"][15]["stop"], &state), (&json!(32), &server.get("/json/state")));

    one.send_frame(TEXT, br#"{"bri":"#);
    one.send_frame(LAST | PING, b"ping");
    one.send_frame(LAST, b"33}");
    assert_eq!(one.message(), (PONG, b"ping".to_vec()));
    assert_eq!(one.json()["state"]["bri"], 33);
    one.send_frame(LAST | TEXT, b"p");
    assert_eq!(one.message(), (TEXT, b"pong".to_vec()));
    one.send_frame(LAST | TEXT, &[b' '; 8193]);
    assert_eq!(one.message(), (CLOSE, 1009u16.to_be_bytes().to_vec()));
}

#[test]
fn a_fourth_websocket_displaces_the_oldest_and_requests_are_still_answered() {
    let server = Server::start("");
    let mut sockets = [0; 4].map(|_| Socket::open(server.http, &[]).0);
    assert_eq!(sockets[0].message(), (CLOSE, 1001u16.to_be_bytes().to_vec()));
    assert_eq!(server.get("/json/info")["ws"], 3);
    assert_eq!(sockets[1].ask(json!({"v": true}))["state"]["bri"], 128);
}

#[test]
fn the_preview_has_the_leds_or_every_nth() {
    let server = Server::with_admin("");
    server.post("/json", &json!({"tt": 0, "bri": 255, "seg": {"col": ["FF00FF"]}}));
    for (leds, pixels) in [(5, 5), (1000, 500)] {
        server.post("/api/settings", &json!({"leds": leds, "max_ma": 0}));
        let (mut socket, _) = Socket::open(server.http, &[]);
        assert_eq!(socket.ask(json!({"lv": true})), json!({"success": true}));
        let expected = (BINARY, [&b"L\x01"[..], &[255, 0, 255].repeat(pixels)].concat());
        eventually("the preview", || (socket.message() == expected).then_some(()));
    }
}

#[test]
fn origin_host_and_lock_hold_on_every_route_that_changes_something() {
    let server = Server::with_admin("");
    let routes = ["GET /win&T=0", "POST /win&T=0", "GET /reset", "POST /reset"];
    let image = ["User-Agent: Mozilla/5.0", "Accept-Language: en", "Accept: image/*"];
    for stranger in
        ["Origin: http://other.example", "Host: other.example", "Sec-Fetch-Site: cross-site"]
    {
        for line in routes.iter().chain(&["GET /ws", "GET /json/cfg", "GET /api/backup"]) {
            server.request(line, &[&UPGRADE[..], &[stranger, ADMIN]].concat(), "").json(403);
        }
    }
    for line in ["GET /win&T=0", "GET /reset"] {
        server.request(line, &["Referer: http://other.example/"], "").json(403);
        server.request(line, &image, "").json(403);
        assert_eq!(server.request(&line.replace("GET", "HEAD"), &[], "").status, 405);
    }
    for (page, status) in [("", 200), ("/a/b?c", 200), (".other.example/", 403)] {
        let referrer = format!("Referer: http://{}{page}", server.http);
        assert_eq!(server.request("GET /win", &[&referrer], "").status, status, "{referrer}");
    }

    let (mut early, _) = Socket::open(server.http, &[]);
    server.post("/api/settings", &json!({"lights_locked": true}));
    early.json();
    for line in routes.iter().chain(&["GET /api/backup", "POST /api/backup"]) {
        server.request(line, &[], "").json(401);
    }
    for message in [json!({"on": false}), json!({"rb": true}), json!({"lv": false, "psave": 1})] {
        assert!(early.ask(message)["error"].as_str().unwrap().contains("locked"));
    }
    assert_eq!(early.ask(json!({"v": true}))["state"]["on"], true);
    assert!(server.request("GET /win", &[], "").body.contains("<ac>128</ac>"));

    let (mut admin, _) = Socket::open(server.http, &[ADMIN]);
    assert_eq!(admin.ask(json!({"bri": 7}))["state"]["bri"], 7);
    assert!(server.request("GET /win&T=0", &[ADMIN], "").body.contains("<ac>0</ac>"));
    admin.json();
    server.post("/api/settings", &json!({"admin_password": "another one"}));
    admin.json();
    assert!(admin.ask(json!({"bri": 8}))["error"].is_string());
}

#[test]
fn reset_restarts_and_keeps_the_state() {
    let server = Server::start("");
    server.post("/json", &json!({"bri": 3, "seg": [{"stop": 9}, {"start": 9, "stop": 20}]}));
    let state = server.get("/json/state");
    for (boots, line, body) in [(2, "GET /reset", ""), (3, "POST /json", r#"{"rb":true}"#)] {
        server.request(line, &[], body).json(200);
        server.wait_for_boot(boots);
        assert_eq!(server.get("/json/state"), state);
    }
}

#[test]
fn cfg_has_what_clients_read_and_nothing_of_the_network() {
    let server = Server::with_admin("--leds 12");
    server.post("/api/settings", &json!({"ssid": "Attic", "first_universe": 5, "order": "BGR"}));
    let cfg = server.get("/json/cfg");
    assert_eq!(cfg["if"]["live"]["dmx"], json!({"uni": 5, "addr": 1, "mode": 4}));
    assert_eq!(
        (&cfg["if"]["live"]["timeout"], &cfg["hw"]["led"]["total"]),
        (&json!(25), &json!(12))
    );
    assert_eq!(server.get("/json/info")["udpport"], server.wled.port());
    assert_eq!(cfg["hw"]["led"]["ins"][0]["order"], 4);
    assert!(!cfg.to_string().contains("Attic") && !cfg.to_string().contains("null"));
}

#[test]
fn a_stream_can_be_overridden_and_switched_off() {
    let server = Server::start("--leds 1");
    server.post("/json", &json!({"transition": 0, "bri": 255, "seg": {"col": ["FF0000"]}}));
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    for (body, color) in [
        (json!({}), "010203"),
        (json!({"lor": 1}), "FF0000"),
        (json!({"lor": 0}), "010203"),
        (json!({"lor": 1, "on": false}), "000000"),
        (json!({"lor": 0, "on": true}), "010203"),
        (json!({"on": false}), "000000"),
        (json!({"on": true}), "010203"),
        (json!({"lor": 1}), "FF0000"),
    ] {
        server.post("/json", &body);
        eventually(&body.to_string(), || {
            socket.send_to(b"\x41\0\x0b\x01\0\0\0\0\0\x03\x01\x02\x03", server.ddp).unwrap();
            (server.leds() == [color]).then_some(())
        });
    }
    eventually("the override's end", || (server.get("/json/state")["lor"] == 0).then_some(()));
    for (live, color) in [(true, "000000"), (false, "FF0000")] {
        server.post("/json", &json!({"live": live}));
        eventually(color, || (server.leds() == [color]).then_some(()));
    }
}

#[test]
fn a_backup_goes_to_another_device() {
    let (server, other) = (Server::with_admin("--leds 64"), Server::with_admin(""));
    let segments: Vec<_> = (0..16).map(|id| json!({"start": 4 * id, "stop": 4 * id + 4})).collect();
    for id in 1..=32 {
        server.post("/json", &json!({"seg": segments, "psave": id, "sb": true}));
    }
    server.post("/api/settings", &json!({"pin": 5}));
    server.wait_for_boot(2);
    let backup = |server: &Server| server.request("GET /api/backup", &[ADMIN], "").json(200);
    let answer = other.post("/api/backup", &backup(&server));
    assert_eq!(answer, json!({"restarting": true, "presets": 32, "replaced": 0}));
    other.wait_for_boot(2);
    assert_eq!(backup(&other), backup(&server));
}
