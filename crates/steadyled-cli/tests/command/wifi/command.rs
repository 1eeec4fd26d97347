//! The command itself: its flags, its clock, its flash file and its report.

use std::{net::UdpSocket, time::Instant};

use serde_json::json;

use super::device::{C3, Device, Report, run, set_up_controller};
use crate::{
    common::{assert_refused, each, firmware, scratch, steadyled, text, unwrapped},
    server::{PASSWORD, SET_ADMIN, Server},
};

#[test]
fn flags_of_one_kind_of_run_are_refused_in_the_other() {
    for flag in ["--data folder", "--http-port 0", "--setup", "--next b.elf", "--lose-frames 5"] {
        assert_refused(&mut steadyled(&format!("run a.elf {flag}")), "--wifi");
    }
    for flag in ["--raw", "--save a.vcd"] {
        assert_refused(&mut steadyled(&format!("run a.elf --wifi {flag}")), "cannot be used with");
    }
    assert_refused(&mut steadyled("run a.elf --wifi --lose-frames 101"), "0..=100");
    assert_refused(&mut steadyled("run Cargo.toml --wifi --for 600s"), "not an ELF file");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_wrong_call_leaves_no_flash_file() {
    let (folder, taken) = (scratch("wifi-wrong-call"), UdpSocket::bind("127.0.0.1:0").unwrap());
    let (port, other_chip) =
        (taken.local_addr().unwrap().port(), firmware("esp32c6-devkit", "controller"));
    for (flags, value, reason) in [
        ("--ddp-port", port.to_string().as_str(), "see --bind and --ddp-port"),
        ("--next", other_chip.to_str().unwrap(), "is for the ESP32-C6"),
        ("--next", "Cargo.toml", "not an ELF file"),
        ("--stall 5ms --every", "1ms", "must be shorter"),
    ] {
        let mut command = steadyled(&format!("run --wifi --for 1ms --http-port 0 {flags}"));
        command.args([value, "--data"]);
        assert_refused(command.arg(&folder).arg(firmware(C3, "controller")), reason);
        assert!(!folder.join("flash.bin").exists(), "{flags}");
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn it_is_no_faster_than_real_time_and_tells_what_it_saw() {
    let start = Instant::now();
    let shown = text(&mut run(&firmware(C3, "controller"), "--for 2s"), 0);
    assert!(start.elapsed().as_secs_f64() > 1.99);
    let mut rest = &*unwrapped(&shown);
    for part in [
        "is at http://127.0.0.1:",
        "controller starts from ota_0",
        "the access point \"steadyled-51ead1\" is open",
        "with Wi-Fi for 2 s",
        "30 LEDs",
        "0 restarts",
        "Stack: at most",
        "Heap: at most",
        "No faults.",
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in\n{shown}")).1;
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn it_takes_turns_with_serve_on_one_flash() {
    let data = scratch("wifi-turns");
    Server::in_folder(&data, &format!("{SET_ADMIN} --leds 7")).wait_for_boot(1);

    let mut device = Device::start(run(&firmware(C3, "controller"), "").arg("--data").arg(&data));
    device.wait_until_online();
    assert_eq!(device.get("/api/settings")["leds"], 7);
    device.post("/api/settings", &json!({"name": "Shed"}));
    drop(device);
    assert_eq!(Server::in_folder(&data, "").get("/api/status")["name"], "Shed");

    let device =
        Device::start(run(&firmware(C3, "controller"), "--setup").arg("--data").arg(&data));
    let status = device.get("/api/status");
    assert_eq!(
        (&status["name"], &status["admin_set"]),
        (&json!("steadyled-51ead1"), &json!(false))
    );
}

#[test]
#[ignore = "run by cargo xtask test"]
fn an_image_without_its_elf_stops_the_run() {
    let mut device = Device::start(&mut set_up_controller(C3, "unknown-image", ""));
    device.wait_until_online();
    let mut update = steadyled(&format!("update --password {PASSWORD} {}", device.http));
    text(update.arg(firmware(C3, "wifi-lamp")), 0);
    let report = device.finish();
    assert_eq!(each(&report.0["findings"], "kind"), ["stopped"]);
    let message = each(&report.0["findings"], "message")[0];
    assert!(message.contains("ota_1") && message.contains("--next"), "{message}");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_short_press_switches_the_lights() {
    let is_dark = |flags: &str| {
        let report = Report::of(&mut set_up_controller(C3, "short-press", flags));
        let frames = each(&report.0["channels"][0]["frames"], "bytes");
        frames[frames.len() - 2].bytes().all(|digit| digit == b'0')
    };
    assert_ne!(is_dark("--for 6s"), is_dark("--for 6s --press 9@1s"));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_short_press_keeps_the_settings_and_a_long_one_erases_them_once() {
    let presses = "--for 16s --press 9@1s --press 9@2s:5.2s";
    let report = Report::of(&mut set_up_controller(C3, "presses", presses));
    report.assert_sound();
    let [restart] = report.times("restart")[..] else { panic!("not one restart") };
    assert!((7.2..9.0).contains(&restart), "{restart}");
    let portals = report.times("portal-opened");
    assert!(portals[0] > 7.2 && portals[portals.len() - 1] > restart, "{portals:?}");
}
