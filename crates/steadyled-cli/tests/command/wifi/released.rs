//! The controller on a flash that release 0.1.0 wrote.

use std::net::UdpSocket;

use serde_json::{Value, json};

use super::device::{C3, Device, set_up_controller};
use crate::{
    common::each,
    server::{eventually, python},
};

/// Checks the fields that `expected` has.
fn assert_holds(found: &Value, expected: Value) {
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&found[field], value, "{field} in {found}");
    }
}

fn starts_with_every_setting_and_answers(board: &str) {
    let mut device = Device::start(&mut set_up_controller(board, board, "--ping 1s"));
    // The network's password and the admin's are right, or these would fail.
    device.wait_until_online();
    let settings = json!({
        "name": "Porch light", "ssid": "Home", "lights_locked": true, "pin": 5, "output": "rmt",
        "leds": 12, "model": "sk6812-rgbw", "order": "RGBW", "max_ma": 2500, "first_universe": 7,
    });
    assert_holds(&device.get("/api/settings"), settings);
    let state = device.get("/json/state");
    assert_holds(&state, json!({"on": false, "bri": 201, "transition": 3}));
    let colors = [[1, 2, 3, 4], [50, 60, 70, 80], [255, 254, 253, 252]];
    let segment = json!({"col": colors, "fx": 3, "sx": 17, "ix": 230, "pal": 2, "rev": true});
    assert_holds(&state["seg"][0], segment);
    device.wait_for("the device answers a ping");

    device.post("/json/state", &json!({"on": true, "bri": 255, "transition": 0}));
    let pixels: Vec<_> = (0..12).flat_map(|led| [255 * (led % 2), 0, 255]).collect();
    let packet = [b"\x41\0\x0b\x01\0\0\0\0\0\x24", &pixels[..]].concat();
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    eventually("the DDP frame", || {
        socket.send_to(&packet, device.ddp).unwrap();
        let shown = device.get("/json/live")["leds"] == json!(["0000FF", "FF00FF"].repeat(6));
        (shown && device.get("/api/status")["live"]["protocol"] == "DDP").then_some(())
    });

    let report = device.stop();
    let pin = &report.0["channels"][0];
    assert_eq!(pin["name"], "GPIO5");
    assert!(each(&pin["frames"], "bytes").contains(&"0000ff00ff00ff00".repeat(6).as_str()));
    report.assert_sound();
    report.assert_steady(3);
    assert_eq!(report.times("portal-opened"), [0.0; 0]);
    for memory in ["stack", "heap"].map(|name| &report.device()[name]) {
        let [peak, size] = ["peak_bytes", "size_bytes"].map(|it| memory[it].as_u64().unwrap());
        assert!((1000..size).contains(&peak), "{memory}");
    }

    // The client sends no password, and its script expects a strip without white.
    let device = Device::start(&mut set_up_controller(board, board, ""));
    let settings = json!({"name": "steadyled-porch", "lights_locked": false, "model": "sk6812"});
    device.post("/api/settings", &settings);
    python("wled_client.py", &[&device.http.port().to_string()]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_c3_starts_with_every_setting_and_answers_wled_ddp_and_a_ping() {
    starts_with_every_setting_and_answers(C3);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn so_does_the_c6() {
    starts_with_every_setting_and_answers("esp32c6-devkit");
}
