//! WLED's clients: those that can run here, and the requests of those that cannot.

use std::{path::Path, process::Command};

use crate::server::{Server, eventually, python};

fn pypi_wled(scenario: &str) -> Server {
    let server = Server::start("--leds 12");
    python("wled_client.py", &[&server.http.port().to_string(), scenario]);
    server
}

fn ledfx(leds: usize, kinds: &[&str]) {
    let server = Server::start(&format!("--leds {leds}"));
    let ports = [server.http, server.ddp, server.wled, server.artnet];
    let ports = ports.map(|address| address.port().to_string());
    let args = [&ports.each_ref().map(String::as_str), kinds].concat();
    assert_eq!(python("ledfx_devices.py", &args).lines().collect::<Vec<_>>(), kinds);
}

/// On a strip that takes more than one packet.
fn replay(program: &str) {
    let server = Server::start("--leds 600");
    let [http, ddp] = [server.http, server.ddp].map(|address| address.port().to_string());
    python("replays.py", &[program, &http, &ddp]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn pypi_wled_reads_and_drives_the_device() {
    let server = pypi_wled("drive");
    eventually("the client's colour", || (server.leds() == ["00FFFF"; 12]).then_some(()));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn pypi_wled_follows_segments_and_presets_on_its_websocket() {
    pypi_wled("segments_and_presets");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn home_assistants_controls_work_and_its_button_restarts() {
    pypi_wled("home_assistant").wait_for_boot(2);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn npm_wled_client_starts_and_drives_the_device() {
    let server = Server::start("--leds 12");
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/node/wled-client.mjs");
    let mut node = Command::new("node");
    let output = node.arg(script).arg(server.http.port().to_string()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn ledfx_streams_frames_of_several_packets() {
    ledfx(600, &["WLED/DDP", "WLED/UDP", "DDP", "UDP/DNRGB", "Art-Net"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn ledfx_streams_frames_of_one_packet() {
    ledfx(200, &["UDP/WARLS", "UDP/DRGB", "UDP/DRGBW", "UDP/adaptive_smallest"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn hyperion_streams_and_puts_the_state_back() {
    replay("hyperion");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn signalrgb_finds_the_port_and_streams() {
    replay("signalrgb");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn two_phone_apps_decode_the_news_and_follow_each_other() {
    replay("phone_apps");
}
