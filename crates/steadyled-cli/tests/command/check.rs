//! `steadyled check` on recordings that the tests make.

use std::{fs::File, path::PathBuf, process::Command};

use serde_json::{Value, json};
use steadyled_wave::{MICROSECOND, NANOSECOND, Waveform, write_sr};

use crate::common::*;

fn recording(name: &str) -> PathBuf {
    scratch_file(&format!("check-{name}.sr"))
}

fn check(name: &str, args: &str) -> Command {
    let mut command = steadyled(&format!("check {args}"));
    // The report holds the path, and the tests search the report.
    let file = recording(name);
    command.current_dir(file.parent().unwrap()).arg(file.file_name().unwrap());
    command
}

fn save(name: &str, lines: &[Waveform]) {
    write_sr(lines, File::create(recording(name)).unwrap()).unwrap();
}

/// Three equal frames with the timing that old and new WS2812Bs share.
fn strip(name: &str, bytes: &[u8], reset_us: u64, inverted: bool) -> Waveform {
    let (mut line, mut now) = (Waveform::new(name, inverted), 300 * MICROSECOND);
    for _ in 0..3 {
        for one in bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1)) {
            line.set_level(now, !inverted);
            line.set_level(now + if one { 650 } else { 300 } * NANOSECOND, inverted);
            now += 1250 * NANOSECOND;
        }
        now += reset_us * MICROSECOND;
    }
    line.extend_to(now);
    line
}

fn flat(name: &str) -> Waveform {
    let mut line = Waveform::new(name, false);
    line.extend_to(500 * MICROSECOND);
    line
}

fn kinds(report: &Value) -> Vec<&str> {
    each(&report["channels"][0]["findings"], "kind")
}

#[test]
fn a_capture_with_170_of_550_leds_fails() {
    save("170", &[strip("D0", &[1, 2, 3].repeat(170), 400, false)]);
    assert_eq!(kinds(&json(&mut check("170", "--leds 170"), 0)), [""; 0]);
    let report = json(&mut check("170", "--leds 550"), 1);
    assert_eq!(kinds(&report), ["fewer-leds"]);
    assert_eq!(report["channels"][0]["leds"], 170);
    assert!(text(&mut check("170", "--leds 550"), 1).contains("170 of 550 LEDs"));
}

#[test]
fn the_text_has_the_count_the_rate_the_colours_and_the_model() {
    // 48 bits and the reset take a millisecond.
    save("text", &[strip("D0", &[0, 0xff, 0, 1, 2, 3], 940, false)]);
    let shown = text(&mut check("text", ""), 0);
    for part in [
        "D0: 2 LEDs (WS2812B-V5, GRB), 3 frames, 1000.0 a second",
        " s ff0000 020103\n",
        "220-380 ns",
        "Judged as the WS2812B-V5",
        "No faults.",
    ] {
        assert!(shown.contains(part), "{part}:\n{shown}");
    }
    assert!(!shown.contains("inverted") && !shown.contains("too short"), "{shown}");
    assert!(!text(&mut check("text", "--model sk6812"), 0).contains("Judged as"));
}

#[test]
fn a_long_path_stays_whole_in_the_title() {
    let name = "my strip ".repeat(15);
    save(&name, &[strip("D0", &[1, 2, 3], 400, false)]);
    let shown = text(&mut check(&name, ""), 0);
    assert!(shown.lines().next().unwrap().ends_with(&format!("{name}.sr:")), "{shown}");
}

#[test]
fn every_active_channel_is_taken_the_right_way_up() {
    let lines =
        [flat("idle"), strip("A", &[1, 2, 3], 400, false), strip("B", &[4, 5, 6], 400, true)];
    save("several", &lines);
    let channels = &json(&mut check("several", ""), 0)["channels"];
    assert_eq!(each(channels, "name"), ["A", "B"]);
    assert_eq!([&channels[0]["inverted"], &channels[1]["inverted"]], [&json!(false), &json!(true)]);
    assert_eq!(each(&channels[1]["frames"], "bytes"), ["040506"; 3]);
    assert!(text(&mut check("several", "--channel B"), 0).contains("inverted"));
    assert_eq!(kinds(&json(&mut check("several", "--channel idle"), 1)), ["no-signal"]);
    assert_refused(&mut check("several", "--channel C"), "idle");
}

#[test]
fn a_recording_with_no_active_channel_has_no_signal() {
    save("flat", &[flat("D0")]);
    for args in ["", "--protocol nec"] {
        assert_eq!(kinds(&json(&mut check("flat", args), 1)), ["no-signal"]);
    }
}

#[test]
fn a_reset_that_only_older_parts_take_is_pointed_out() {
    save("reset", &[strip("D0", &[1, 2, 3], 100, false)]);
    assert!(text(&mut check("reset", ""), 0).contains("too short for newer parts"));
    assert_eq!(kinds(&json(&mut check("reset", "--model ws2812b-v5"), 1)), ["short-reset"]);
}

#[test]
fn channel_names_stay_text() {
    // `text` and `json` fail on any control character.
    save("names", &[strip("a\u{202e}<b>", &[1, 2], 400, false)]);
    for args in ["", "--protocol nec"] {
        let shown = text(&mut check("names", args), 1);
        assert!(shown.contains("<b>") && !shown.contains('\u{202e}'), "{shown}");
        assert!(!text(check("names", args).arg("--json"), 1).contains('\u{202e}'));
    }
}

#[test]
fn a_wrong_call_is_refused() {
    assert_refused(&mut steadyled("check absent.sr"), "cannot read absent.sr");
    assert_refused(&mut steadyled("check Cargo.toml"), "cannot read Cargo.toml");
    assert_refused(&mut steadyled("check a.sr --protocol nec --leds 3"), "describe a strip");
}

/// The findings of `run` on a benchmark's firmware under stalls, and of `check` on its recording.
fn under_stalls(program: &str, status: i32) -> [Value; 2] {
    let mut run = steadyled("run --for 0.2s --stall 200us --every 5ms --model ws2812b --save");
    run.arg(recording(program)).arg(firmware("esp32c3-devkit", program));
    [json(&mut run, status), json(&mut check(program, ""), status)]
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_peer_replays_a_block_under_stalls() {
    for report in under_stalls("bench-peer", 1) {
        assert_eq!(kinds(&report), ["replayed-block"]);
        let channel = &report["channels"][0];
        let finding = &channel["findings"][0];
        // It uses all four blocks of 48 words.
        assert!(finding["message"].as_str().unwrap().contains("ring of 192 words"), "{finding}");

        // The firmware's green is 3 times the LED's number, so the named pixel shows another's.
        let [frame, pixel] = ["frame", "pixel"].map(|it| finding[it].as_u64().unwrap() as usize);
        let green = &each(&channel["frames"], "bytes")[frame][6 * pixel..][..2];
        assert_eq!(green, format!("{:02x}", 3 * (pixel - 8) % 256));
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn our_driver_replays_none() {
    for report in under_stalls("bench-rmt", 0) {
        let kinds = kinds(&report);
        assert!(kinds.contains(&"resent") && !kinds.contains(&"replayed-block"), "{kinds:?}");
    }
}
