//! The life of a project from `steadyled new --template wifi`, and of the `wifi` example.

use std::{env, fs, path::Path, process::Command};

use serde_json::{Value, json};

use super::device::{C3, Device, run};
use crate::{
    common::{each, firmware, scratch, steadyled, text},
    server::{PASSWORD, python},
};

const LEDS: usize = 30;
/// The template's own, and the one that the test saves.
const BRIGHTNESS: [u8; 2] = [32, 77];

/// Sends an update to a device, with a folder for its files.
type Upload = fn(&Device, &Path, &Path);

fn by_command(device: &Device, elf: &Path, _: &Path) {
    text(steadyled(&format!("update --password {PASSWORD} {}", device.http)).arg(elf), 0);
}

fn by_arduino_ota(device: &Device, elf: &Path, folder: &Path) {
    let image = folder.join("image.bin");
    let mut esptool =
        Command::new(env::var_os("STEADYLED_PYTHON").expect("set by cargo xtask test"));
    esptool.args("-m esptool --chip esp32c3 elf2image --flash-size 4MB --output".split(' '));
    let output = esptool.arg(&image).arg(elf).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let (port, image) = (device.ota.port().to_string(), image.to_str().unwrap());
    assert_eq!(python("ota_client.py", &[&port, "pbkdf2", PASSWORD, image]), "OK\n");
}

/// Waits for the start of `elf`, and checks that it has the saved settings.
#[track_caller]
fn assert_runs(device: &mut Device, elf: &Path, slot: u8, version: &str) {
    device.wait_for(&format!("{} starts from ota_{slot}", elf.display()));
    device.wait_until_online();
    let (status, settings) = (device.get("/api/status"), device.get("/api/settings"));
    assert_eq!([&status["program"], &status["version"]], ["wifi-lamp", version]);
    assert_eq!([&settings["name"], &settings["ssid"]], ["Desk", "Home"]);
    assert_eq!(device.request("GET /hello", &[], "").body, format!("brightness {}", BRIGHTNESS[1]));
}

/// `names` are those of the first version, the second, one that panics and one that hangs.
fn is_set_up_updated_and_rolled_back(names: [&str; 4], [one_way, other_way]: [Upload; 2]) {
    let [first, second, panics, hangs] = names.map(|name| firmware(C3, name));
    let folder = scratch(names[0]);
    let frame_log = folder.join("frames.jsonl");
    let mut command = run(&first, "--speed 20 --leds 30");
    for next in [&second, &panics, &hangs] {
        command.arg("--next").arg(next);
    }
    let mut device = Device::start(command.arg("--frame-log").arg(&frame_log));
    device.set_up();
    device.post("/api/settings", &json!({"name": "Desk", "brightness": BRIGHTNESS[1]}));

    one_way(&device, &second, &folder);
    assert_runs(&mut device, &second, 1, "0.2.0");
    device.wait_for("the new firmware is confirmed");
    for (upload, broken, end) in [(other_way, &panics, "panicked"), (one_way, &hangs, "hung")] {
        upload(&device, broken, &folder);
        device.wait_for(&format!("{} {end}", broken.display()));
        assert_runs(&mut device, &second, 1, "0.2.0");
    }
    other_way(&device, &first, &folder);
    assert_runs(&mut device, &first, 0, "0.1.0");
    device.wait_for("the new firmware is confirmed");

    let report = device.stop();
    // After its crash, an image starts once more, sees that it has had its trial, and steps back.
    let rolled_back = |crash| ["software", crash, "software"];
    let causes =
        [&["software"][..], &rolled_back("panic"), &rolled_back("watchdog"), &["software"]];
    assert_eq!(each(&report.device()["restarts"], "cause"), causes.concat());
    assert_eq!(each(&report.0["findings"], "kind"), ["crashed"]);
    assert!(each(&report.0["findings"], "message")[0].contains("this version panics"));
    report.assert_steady(1000);

    let log = fs::read_to_string(frame_log).unwrap();
    let frames: Value = log.lines().map(|line| line.parse::<Value>().unwrap()).collect();
    let mut shown = pictures(&each(&frames, "bytes"));
    shown.retain(|&picture| picture != "joining" && picture != "dark");
    shown.dedup();
    let [old, new, bar] = ["old rainbow", "new rainbow", "update"];
    assert_eq!(shown, ["portal", old, bar, new, bar, new, bar, new, bar, old]);
}

/// Names what each whole frame shows, and checks that any other is the start of the next whole one.
fn pictures(frames: &[&str]) -> Vec<&'static str> {
    let (mut names, mut whole) = (Vec::new(), None::<&str>);
    for (number, hex) in frames.iter().enumerate().rev() {
        if hex.len() == 6 * LEDS {
            let byte = |at| u8::from_str_radix(&hex[at..][..2], 16).unwrap();
            let leds: Vec<_> =
                (0..LEDS).map(|led| [2, 0, 4].map(|at| byte(6 * led + at))).collect();
            let name = BRIGHTNESS.into_iter().find_map(|level| picture(&leds, level));
            names.push(name.unwrap_or_else(|| panic!("frame {number} has a wrong colour: {hex}")));
            whole = Some(hex);
        } else if number + 1 < frames.len() {
            assert!(whole.is_none_or(|whole| whole.starts_with(hex)), "frame {number}: {hex}");
        }
    }
    names.reverse();
    names
}

/// Which of the template's pictures these red, green and blue levels are.
fn picture(leds: &[[u8; 3]], level: u8) -> Option<&'static str> {
    let is_hue = |led: &[u8; 3], hue: usize| {
        led.iter().zip([0.0, 120.0, 240.0]).all(|(&found, peak)| {
            let distance = ((hue as f64 - peak + 180.0).rem_euclid(360.0) - 180.0).abs();
            let expected = f64::from(level) * (2.0 - distance / 60.0).clamp(0.0, 1.0);
            (f64::from(found) - expected).abs() <= 1.0
        })
    };
    let is_wheel =
        |start: usize, step: usize| (0..).zip(leds).all(|(at, led)| is_hue(led, start + step * at));
    let bar = leds.iter().take_while(|&&led| led == [0, level, 0]).count();
    if leds[bar..].iter().all(|&led| led == [0; 3]) {
        return Some(if bar == 0 { "dark" } else { "update" });
    }
    let plain = [("portal", 240), ("joining", 60)].into_iter().find(|&(_, hue)| is_wheel(hue, 0));
    let mut rainbows = [("old rainbow", 12), ("new rainbow", 24)].into_iter();
    let found =
        plain.or_else(|| rainbows.find(|&(_, step)| (0..360).any(|hue| is_wheel(hue, step))));
    found.map(|(name, _)| name)
}

#[test]
#[ignore = "run by cargo xtask test"]
fn on_rmt_it_is_set_up_updated_and_rolled_back_with_no_wrong_colour() {
    let names = ["wifi-lamp", "wifi-lamp-v2", "wifi-lamp-panics", "wifi-lamp-hangs"];
    is_set_up_updated_and_rolled_back(names, [by_command, by_arduino_ota]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn on_spi_too() {
    let names =
        ["wifi-lamp-spi", "wifi-lamp-v2-spi", "wifi-lamp-spi-panics", "wifi-lamp-spi-hangs"];
    is_set_up_updated_and_rolled_back(names, [by_arduino_ota, by_command]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_wifi_example_is_set_up_updated_and_then_green() {
    let (elf, folder) = (firmware(C3, "wifi"), scratch("wifi-example"));
    let mut device = Device::start(&mut run(&elf, "--speed 20"));
    device.set_up();
    by_command(&device, &elf, &folder);
    device.wait_for("starts from ota_1");
    device.wait_for("the new firmware is confirmed");
    let report = device.stop();
    report.assert_sound();
    assert_eq!(each(&report.0["channels"][0]["frames"], "bytes").last(), Some(&"ff0000"));
}
