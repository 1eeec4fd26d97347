//! Updates by ArduinoOTA, from a client whose hashes are Python's.

use std::path::Path;

use steadyled::Chip;

use crate::{
    common::scratch,
    server::{PASSWORD, SET_ADMIN, Server, image_file, python},
};

const IMAGE_BYTES: usize = 20_000;

/// The device's last word.
fn upload(server: &Server, kind: &str, password: &str, image: &Path, fault: &str) -> String {
    let (port, image) = (server.ota.port().to_string(), image.to_str().unwrap());
    python("ota_client.py", &[&port, kind, password, image, fault]).trim_end().into()
}

#[test]
#[ignore = "run by cargo xtask test"]
fn every_kind_of_client_updates_in_one_run() {
    let image = image_file(&scratch("ota-kinds"), Chip::Esp32c3, IMAGE_BYTES);
    for kind in ["pbkdf2", "pbkdf2-of-md5", "md5", "md5-windows"] {
        let server = Server::with_admin("");
        assert_eq!(upload(&server, kind, PASSWORD, &image, ""), "OK", "{kind}");
        server.wait_for_log("started from ota_1");
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn each_refusal_says_why_and_switches_nothing() {
    let (good, foreign) = (
        image_file(&scratch("ota-good"), Chip::Esp32c3, IMAGE_BYTES),
        image_file(&scratch("ota-c6"), Chip::Esp32c6, IMAGE_BYTES),
    );
    let data = scratch("ota-refusals");
    let server = Server::in_folder(&data, SET_ADMIN);
    for (kind, password, image, fault, why) in [
        ("pbkdf2", "not the one", &good, "", "wrong admin password"),
        ("md5", "not the one", &good, "", "wrong admin password"),
        ("md5", PASSWORD, &good, "filesystem", "no filesystem"),
        ("md5", PASSWORD, &good, "huge", "too large"),
        ("md5", PASSWORD, &good, "wrong-md5", "MD5 does not match"),
        ("md5", PASSWORD, &good, "cut", "cut short after 1024 of 20000 bytes"),
        ("md5", PASSWORD, &foreign, "", "c6"),
    ] {
        let reply = upload(&server, kind, password, image, fault);
        let says_why = reply.to_lowercase().contains(&why.to_lowercase());
        assert!(says_why && !reply.contains("OK"), "{fault}: {reply}");
    }
    assert!(!server.log().concat().contains("restarting"));
    drop(server);

    let server = Server::in_folder(&data, SET_ADMIN);
    assert_eq!(server.wait_for_log("started from"), "started from ota_0");
    assert_eq!(upload(&server, "pbkdf2", PASSWORD, &good, ""), "OK");
    server.wait_for_log("started from ota_1");
}

/// The ESP8266 core's `espota.py` reads on until it finds a capital E or O.
#[test]
#[ignore = "run by cargo xtask test"]
fn the_refusal_of_a_damaged_image_starts_with_error() {
    let path = image_file(&scratch("ota-damaged"), Chip::Esp32c3, IMAGE_BYTES);
    let mut bytes = std::fs::read(&path).unwrap();
    bytes[10_000] ^= 1;
    std::fs::write(&path, bytes).unwrap();
    let reply = upload(&Server::with_admin(""), "md5", PASSWORD, &path, "");
    assert!(reply.starts_with("ERROR") && !reply.contains("OK"), "{reply}");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn it_is_off_without_an_admin_password() {
    let image = image_file(&scratch("ota-off"), Chip::Esp32c3, IMAGE_BYTES);
    assert_eq!(
        upload(&Server::start(""), "pbkdf2", "", &image, ""),
        "off: no admin password is set"
    );
}
