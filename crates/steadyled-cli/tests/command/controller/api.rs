//! WLED's JSON API, and our own routes.

use serde_json::{Value, json};

use crate::server::{ADMIN, Server, eventually};

fn set(server: &Server, body: &str) -> Value {
    assert_eq!(server.request("POST /json/state", &[], body).json(200), json!({"success": true}));
    server.get("/json/state")
}

#[test]
fn the_whole_document_agrees_with_its_parts() {
    let server = Server::start("--leds 12");
    let all = server.get("/json");
    assert_eq!(all["state"], server.get("/json/state"));
    assert_eq!(all["state"], server.get("/json/si?t=1")["state"]);
    assert_eq!(all["info"]["mac"], server.get("/json/info/")["mac"]);
    assert_eq!(all["effects"], server.get("/json/eff"));
    assert_eq!(all["palettes"], server.get("/json/pal"));
    assert_eq!(all["info"]["fxcount"], all["effects"].as_array().unwrap().len());
    assert_eq!(all["info"]["leds"]["count"], 12);
    assert_eq!(all["state"]["seg"][0]["stop"], 12);

    server.request("GET /json/nodes", &[], "").json(404);
    server.request("POST /json/info", &[], "{}").json(405);
    let head = server.request("HEAD /json", &[], "");
    assert_eq!((head.status, head.body.as_str()), (200, ""));
}

#[test]
fn each_form_that_clients_send_is_understood() {
    let server = Server::start("");
    for (body, at, expected) in [
        (r#"{"on":false}"#, "/on", json!(false)),
        (r#"{"on":"t"}"#, "/on", json!(true)),
        (r#"{"bri":40,"tt":0}"#, "/transition", json!(7)),
        (r#"{"bri":"~10"}"#, "/bri", json!(50)),
        (r#"{"bri":0}"#, "/on", json!(false)),
        (r#"{"on":true}"#, "/bri", json!(50)),
        (r#"{"seg":[{"id":0,"bri":255}]}"#, "/bri", json!(50)),
        (r#"{"seg":{"on":false}}"#, "/on", json!(false)),
        (r#"{"bri":60}"#, "/on", json!(true)),
        (r#"{"transition":3}"#, "/transition", json!(3)),
        (r#"{"seg":{"col":[[1,2,3]]}}"#, "/seg/0/col/0", json!([1, 2, 3])),
        (
            r#"{"seg":[{"col":[[],"0a0B0c"]}]}"#,
            "/seg/0/col",
            json!([[1, 2, 3], [10, 11, 12], [0, 0, 0]]),
        ),
        (r#"{"seg":{"col":[{"g":9}]}}"#, "/seg/0/col/0", json!([1, 9, 3])),
        (r#"{"seg":{"col":["11223344"]}}"#, "/seg/0/col/0", json!([17, 34, 51])),
        (r#"{"seg":[{"fx":3},{"stop":0,"fx":4}]}"#, "/seg/0/fx", json!(3)),
        (r#"{"seg":{"fx":"~-"}}"#, "/seg/0/fx", json!(2)),
        (r#"{"ps":-1,"x":{"bri":[1e3]},"seg":{"sx":5,"ix":null,"c1":0}}"#, "/seg/0/sx", json!(5)),
    ] {
        assert_eq!(set(&server, body).pointer(at), Some(&expected), "{body}");
    }
    let state = server.get("/json/state");
    assert_eq!(set(&server, &state.to_string()), state, "a client may send back what it read");

    let form = ["Content-Type: application/x-www-form-urlencoded"];
    let post = |line| server.request(line, &form, r#"{"bri":9,"v":true}"#).json(200);
    assert_eq!(post("POST /json/state")["bri"], 9);
    assert_eq!(post("POST /json/si")["state"]["bri"], 9);
    assert_eq!(post("POST /json")["effects"][0], "Solid");
}

#[test]
fn a_request_that_is_refused_changes_nothing() {
    let server = Server::with_admin("");
    let read =
        || (server.get("/json/state"), server.request("GET /api/settings", &[ADMIN], "").json(200));
    let before = read();
    for (path, body, cause) in [
        ("/json", r#"{"seg":{"fx":200}}"#, "fx"),
        ("/json", r#"{"ps":1}"#, "no preset 1"),
        ("/json", r#"{"bri":1,}"#, "byte 9"),
        ("/json", &"[".repeat(2000), "deep"),
        ("/json", "[]", "object"),
        ("/api/settings", r#"{"name":"x","leds":2001}"#, "2000"),
        ("/api/settings", r#"{"name":"x","led":3}"#, "\"led\""),
        ("/api/settings", r#"{"name":"x","order":"RRB"}"#, "order"),
        ("/api/settings", r#"{"name":"x","admin_password":"short"}"#, "8 to 64"),
        ("/api/settings", r#"{"name":"x","ssid":"Home","wifi_password":"short"}"#, "8 to 63"),
    ] {
        let answer = server.request(&format!("POST {path}"), &[ADMIN], body).json(400);
        assert!(answer["error"].as_str().unwrap().contains(cause), "{body}: {answer}");
    }
    assert_eq!(read(), before);

    let answer = server.post("/json", &json!({"bri": 127.5, "on": 1, "seg": {"fx": 200}}));
    assert!(answer["success"] == true && answer["warning"].as_str().unwrap().contains("fx"));
    assert_eq!(server.get("/json/state")["bri"], 127);
}

#[test]
fn a_one_off_transition_stands_in_for_the_saved_one() {
    let server = Server::start("--leds 3");
    // The saved fade would last for more than an hour.
    set(&server, r#"{"transition":60000,"tt":0,"bri":255,"seg":{"col":["0000FF"]}}"#);
    eventually("blue", || (server.leds() == ["0000FF"; 3]).then_some(()));
}

#[test]
fn live_gives_every_led_of_the_longest_strip() {
    let server = Server::with_admin("");
    server.post("/api/settings", &json!({"leds": 2000, "max_ma": 0}));
    set(&server, r#"{"tt":0,"bri":255,"seg":{"col":["FF00FF"]}}"#);
    eventually("2000 LEDs", || (server.leds() == ["FF00FF"; 2000]).then_some(()));
}

#[test]
fn any_name_comes_back_as_it_was_given() {
    let server = Server::with_admin("");
    let body = r#"{"name":"\"\\</b> \u00e9\ud83d\udca1"}"#;
    server.request("POST /api/settings", &[ADMIN], body).json(200);
    for path in ["/json/info", "/api/status"] {
        assert_eq!(server.get(path)["name"], "\"\\</b> é💡");
    }
}

#[test]
fn every_choice_is_one_that_the_settings_take() {
    let server = Server::with_admin("");
    let choices = server.get("/api/choices");
    assert_eq!(choices["outputs"], json!(["spi", "rmt"]));
    let models = choices["models"].as_array().unwrap();
    assert_eq!(models.len(), steadyled::Model::ALL.len());
    for model in models {
        server.post("/api/settings", &json!({"model": model["id"]}));
        let settings = server.request("GET /api/settings", &[ADMIN], "").json(200);
        assert_eq!((&settings["model"], &settings["order"]), (&model["id"], &model["order"]));
    }
}
