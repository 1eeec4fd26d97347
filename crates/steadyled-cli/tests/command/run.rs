//! `steadyled run`, on real firmware and on files that are none.

use std::{fs, process::Command};

use crate::common::*;

const BOARDS: [&str; 2] = ["esp32c3-devkit", "esp32c6-devkit"];

/// Runs a C3 program with each `old` in its file replaced by `new`, which is as long.
fn run_patched(program: &str, name: &str, old: &[u8], new: &[u8]) -> Command {
    let mut bytes = fs::read(firmware("esp32c3-devkit", program)).unwrap();
    for at in 0..bytes.len() {
        if bytes[at..].starts_with(old) {
            bytes[at..][..new.len()].copy_from_slice(new);
        }
    }
    let path = scratch_file(name);
    fs::write(&path, bytes).unwrap();
    let mut command = steadyled("run --for 0.2s");
    command.arg(path);
    command
}

fn run(board: &str, program: &str, args: &str) -> Command {
    let mut command = steadyled(&format!("run {args}"));
    command.arg(firmware(board, program));
    command
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_blink_elf_is_red_off_green_off() {
    for board in BOARDS {
        let report = json(&mut run(board, "blink", "--for 3.5s"), 0);
        assert_eq!(each(&report["channels"], "name"), ["GPIO8"]);
        let channel = &report["channels"][0];
        assert_eq!(
            each(&channel["frames"], "bytes"),
            ["000000", "00ff00", "000000", "ff0000", "000000"]
        );
        assert_a_second_apart(channel);
        assert_eq!(each(&channel["findings"], "message"), [""; 0]);
        assert_eq!(each(&report["findings"], "message"), [""; 0]);
        assert!(each(&report["log"], "text").ends_with(&["clear", "red", "off", "green", "off"]));
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_order_says_how_the_strip_reads_the_wire() {
    let shown = |args| text(&mut run("waveshare-c3-zero", "blink", args), 0);
    assert!(shown("--for 0.5s --order RGB").contains(" s ff0000\n"));
    assert!(shown("--for 0.5s").contains(" s 00ff00\n"));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_rainbow_elf_is_right_with_and_without_stalls() {
    for board in BOARDS {
        for (stalls, kinds) in [("", &[][..]), ("--stall 400us --every 7ms", &["resent"])] {
            let report = json(&mut run(board, "rainbow", &format!("--for 1s {stalls}")), 0);
            assert_eq!(each(&report["channels"], "name"), ["GPIO4"]);
            let channel = &report["channels"][0];
            let frames = whole_frames(channel, 60);
            assert!((48..=50).contains(&frames.len()), "{} frames", frames.len());
            frames.iter().enumerate().for_each(|(number, hex)| assert_rainbow(hex, number));
            assert_eq!(each(&channel["findings"], "kind"), kinds);
        }
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_refresh_that_the_firmware_gives_up_is_an_error() {
    let mut command = run("esp32c3-devkit", "rainbow", "--for 0.2s --stall 500us --every 1.5ms");
    assert_eq!(json(&mut command, 1)["channels"][0]["findings"][0]["kind"], "refresh-failed");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn another_strip_than_the_firmware_expects_is_an_error() {
    for (args, kind) in [
        ("--leds 2", "fewer-leds"),
        ("--order GRBW", "partial-pixel"),
        ("--model ws2811-400", "pulse-out-of-window"),
    ] {
        let args = format!("--for 0.5s {args}");
        let report = json(&mut run("esp32c3-devkit", "blink", &args), 1);
        assert_eq!(report["channels"][0]["findings"][0]["kind"], kind);
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn control_characters_in_the_log_stay_text() {
    let mut command = run_patched("blink", "clears-the-screen", b"clear", b"\x1b[2J\x07");
    assert!(text(&mut command, 0).contains(r" s \u{1b}[2J\u{7}"));
    assert!(each(&json(&mut command, 0)["log"], "text").contains(&"\x1b[2J\x07"));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_crash_is_an_error_finding() {
    let (mret, ebreak) = (0x3020_0073_u32.to_le_bytes(), 0x0010_0073_u32.to_le_bytes());
    let finding = &json(&mut run_patched("blink", "crashes", &mret, &ebreak), 1)["findings"][0];
    assert_eq!(finding["kind"], "stopped");
    assert!(finding["message"].as_str().unwrap().contains("ebreak"));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_chip_is_told_from_the_file_and_named() {
    for (board, chip) in BOARDS.into_iter().zip(["ESP32-C3", "ESP32-C6"]) {
        let shown = text(&mut run(board, "blink", "--for 0.1s"), 0);
        assert!(unwrapped(&shown).contains(&format!("on an emulated {chip} for")), "{shown}");
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_long_path_stays_whole_in_the_title() {
    let path = scratch_file(&"my lamp ".repeat(15));
    fs::copy(firmware("esp32c3-devkit", "blink"), &path).unwrap();
    let shown = text(steadyled("run --for 0.1s").arg(&path), 0);
    assert!(shown.starts_with(&format!("{}\non an emulated", path.display())), "{shown}");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_saved_picture_names_the_file() {
    let (mut command, picture) =
        (steadyled("run --for 0.1s blink --save"), scratch_file("run.svg"));
    text(command.arg(&picture).current_dir(firmware("esp32c3-devkit", "")), 0);
    assert!(fs::read_to_string(picture).unwrap().contains(">blink on an emulated ESP32-C3"));
}

#[test]
fn a_file_that_is_no_firmware_is_refused() {
    assert_refused(&mut steadyled("run Cargo.toml"), "ELF");
    assert_refused(steadyled("run").arg(env!("CARGO_BIN_EXE_steadyled")), "cannot run");
    assert_refused(&mut steadyled("run src"), "cannot read src");
    assert_refused(&mut steadyled("run \x1b[2Jabsent"), r"cannot read \u{1b}[2Jabsent");
    assert_refused(&mut steadyled("run Cargo.toml --for 61s"), "from 1 ms to 60 s");
}

#[cfg(unix)]
#[test]
fn an_endless_file_is_refused() {
    assert_refused(&mut steadyled("run /dev/zero"), "128 MiB");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_selftest_is_judged_by_its_verdict_and_not_by_its_test_pin() {
    let report = json(&mut run("esp32c3-devkit", "selftest", "--for 0.2s"), 0);
    assert_eq!(each(&report["channels"], "name"), ["GPIO8"]);
    assert_eq!(each(&report["channels"][0]["findings"], "message"), [""; 0]);
    assert!(each(&report["log"], "text").contains(&"selftest: PASS"));

    let mut failing = run_patched("selftest", "failing", b"selftest: PASS", b"selftest: FAIL");
    assert_eq!(each(&json(&mut failing, 1)["findings"], "kind"), ["selftest-failed"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_button_a_knob_and_an_absent_sensor_run_to_the_end() {
    for board in BOARDS {
        let wiring = "--press 9@20ms:5ms --press gpio9@40ms --analog 2=0.5 --analog 2=2000mV@30ms";
        let report = json(&mut run(board, "test-inputs", &format!("--for 0.3s {wiring}")), 0);
        assert_eq!(each(&report["findings"], "message"), [""; 0]);
        assert_eq!(each(&report["log"], "text").last(), Some(&"done"));
        // Neither the PWM's pin nor the bus's are judged. Each press shows the knob in tenths of a volt.
        assert_eq!(each(&report["channels"], "name"), ["GPIO8"]);
        assert_eq!(each(&report["channels"][0]["frames"], "bytes"), ["000500", "001400"]);
    }
}

#[test]
fn a_wrong_press_or_voltage_is_told_the_form() {
    for (flag, reason) in [
        ("--press 9", "such as 9@1s"),
        ("--press boot@1s", "GPIO number"),
        ("--press 9@1", "a number and a unit"),
        ("--press 9@1s:0s", "must be from"),
        ("--press 9@6s", "give a longer --for"),
        ("--analog 2=1V@2s --for 1s", "before --analog at 2 s"),
        ("--analog 2", "such as 2=1.5V"),
        ("--analog 2=half", "such as 2=1.5V"),
        ("--analog 2=5V", "from 0 V to 3.3 V"),
        ("--analog 2=nan", "from 0 V to 3.3 V"),
    ] {
        assert_refused(&mut steadyled(&format!("run a.elf {flag}")), reason);
    }
}

#[test]
fn only_the_demo_offers_a_gif() {
    for (command, offers) in [("run", false), ("scope", false), ("demo", true)] {
        let help = text(&mut steadyled(&format!("{command} --help")), 0);
        assert_eq!(unwrapped(&help).contains("as .gif"), offers, "{help}");
    }
}
