//! Who may read and change what over HTTP.

use serde_json::{Value, json};

use crate::server::{ADMIN, PASSWORD, Server, eventually};

/// admin:wrong-guess
const WRONG: &str = "Authorization: Basic YWRtaW46d3JvbmctZ3Vlc3M=";
const ADMIN_ROUTES: [&str; 5] = [
    "GET /api/settings",
    "GET /api/networks",
    "POST /api/settings",
    "POST /api/update",
    "POST /api/restart",
];

fn new_device() -> Server {
    let server = Server::start("--setup");
    eventually("the portal", || (server.get("/api/status")["setup"] == true).then_some(()));
    server
}

#[test]
fn without_an_admin_password_updates_and_settings_are_off() {
    let server = Server::start("");
    for line in ADMIN_ROUTES {
        for headers in [&[][..], &[ADMIN], &["Authorization: Basic Og=="]] {
            let answer =
                server.request(line, headers, r#"{"admin_password":"take-over"}"#).json(403);
            assert!(answer["error"].as_str().unwrap().contains("no admin password"), "{line}");
        }
    }
    assert_eq!(server.get("/api/status")["admin_set"], false);
}

#[test]
fn a_request_with_no_password_is_refused_and_is_no_guess() {
    let server = Server::with_admin("");
    for line in ADMIN_ROUTES.repeat(3) {
        let answer = server.request(line, &[], r#"{"name":"taken"}"#);
        answer.json(401);
        assert!(!answer.head.contains("WWW-Authenticate"));
    }
    assert_ne!(server.request("GET /api/settings", &[ADMIN], "").json(200)["name"], "taken");
}

#[test]
fn guesses_must_wait_and_the_owner_gets_in_afterwards() {
    let server = Server::with_admin("");
    let guess = |header| server.request("GET /api/settings", &[header], "");
    for _ in 0..5 {
        guess(WRONG).json(401);
    }
    let refusal = (0..5).map(|_| guess(WRONG)).find(|answer| answer.status == 429).unwrap();
    let seconds = refusal.head.lines().find_map(|line| line.strip_prefix("Retry-After: "));
    assert!((1..=60).contains(&seconds.unwrap().parse::<u32>().unwrap()));
    server.request("POST /json", &[], "{}").json(200);
    eventually("the wait to end", || (guess(ADMIN).status == 200).then_some(()));
}

#[test]
fn a_new_admin_password_replaces_the_old() {
    let server = Server::with_admin("");
    server.post("/api/settings", &json!({"admin_password": "wrong-guess"}));
    server.request("GET /api/settings", &[ADMIN], "").json(401);
    server.request("GET /api/settings", &[WRONG], "").json(200);
}

#[test]
fn locked_lights_can_be_read_but_only_the_admin_changes_them() {
    let server = Server::with_admin("");
    server.post("/api/settings", &json!({"lights_locked": true}));
    for line in ["POST /json", "POST /json/state", "POST /json/si", "PUT /json/state"] {
        server.request(line, &[], r#"{"bri":1}"#).json(401);
    }
    assert_eq!(server.get("/json/state")["bri"], 128);
    assert_eq!(server.post("/json/state", &json!({"bri": 1, "v": true}))["bri"], 1);
}

#[test]
fn no_answer_holds_a_password_or_a_grant_to_other_sites() {
    let server = Server::with_admin("");
    server.post("/api/settings", &json!({"ssid": "Home", "wifi_password": "correct horse"}));
    let paths = "/ /app.js /style.css /json /json/si /json/live /json/cfg /cfg.json /wsec.json \
                 /presets.json /api/backup /api/status /api/choices /api/networks /api/settings";
    for path in paths.split(' ') {
        let answer = server.request(&format!("GET {path}"), &[ADMIN], "");
        for secret in [PASSWORD, "correct horse"] {
            assert!(!answer.body.contains(secret) && !answer.head.contains(secret), "{path}");
        }
        for header in ["default-src 'self'", "frame-ancestors 'none'", "nosniff", "DENY"] {
            assert!(answer.head.contains(header), "{path} lacks {header}");
        }
        assert!(!answer.head.contains("Access-Control"), "{path}");
    }
    // A hash would be a new field.
    let settings = server.request("GET /api/settings", &[ADMIN], "").json(200);
    let fields: Vec<&str> = settings.as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(
        fields.join(" "),
        "name ssid country lights_locked pin output leds model order max_ma matrix boot_preset \
         first_universe artnet_universe universe_size first_channel more_outputs"
    );
    assert!(!server.log().concat().contains("correct horse"));
}

#[test]
fn other_origins_and_hosts_change_nothing_read_nothing_and_spend_no_guesses() {
    let server = Server::with_admin("");
    let host = server.get("/api/status")["host"].as_str().unwrap().to_owned();
    let foreign = [
        vec!["Origin: http://other.example".to_owned()],
        vec!["Origin: null".into()],
        vec!["Origin: http://127.0.0.1:1".into()],
        vec![format!("Origin: http://{}.other.example", server.http)],
        vec![format!("Origin: http://{}/page", server.http)],
        vec![format!("Origin: http://{}", server.http), "Origin: null".into()],
        vec!["Sec-Fetch-Site: cross-site".into()],
        vec!["Sec-Fetch-Site: same-site".into()],
        vec!["Host: other.example".into(), "Origin: http://other.example".into()],
        vec!["Host: 127.0.0.1.other.example".into()],
        vec!["Host: other.local".into()],
        vec![format!("Host: {host}.other.example")],
        vec![format!("Host: {host}.local.other.example")],
        vec!["Host: localhost".into(), "Host: other.example".into()],
    ];
    let others = ["POST /json", "GET /json", "GET /api/status", "OPTIONS /json"];
    for headers in &foreign {
        for (line, password) in
            ADMIN_ROUTES.iter().chain(&others).flat_map(|l| [(l, ADMIN), (l, WRONG)])
        {
            let headers: Vec<&str> = headers.iter().map(String::as_str).chain([password]).collect();
            let answer = server.request(line, &headers, r#"{"name":"taken","bri":1}"#);
            assert_eq!(answer.status, 403, "{line} {headers:?}");
            assert!(!answer.head.contains("Access-Control"));
        }
    }
    assert_eq!(server.get("/json/state")["bri"], 128);
    assert_eq!(server.request("GET /api/settings", &[ADMIN], "").json(200)["name"], host);
    assert_eq!(server.request("GET /", &["Sec-Fetch-Site: cross-site"], "").status, 200, "a link");

    let local = format!("{host}.local");
    for ours in
        ["localhost:8", "127.0.0.1", "[::1]:8", &host, &local.to_uppercase(), &(local + ".")]
    {
        let (host, origin) = (format!("Host: {ours}"), format!("Origin: http://{ours}"));
        server
            .request("POST /json", &[&host, &origin, "Sec-Fetch-Site: same-origin"], "{}")
            .json(200);
    }
}

#[test]
fn the_first_set_up_is_open_once_and_must_set_a_password() {
    let server = new_device();
    let post = |headers: &[&str], body: Value| {
        server.request("POST /api/settings", headers, body.to_string())
    };
    server.get("/api/settings");
    server.get("/api/networks");
    server.request("POST /api/update", &[], "image").json(403);
    post(&[], json!({"name": "Porch"})).json(400);
    post(&["Origin: http://other.example"], json!({"admin_password": "take-over"})).json(403);
    assert_eq!(post(&["Host: other.example"], json!({"admin_password": "take-over"})).status, 302);

    post(&[], json!({"admin_password": PASSWORD})).json(200);
    post(&[], json!({"admin_password": "take-over"})).json(401);
    server.request("GET /api/settings", &[], "").json(401);
    server.request("GET /api/settings", &[ADMIN], "").json(200);
}

#[test]
fn each_captive_portal_probe_is_redirected_while_the_portal_is_open() {
    let (new, joined) = (new_device(), Server::start(""));
    eventually("joining", || joined.get("/api/status")["network"]["address"].as_str().map(drop));
    for (host, path) in [
        ("connectivitycheck.gstatic.com", "/generate_204"),
        ("captive.apple.com", "/hotspot-detect.html"),
        ("www.msftconnecttest.com", "/connecttest.txt"),
        ("www.msftncsi.com", "/ncsi.txt"),
        ("detectportal.firefox.com", "/success.txt"),
    ] {
        let (line, host) = (format!("GET {path}"), format!("Host: {host}"));
        for (headers, to) in [(&[host.as_str()][..], "http://192.168.4.1/"), (&[], "/")] {
            let answer = new.request(&line, headers, "");
            assert_eq!(answer.status, 302, "{path}");
            assert!(answer.head.contains(&format!("Location: {to}\r\n")), "{}", answer.head);
        }
        joined.request(&line, &[&host], "").json(403);
        joined.request(&line, &[], "").json(404);
    }
    assert_eq!(new.request("GET /", &["Host: 192.168.4.1"], "").status, 200);
}
