//! Several outputs as one long strip, and what a new device starts with.

use std::net::UdpSocket;

use serde_json::json;

use crate::{
    senders,
    server::{ADMIN, Server, eventually},
};

#[test]
fn outputs_of_any_order_and_length_show_one_long_strip() {
    let server = Server::with_admin("--leds 20");
    let more =
        json!([{"pin": 5, "leds": 7, "order": "BGR"}, {"pin": 6, "leds": 33, "order": "GRBW"}]);
    assert_eq!(server.post("/api/settings", &json!({"more_outputs": more}))["restarting"], true);
    server.wait_for_boot(2);
    let settings = server.request("GET /api/settings", &[ADMIN], "").json(200);
    assert_eq!((&settings["leds"], &settings["more_outputs"]), (&json!(20), &more));

    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    for number in 0..3 {
        let frame = senders::frame(60, number);
        eventually("the frame", || {
            socket.send_to(&senders::ddp(&frame, number)[0], server.ddp).unwrap();
            (server.leds() == senders::colors(&frame)).then_some(())
        });
    }
    server.post("/api/restart", &json!({}));
    server.wait_for_boot(3);
    assert!(!server.log().concat().contains("shows a wrong colour"), "{:#?}", server.log());
}

#[test]
fn the_outputs_share_one_power_budget() {
    let server = Server::with_admin("--leds 60");
    let settings = json!({"more_outputs": [{"pin": 5, "leds": 60}], "max_ma": 1000});
    server.post("/api/settings", &settings);
    server.wait_for_boot(2);
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let [both, one] = [120, 60].map(|lit| {
        let frame = [vec![255; 3 * lit], vec![0; 3 * (120 - lit)]].concat();
        eventually("the budget", || {
            socket.send_to(&senders::ddp(&frame, 0)[0], server.ddp).unwrap();
            let (leds, status) = (server.leds(), server.get("/api/status"));
            let is_grey = leds[0][..2] == leds[0][4..] && leds[0] != "000000";
            let is_shown = is_grey && leds.iter().filter(|&led| *led == leds[0]).count() == lit;
            let is_spent = (900..=1000).contains(&status["health"]["ma"].as_u64().unwrap());
            (is_shown && is_spent).then(|| u8::from_str_radix(&leds[0][..2], 16).unwrap())
        })
    });
    assert!(one.abs_diff(2 * both) <= 2, "{both} on both, {one} on one");
}

#[test]
fn the_longest_settings_are_taken_and_shown() {
    let server = Server::with_admin("");
    let grid = json!({"width": 2, "height": 2, "start": "bottom-right", "vertical": false, "serpentine": false});
    let settings = json!({
        "matrix": {"panel": grid, "panels": grid, "odd_rows_turned": false}, "boot_preset": 250,
        "artnet_universe": 32_767, "universe_size": 512, "first_channel": 4_000_000_000_u32,
    });
    assert_eq!(server.post("/api/settings", &settings)["restarting"], false);
    let shown = server.request("GET /api/settings", &[ADMIN], "").json(200);
    settings.as_object().unwrap().iter().for_each(|(name, value)| assert_eq!(shown[name], *value));
}

#[test]
fn serve_setup_is_as_a_new_device() {
    let server = Server::start("--setup");
    assert_eq!(server.get("/api/status")["health"]["max_ma"], 500);
    let names = eventually("a scan", || {
        let networks = server.get("/api/networks")["networks"].take();
        Some(crate::common::each(&networks, "ssid").join(", ")).filter(|it| !it.is_empty())
    });
    assert_eq!(names, "Home, Cafe, Next door");
}
