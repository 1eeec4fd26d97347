//! The web page in headless Chromium. The steps are in `tests/python/page.py`.

use std::fs;

use serde_json::json;
use steadyled::Chip;
use steadyled_net::image::write_minimal;

use crate::{
    common::scratch,
    server::{ADMIN, Server, python, serve},
};

fn browse(server: &Server, scenario: &[&str]) {
    python("page.py", &[&[format!("http://{}/", server.http).as_str()], scenario].concat());
}

#[test]
#[ignore = "run by cargo xtask test"]
fn set_up_recovers_from_a_wrong_wifi_password_and_keeps_names_as_text() {
    let server = Server::of(serve("--setup --nearby").arg("<img src=x onerror=alert(1)>"));
    browse(&server, &["first_set_up"]);
    let settings = server.request("GET /api/settings", &[ADMIN], "").json(200);
    assert_eq!([&settings["ssid"], &settings["order"]], ["Home", "BGR"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_controls_reach_the_leds() {
    browse(&Server::start(""), &["lights"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn segments_are_made_changed_selected_and_deleted() {
    browse(&Server::start("--leds 12"), &["segments"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn presets_and_playlists_are_saved_played_and_restored() {
    browse(&Server::with_admin("--leds 12"), &["presets"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn panels_on_two_outputs_are_previewed_as_one_picture() {
    let server = Server::with_admin("");
    browse(&server, &["matrix"]);
    let settings = server.request("GET /api/settings", &[ADMIN], "").json(200);
    assert_eq!(settings["more_outputs"], json!([{"pin": 5, "leds": 32, "order": "GRB"}]));
    let live_data = ["artnet_universe", "universe_size", "first_channel"].map(|it| &settings[it]);
    assert_eq!(live_data, [3, 512, 301]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn it_waits_for_an_absent_device_and_rests_while_hidden() {
    browse(&Server::start(""), &["absence"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn settings_and_locked_lights_ask_for_the_password() {
    browse(&Server::with_admin(""), &["settings"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn an_upload_is_installed_or_refused_with_its_reason() {
    let image = |chip| {
        let mut image = vec![0; 1 << 19];
        write_minimal(&mut image, chip, 1);
        image
    };
    let mut damaged = image(Chip::Esp32c3);
    damaged[100_000] ^= 1;
    let folder = scratch("page-update");
    for (name, bytes) in [
        ("damaged.bin", damaged),
        ("other-chip.bin", image(Chip::Esp32c6)),
        ("huge.bin", vec![0; 12 << 20]),
        ("sound.bin", image(Chip::Esp32c3)),
    ] {
        fs::write(folder.join(name), bytes).unwrap();
    }

    let server = Server::with_admin("");
    browse(&server, &["update", folder.to_str().unwrap()]);
    // The first boot, the update's, and the restart button's.
    server.wait_for_boot(3);
}
