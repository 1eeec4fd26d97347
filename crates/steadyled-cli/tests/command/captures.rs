//! `steadyled check` on recordings of real hardware, from sigrokproject/sigrok-dumps (commit 0ad1347).
//!
//! The expected values come from a separate pulse-width decoder.

use std::process::Command;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{common::*, public_captures};

/// The command for one capture, or nothing where the captures are absent and may be.
fn check(file: &str, args: &str) -> Option<Command> {
    let mut command = steadyled(&format!("check {args}"));
    command.arg(public_captures::find(file)?);
    Some(command)
}

/// The channels of a capture that must have these names and no finding.
fn sound_channels(file: &str, args: &str, names: &[&str]) -> Vec<Value> {
    let Some(mut command) = check(file, args) else { return Vec::new() };
    let report = json(&mut command, 0);
    assert_eq!(each(&report["channels"], "name"), names);
    let channels = report["channels"].as_array().unwrap().clone();
    channels.iter().for_each(|channel| assert_eq!(channel["findings"], json!([])));
    channels
}

fn numbers(list: &Value, field: &str) -> Vec<u64> {
    list.as_array().unwrap().iter().map(|item| item[field].as_u64().unwrap()).collect()
}

fn digest(frames: &[&str]) -> String {
    Sha256::digest(frames.concat())[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn a_ring_at_24_mhz() {
    for channel in sound_channels("ws2812b_neopixel24_24mhz.sr", "", &["DATA_IN"]) {
        assert_eq!(numbers(&channel["frames"], "bits"), [&[576; 857][..], &[367]].concat());
        assert_eq!(digest(&whole_frames(&channel, 24)), "c3b27f9cf9858e39");
        assert_eq!(channel["frames"][857]["cut"], true);
        assert_eq!((&channel["leds"], &channel["model"]), (&json!(24), &json!("ws2812b")));
        assert_eq!(channel["suits"], json!(["ws2812b"]));
    }
    if let Some(mut newer) = check("ws2812b_neopixel24_24mhz.sr", "--model ws2812b-v5") {
        assert!(text(&mut newer, 1).contains("T1L is 4"));
    }
}

#[test]
fn a_ring_at_4_mhz_is_undecided_and_no_fault() {
    for channel in sound_channels("ws2812b_neopixel24_4mhz_snippet.sr", "", &["DATA_IN"]) {
        assert_eq!(numbers(&channel["frames"], "bits"), [576; 6]);
        assert_eq!(digest(&whole_frames(&channel, 24)), "eb466dcc0ff2806d");
        assert_eq!(channel["timing"]["t0h"]["verdict"], "undecided");
        assert_eq!(channel["suits"], json!([]));
    }
}

#[test]
fn four_strips_at_5_mhz() {
    let channels =
        sound_channels("ws281x_4ch_5mhz_snippet.sr", "", &["UNI1", "UNI2", "UNI3", "UNI4"]);
    for (channel, pixel) in channels.iter().zip(["ffff00", "ff00ff", "0000ff", "00ff00"]) {
        assert_eq!(numbers(&channel["frames"], "bits"), [6120; 2]);
        assert_eq!(each(&channel["frames"], "bytes"), [&pixel.repeat(255); 2]);
    }
    sound_channels("ws281x_4ch_5mhz_snippet.sr", "--channel UNI3", &["UNI3"]);
}

#[test]
fn four_bytes_a_pixel() {
    for channel in sound_channels("ws281x_RGBW_4MHz_snippet.sr", "", &["D0"]) {
        let frames = each(&channel["frames"], "bytes");
        assert_eq!(numbers(&channel["frames"], "bits"), [128; 4]);
        assert_eq!(frames[0], "000000003f0000007f000000ff000000");
        assert_eq!(digest(&frames), "cfe270e420508015");
        assert_eq!((&channel["leds"], &channel["order"]), (&json!(4), &json!("GRBW")));
    }
}

fn assert_remote(file: &str, names: &[&str], address: u64, commands: &str, repeats: u64) {
    let commands: Vec<_> =
        commands.split(' ').map(|hex| u64::from_str_radix(hex, 16).unwrap()).collect();
    for channel in sound_channels(file, "--protocol nec", names) {
        assert_eq!(numbers(&channel["messages"], "command"), commands);
        assert_eq!(numbers(&channel["messages"], "address"), vec![address; commands.len()]);
        assert_eq!(channel["repeats"], repeats);
        assert_eq!(channel["carrier_hz"].is_null(), channel["name"] == "IR");
    }
}

#[test]
fn every_key_of_a_remote_with_and_without_its_carrier() {
    let commands = "45 46 47 44 40 43 07 15 09 16 19 0d 0c 18 5e 08 1c 5a 42 52 4a";
    assert_remote("joy_it_sbc_irc01_all.sr", &["IR", "RAW"], 0, commands, 30);
}

#[test]
fn a_last_message_with_nothing_after_it() {
    assert_remote("joy_it_sbc_irc01_enter_no_repeat.sr", &["IR", "RAW"], 0, "15 15 15 15 15", 0);
}

#[test]
fn extended_nec_at_100_khz() {
    assert_remote("unknown_ceiling_light.sr", &["IR"], 0xea41, "48 11 11 10 12 13 11", 4);
    if let Some(mut as_leds) = check("unknown_ceiling_light.sr", "") {
        assert!(text(&mut as_leds, 1).contains("--protocol nec"));
    }
}
