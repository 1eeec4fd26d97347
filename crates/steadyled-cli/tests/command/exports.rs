//! `check` and `scope` on what instruments export.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::{Value, json};
use steadyled::nec::Message;

use crate::{common::*, public_captures};

fn on(file: &Path, args: &str) -> Command {
    let mut command = steadyled(args);
    command.arg(file);
    command
}

fn saved(name: &str, text: &str) -> PathBuf {
    let path = scratch_file(&format!("export-{name}"));
    fs::write(&path, text).unwrap();
    path
}

/// One pixel at 20 MSa/s, from 2 us before the trigger. A second probe has only noise.
fn oscilloscope(name: &str, high: f64, has_times: bool) -> PathBuf {
    let row = |n: i32| {
        let (bit, phase) = ((n - 40).div_euclid(25), (n - 40).rem_euclid(25));
        let is_high = (0..24).contains(&bit) && phase < if bit < 8 { 16 } else { 8 };
        let time = if has_times { format!("{}e-8,", 5 * (n - 40)) } else { String::new() };
        format!("{time}{},{}\n", if is_high { high } else { 0.04 }, f64::from(n * 7 % 3) * 0.04)
    };
    let header = if has_times { "Time (s),A (V),B (V)\n" } else { "A (V),B (V)\n" };
    saved(name, &(0..680).map(row).fold(header.into(), |text: String, row| text + &row))
}

#[test]
fn levels_are_given_and_a_high_of_3_3_v_is_warned_of() {
    let low = oscilloscope("low.csv", 3.3, true);
    let shown = text(&mut on(&low, "check"), 0);
    for part in
        ["high 3.30 V", "too low for most 5 V strips", "Left out as noise: B (0.00 V to 0.08 V)"]
    {
        assert!(shown.contains(part), "{part}:\n{shown}");
    }
    let report = json(&mut on(&low, "check"), 0);
    assert_eq!(report["skipped"], json!([{"name": "B", "reason": "noise"}]));
    assert_eq!(report["channels"][0]["trigger_us"], 2.0);
    assert!(report["channels"][0]["levels"]["warning"].is_string());

    let sound = oscilloscope("sound.csv", 5.0, true);
    assert!(text(&mut on(&sound, "check"), 0).ends_with("\nNo faults.\n"));
    assert_eq!(json(&mut on(&sound, "check"), 0)["channels"][0]["levels"]["high_v"], 5.0);
}

#[test]
fn a_file_without_times_takes_a_rate() {
    let file = oscilloscope("untimed.csv", 5.0, false);
    assert_refused(&mut on(&file, "check"), "--rate");
    assert_refused(&mut on(&file, "check --rate fast"), "such as 24MHz");
    let report = json(&mut on(&file, "check --rate 20MHz"), 0);
    assert_eq!(each(&report["channels"][0]["frames"], "bytes"), ["ff0000"]);
    assert!(text(&mut on(&file, "scope --rate 20MSa/s"), 0).contains("800 ns high"));
}

#[test]
fn a_slow_recording_shows_no_colours() {
    // Bits of 1250 ns, seen each 1000 ns.
    let rows =
        (0..600).map(|n| format!("{}\n", u8::from(n * 1000 % 1250 < 400 + n / 40 % 2 * 400)));
    let shown =
        text(&mut on(&saved("slow.csv", &rows.collect::<String>()), "check --rate 1MHz"), 1);
    assert!(shown.contains("sampled too slowly") && shown.contains("slow-sampling"), "{shown}");
    assert!(!shown.contains("T0H") && !shown.contains("sender"), "{shown}");
}

#[test]
fn a_note_says_when_a_0_and_a_1_can_look_alike() {
    for (one_ns, blurs) in [(650, true), (850, false)] {
        // Bits of 1230 ns, seen each 250 ns. The highs of a 0 last 300 ns.
        let is_high = |ns: u32| ns % 1230 < [300, one_ns][ns as usize / 1230 % 2];
        let rows: String = (0..600).map(|n| format!("{}\n", u8::from(is_high(250 * n)))).collect();
        let shown = text(&mut on(&saved("blurred.csv", &rows), "check --rate 4MHz"), 0);
        assert_eq!(shown.contains("can look alike"), blurs, "{shown}");
    }
}

#[test]
fn the_scope_draws_volts_from_the_trigger_and_stays_on_the_recording() {
    let file = oscilloscope("scope.csv", 5.0, true);
    let picture = file.with_extension("svg");
    let view = text(on(&file, "scope --span 8us --at -1us").arg("--save").arg(&picture), 0);
    for part in ["8 us from -1 us", "A at 0 s", "5.00 V", "2.52 V", "\u{2504}", "\u{2847}"] {
        assert!(view.contains(part), "{part}:\n{view}");
    }
    text(on(&file, "scope").arg("--save").arg(&picture), 0);
    let svg = fs::read_to_string(picture).unwrap();
    assert!(svg.contains(">34 us from -2 us<") && svg.contains(">2.52 V<"), "{svg:.2000}");
    assert!(text(&mut on(&file, "scope --at 31us"), 0).contains("1 us from 31 us"));
}

#[test]
fn the_scope_has_a_row_for_infrared() {
    let (mut table, mut now) = (String::from("Time [ns],IR\n0,1\n"), 20_000_000_u64);
    for (mark, nanoseconds) in Message::new(0x04, 0x45).pulses() {
        table += &format!("{now},{}\n", u8::from(!mark));
        now += u64::from(nanoseconds);
    }
    let file = saved("remote.csv", &format!("{table}{now},1\n{},1\n", 2 * now));
    let view = text(&mut on(&file, "scope"), 0);
    assert!(view.contains("\nNEC ") && view.contains("address 0x04, command 0x45"), "{view}");
}

fn shared_report(file: &str, status: i32) -> Option<Value> {
    Some(json(&mut on(&public_captures::find_in("exports", file)?, "check"), status))
}

/// Generated files in the layouts of real exports. Each has the first pixels of one frame.
#[test]
fn the_shared_exports_give_their_pixels() {
    for (file, channels, pixels, findings) in [
        ("tektronix-tbs.csv", &["CH1"][..], 1, &[][..]),
        ("keysight-empty-cells.csv", &["1"], 1, &[]),
        ("saleae2-x-cells.csv", &["Channel 0"], 3, &[]),
        ("rigol-mso-hex-columns.csv", &["CH1", "D0"], 1, &[]),
        ("owon-hds200.csv", &["CH1"], 3, &[]),
        ("owon-vds1022.csv", &["CH1"], 2, &[]),
        ("hantek-dso5000.csv", &["CH1"], 2, &[]),
        ("saleae2-iso-times.csv", &["DIN"], 3, &[]),
        ("saleae2-digital_0.bin", &["Channel 0"], 3, &[]),
        ("dsview.dsl", &["DIN"], 3, &[]),
        ("icarus-wide-vector.vcd", &["dout"], 3, &[]),
        ("migen-no-timescale.vcd", &["dout"], 3, &[]),
        ("pico-german.csv", &["Kanal A"], 1, &[]),
        ("rigol-slow-edges.csv", &["CH1"], 3, &["slow-edges"]),
    ] {
        let Some(report) = shared_report(file, 0) else { continue };
        assert_eq!(each(&report["channels"], "name"), channels, "{file}");
        for channel in report["channels"].as_array().unwrap() {
            assert_eq!(
                each(&channel["frames"], "bytes"),
                [&"ff000000ff000000ff"[..6 * pixels]],
                "{file}"
            );
            assert_eq!(each(&channel["findings"], "kind"), findings, "{file}");
        }
    }
    if let Some(report) = shared_report("saleae2-plain-clock.csv", 0) {
        assert_eq!(each(&report["channels"][0]["findings"], "kind"), ["plain-clock"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "run by cargo xtask test"]
fn a_million_frames_of_json_fit_in_a_gigabyte() {
    let Some(file) = public_captures::find_in("exports", "pwm-many-frames.sr") else { return };
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        r#"ulimit -v 1048576; exec "$0" check --json "$1""#,
        env!("CARGO_BIN_EXE_steadyled"),
    ]);
    let report = text(shell.arg(file), 1);
    assert!(report.contains("plain-clock") && report.ends_with("}\n"));
}
