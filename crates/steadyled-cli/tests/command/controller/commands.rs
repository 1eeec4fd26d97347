//! `serve`'s and `update`'s own behaviour, and the strip while the flash is busy.

use std::{fs, net::TcpListener, path::Path, process::Command, thread};

use serde_json::json;
use steadyled::Chip;
use steadyled_net::image::write_minimal;

use crate::server::*;

/// The exit status, and all that was printed.
fn steadyled(args: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_steadyled"));
    let output = command.args(args.split(' ')).env_remove("STEADYLED_PASSWORD").output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[track_caller]
fn assert_refused(args: &str, reason: &str) {
    let (status, text) = steadyled(args);
    assert!(status == 2 && text.contains(reason), "{status}: {text}");
}

fn image_file(folder: &Path, chip: Chip, bytes: usize) -> String {
    let (mut image, path) = (vec![0; bytes], folder.join(chip.id()));
    write_minimal(&mut image, chip, 1);
    fs::write(&path, image).unwrap();
    path.display().to_string()
}

#[test]
fn update_uploads_an_image_or_says_why_not() {
    let (server, folder) = (Server::with_admin(""), scratch("update"));
    let (host, good) = (server.http, image_file(&folder, Chip::Esp32c3, 100_000));
    let other = image_file(&folder, Chip::Esp32s3, 1_000_000);
    assert_refused(&format!("update {host} {good}"), "--password");
    assert_refused(&format!("update {host} {good} --password not-the-one"), "wrong admin password");
    assert_refused(&format!("update {host} {other} --password {PASSWORD}"), "it is for esp32s3");
    assert_refused(
        &format!("update {host} absent.bin --password {PASSWORD}"),
        "cannot read absent.bin",
    );
    assert_refused(&format!("update {host}/x {good} --password {PASSWORD}"), "is no host");

    let (status, text) = steadyled(&format!("update http://{host}/ {good} --password {PASSWORD}"));
    assert!(status == 0 && text.contains("took the image"), "{text}");
    server.wait_for_log("started from ota_1");

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let host = listener.local_addr().unwrap();
    thread::spawn(move || drop(listener.accept()));
    assert_refused(&format!("update {host} {good} --password {PASSWORD}"), "cannot reach");
}

#[test]
fn serve_refuses_what_it_cannot_use_and_destroys_nothing() {
    let folder = scratch("refusals");
    let (data, file) = (format!("--data {}", folder.display()), folder.join("flash.bin"));
    assert_refused("serve --admin-password short", "8 to 64");
    assert_refused("serve --leds 2001", "2000");
    fs::write(&file, "notes").unwrap();
    assert_refused(&format!("serve {FREE_PORTS} {data}"), "it has 5 bytes");
    assert_eq!(fs::read(&file).unwrap(), b"notes");

    fs::remove_file(&file).unwrap();
    let server = Server::start(&data);
    assert!(server.http.ip().is_loopback());
    assert_refused(&format!("serve {FREE_PORTS} {data}"), "another `steadyled serve`");
    let taken = format!(
        "serve --ddp-port 0 --e131-port 0 --artnet-port 0 --wled-port 0 --ota-port 0 --http-port {}",
        server.http.port()
    );
    assert_refused(&taken, "--http-port");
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
        assert_eq!(
            steadyled(&format!("update {} {image} --password {PASSWORD}", server.http)).0,
            0
        );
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
