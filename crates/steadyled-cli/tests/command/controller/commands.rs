//! `serve`'s and `update`'s own behaviour, and the strip while the flash is busy.

use std::{fmt::Display, fs, net::TcpListener, path::Path, process::Command, thread};

use serde_json::json;
use steadyled::Chip;

use crate::{
    common::{assert_refused, scratch, steadyled, text},
    server::*,
};

fn update(host: impl Display, file: &Path, password: Option<&str>) -> Command {
    let mut command = steadyled(&format!("update {host}"));
    command.arg(file).args(password.iter().flat_map(|password| ["--password", password]));
    command.env_remove("STEADYLED_PASSWORD");
    command
}

#[test]
fn update_uploads_an_image_or_says_why_not() {
    let (server, folder) = (Server::with_admin(""), scratch("update"));
    let (host, good) = (server.http, image_file(&folder, Chip::Esp32c3, 100_000));
    let (other, admin) = (image_file(&folder, Chip::Esp32s3, 1_000_000), Some(PASSWORD));
    assert_refused(&mut update(host, &good, None), "--password");
    assert_refused(&mut update(host, &good, Some("not-the-one")), "wrong admin password");
    assert_refused(&mut update(host, &other, admin), "it is for esp32s3");
    assert_refused(&mut update(host, "absent.bin".as_ref(), admin), "cannot read absent.bin");
    assert_refused(&mut update(format!("{host}/x"), &good, admin), "is no host");

    let said = text(&mut update(format!("http://{host}/"), &good, admin), 0);
    assert!(said.contains("took the image"), "{said}");
    server.wait_for_log("started from ota_1");

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let host = listener.local_addr().unwrap();
    thread::spawn(move || drop(listener.accept()));
    assert_refused(&mut update(host, &good, admin), "cannot reach");
}

#[test]
fn serve_refuses_what_it_cannot_use_and_destroys_nothing() {
    let folder = scratch("refusals");
    let file = folder.join("flash.bin");
    assert_refused(&mut serve("--admin-password short"), "8 to 64");
    assert_refused(&mut serve("--leds 2001"), "2000");
    fs::write(&file, "notes").unwrap();
    assert_refused(serve("--data").arg(&folder), "it has 5 bytes");
    assert_eq!(fs::read(&file).unwrap(), b"notes");

    fs::remove_file(&file).unwrap();
    let server = Server::in_folder(&folder, "");
    assert!(server.http.ip().is_loopback());
    assert_refused(serve("--data").arg(&folder), "another `steadyled serve`");
    let taken = format!(
        "serve --ddp-port 0 --e131-port 0 --artnet-port 0 --wled-port 0 --ota-port 0 --http-port {}",
        server.http.port()
    );
    assert_refused(&mut steadyled(&taken), "--http-port");
}

#[test]
fn no_led_shows_a_wrong_colour_during_an_update_and_a_flood_of_requests() {
    for output in ["spi", "rmt"] {
        let (server, folder) = (Server::with_admin("--leds 600"), scratch(output));
        let restarts =
            server.post("/api/settings", &json!({ "output": output }))["restarting"] == true;
        let boots = 1 + usize::from(restarts);
        server.wait_for_boot(boots);
        server.post("/json/state", &json!({ "bri": 255, "seg": { "fx": 3, "sx": 255 } }));

        thread::scope(|scope| {
            for flooder in 0..3 {
                let server = &server;
                scope.spawn(move || {
                    for round in 0..40 {
                        server.post(
                            "/api/settings",
                            &json!({ "name": format!("lamp {flooder} {round}") }),
                        );
                        server.post("/json/state", &json!({ "bri": 200 + round }));
                    }
                });
            }
        });
        let image = image_file(&folder, Chip::Esp32c3, 150_000);
        text(&mut update(server.http, &image, Some(PASSWORD)), 0);
        server.wait_for_boot(boots + 1);
        let tally =
            server.log().into_iter().rfind(|line| line.starts_with("restarting after")).unwrap();
        let numbers: Vec<u64> = tally.split(' ').filter_map(|word| word.parse().ok()).collect();
        assert!(matches!(numbers[..], [0, (10..), 0, (400..)]), "{output}: {tally}");
    }
}

#[test]
fn the_strip_cannot_take_the_reset_button() {
    let answer = Server::with_admin("").request("POST /api/settings", &[ADMIN], r#"{"pin":9}"#);
    assert!(answer.json(400)["error"].as_str().unwrap().contains("BOOT button"));
}
