//! What outlasts a restart.

use serde_json::{Value, json};

use crate::{
    common::scratch,
    server::{ADMIN, SET_ADMIN, Server, eventually},
};

fn settings(server: &Server) -> Value {
    server.request("GET /api/settings", &[ADMIN], "").json(200)
}

#[test]
fn settings_and_state_outlast_a_restart_and_the_command() {
    let data = scratch("outlast");
    let server = Server::in_folder(&data, SET_ADMIN);
    let chosen = json!({
        "name": "Porch", "ssid": "Cafe", "country": "NZ", "lights_locked": true, "pin": 5, "output": "rmt", "leds": 7,
        "model": "sk6812", "order": "BRGW", "max_ma": 900, "first_universe": 12,
        "artnet_universe": 9, "universe_size": 512, "first_channel": 301, "boot_preset": 0,
        "more_outputs": [], "matrix": null,
    });
    assert_eq!(server.post("/api/settings", &chosen), json!({"restarting": true}));
    server.wait_for_boot(2);
    assert_eq!(settings(&server), chosen);
    assert_eq!(server.post("/api/settings", &chosen), json!({"restarting": false}));

    let segment = json!({"col": ["0000FF", "01020304", "050607"], "sx": 1, "ix": 2, "rev": true});
    let state = server
        .post("/json/state", &json!({"bri": 255, "transition": 0, "seg": segment, "v": true}));
    assert_eq!(server.post("/api/restart", &json!({})), json!({"restarting": true}));
    server.wait_for_boot(3);
    assert_eq!(server.get("/json/state"), state);

    drop(server);
    let server = Server::in_folder(&data, "");
    assert_eq!((settings(&server), server.get("/json/state")), (chosen, state));
    eventually("the saved colour", || (server.leds() == ["0000FF"; 7]).then_some(()));
}
