//! Calls the binary as a user would.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Output},
};

use serde_json::Value;

/// The binary, with arguments split at spaces. A path may have some, so add it with `arg`.
pub fn steadyled(args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_steadyled"));
    command.args(args.split_whitespace());
    command
}

/// A file that `cargo xtask test` has built for a board.
pub fn firmware(board: &str, file: &str) -> PathBuf {
    let folder = env::var_os("STEADYLED_FIRMWARE_DIR").expect("set by cargo xtask test");
    PathBuf::from(folder).join(board).join(file)
}

/// An empty folder for one test. Its path has a space, as a checkout's may.
pub fn scratch(name: &str) -> PathBuf {
    let folder = scratch_file("each test").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// A path in the folder that all tests share.
pub fn scratch_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn finish(command: &mut Command, status: i32) -> (String, String) {
    let Output { status: found, stdout, stderr } = command.output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(found.code(), Some(status), "{command:?}\n{stderr}\n{stdout:.3000}");
    let control = |c: char| c.is_control() && c != '\n';
    assert!(!stdout.contains(control) && !stderr.contains(control), "{stdout:?}\n{stderr:?}");
    (stdout, stderr)
}

/// Standard output of a call that must end with `status`.
pub fn text(command: &mut Command, status: i32) -> String {
    finish(command, status).0
}

/// A report in one line. Where its lines break depends on the length of the paths in it.
pub fn unwrapped(report: &str) -> String {
    report.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn json(command: &mut Command, status: i32) -> Value {
    serde_json::from_str(&text(command.arg("--json"), status)).unwrap()
}

/// Checks that a call is refused, with a message that holds `reason`.
pub fn assert_refused(command: &mut Command, reason: &str) {
    let (stdout, stderr) = finish(command, 2);
    assert!(stdout.is_empty() && stderr.contains(reason), "{command:?}\n{stderr}");
}

/// One text field of each object in a list.
pub fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

/// The bytes of the frames that reach all `leds` RGB LEDs.
pub fn whole_frames(channel: &Value, leds: usize) -> Vec<&str> {
    each(&channel["frames"], "bytes").into_iter().filter(|hex| hex.len() == 6 * leds).collect()
}

/// Checks that the rainbow, sent as `args` ask, is inside the limits of every LED model.
pub fn assert_meets_every_datasheet(args: &str) {
    for model in steadyled::Model::ALL {
        let args = format!("demo rainbow --frames 2 {args} --model {}", model.id());
        // The ESP32-H2's RMT has no pulse as short as these parts' 0.
        if matches!(model, steadyled::Model::Ws2816 | steadyled::Model::Sk6812White)
            && args.contains("esp32h2")
            && !args.contains("--output")
        {
            assert_refused(&mut steadyled(&args), "the shortest pulse is 375 ns");
            continue;
        }
        let channel = &json(&mut steadyled(&args), 0)["channels"][0];
        assert_eq!(each(&channel["findings"], "message"), [""; 0], "{args}");
        for pulse in ["t0h", "t0l", "t1h", "t1l", "reset"] {
            assert_eq!(channel["timing"][pulse]["verdict"], "inside", "{args}: {pulse}");
        }
    }
}

/// Checks that the frames after blink's clear are a second apart, to the millisecond.
pub fn assert_a_second_apart(channel: &Value) {
    for pair in channel["frames"].as_array().unwrap()[1..].windows(2) {
        let gap = pair[1]["start_us"].as_f64().unwrap() - pair[0]["start_us"].as_f64().unwrap();
        assert!((gap - 1e6).abs() < 1e3, "{gap} us");
    }
}

/// Checks a frame of 60 GRB LEDs against the colour wheel at a quarter of full brightness.
pub fn assert_rainbow(hex: &str, frame: usize) {
    assert_eq!(hex.len(), 360);
    for led in 0..60 {
        let hue = (6 * led + 3 * frame) as f64;
        for (channel, peak) in [120.0, 0.0, 240.0].into_iter().enumerate() {
            let distance = ((hue - peak + 180.0).rem_euclid(360.0) - 180.0).abs();
            let expected = 64.0 * (2.0 - distance / 60.0).clamp(0.0, 1.0);
            let level = u8::from_str_radix(&hex[6 * led + 2 * channel..][..2], 16).unwrap();
            assert!((f64::from(level) - expected).abs() <= 1.0, "frame {frame}, LED {led}: {hex}");
        }
    }
}
