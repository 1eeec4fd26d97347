//! `steadyled demo --output lanes`, and reports of many channels.

use std::{fs, process::Command};

use steadyled_programs::Board;

use crate::common::*;

const SIXTEEN: &str = "--board esp32c6-devkit --output lanes --lanes 16";

/// The bytes of one frame on all channels, one after the other.
fn joined(report: &serde_json::Value, frame: usize) -> String {
    let channels = report["channels"].as_array().unwrap().iter();
    channels.map(|channel| each(&channel["frames"], "bytes")[frame]).collect()
}

#[test]
fn the_rainbow_spans_the_lanes_of_each_board_under_stalls() {
    for board in Board::ALL.iter().filter(|board| board.chip().facts().lanes.is_some()) {
        let lanes = format!("--board {board} --output lanes --lanes 4");
        let args = format!("demo rainbow {lanes} --leds 15 --frames 3 --stall 900us --every 1ms");
        let report = json(&mut steadyled(&args), 0);
        (0..3).for_each(|frame| assert_rainbow(&joined(&report, frame), frame));
        for channel in report["channels"].as_array().unwrap() {
            assert!(channel["leds"] == 15 && channel["driver"]["frames"] == 3, "{board}");
        }
    }
}

#[test]
fn an_effect_on_lanes_is_the_effect_on_one_strip_of_their_length() {
    let effect = "demo fire --frames 3 --max-ma 400 --model sk6812-rgbw";
    let lanes = json(&mut steadyled(&format!("{effect} {SIXTEEN} --leds 10")), 0);
    let strip = json(&mut steadyled(&format!("{effect} --leds 160")), 0);
    assert_eq!(lanes["channels"].as_array().unwrap().len(), 16);
    (0..3).for_each(|frame| assert_eq!(joined(&lanes, frame), joined(&strip, frame)));
    assert_eq!(lanes["channels"][15]["power"], strip["channels"][0]["power"]);
}

#[test]
fn a_matrix_spans_the_lanes() {
    let effect = "demo noise --frames 1 --matrix 4x3 --tiles 2x2";
    let [lanes, strip] = [format!("{effect} {SIXTEEN}"), effect.into()];
    let [across, along] = [&lanes, &strip].map(|args| joined(&json(&mut steadyled(args), 0), 0));
    assert_eq!(across, along);
    let [across, along] = [&lanes, &strip].map(|args| text(&mut steadyled(args), 0));
    let is_row = |line: &&str| line.split(' ').map(str::len).eq([6; 8]);
    let picture: Vec<_> = along.lines().filter(is_row).collect();
    assert!(picture.len() == 6 && picture.iter().all(|row| across.contains(row)), "{across}");
}

#[test]
fn what_lanes_cannot_do_is_refused_with_the_limit() {
    for (args, reason) in [
        ("--output lanes --lanes 5", "1-4 lanes, not 5; --board waveshare-s3-zero has 16"),
        ("--output lanes --lanes 0", "1-4 lanes, not 0"),
        ("--output lanes --lanes 4000000000 --board esp32s3-devkit", "1-16 lanes, not 4000000000"),
        ("--output lanes --board esp32c6-devkit --leds 400", "lanes of 331 of these LEDs, not 400"),
        ("--output lanes --board esp32s3-devkit --leds 10000 --frames 1", "not 10000"),
        ("--output lanes --board esp32s2-devkit", "has no output for lanes"),
        ("--lanes 4", "--lanes needs --output lanes"),
    ] {
        assert_refused(&mut steadyled(&format!("demo rainbow {args}")), reason);
    }
}

#[test]
fn sixteen_channels_get_a_line_each_and_their_common_fault_is_told_once() {
    let (folder, save) = (scratch("sixteen-lanes"), "--save a.vcd --save a.gif");
    let mut demo = steadyled(&format!("demo rainbow {SIXTEEN} --leds 5 --frames 3 {save}"));
    let demo = text(demo.current_dir(&folder), 0);
    let check = text(steadyled("check --model ws2811-400 a.vcd").current_dir(&folder), 1);
    for report in [&demo, &check] {
        let rows =
            report.lines().filter(|line| line.split_whitespace().skip(1).take(2).eq(["5", "3"]));
        assert!(rows.count() == 16 && report.lines().count() < 60, "{report}");
    }
    assert!(check.contains("pulse-out-of-window is on GPIO1, GPIO2, "), "{check}");

    // Five LEDs in each of 16 rows, and half a cell around them.
    let gif = fs::read(folder.join("a.gif")).unwrap();
    let [width, height] = [6, 8].map(|at| u16::from_le_bytes([gif[at], gif[at + 1]]));
    assert_eq!(width * 17, height * 6);
}

/// Saves 16 lanes, and checks each against what `read` makes of a sigrok decoder's output for it.
fn assert_sigrok_reads(model: &str, [decoder, input, row]: [&str; 3], read: fn(&str) -> String) {
    // sigrok takes its time over each sample, so the run has no long rest.
    let (file, demo) = (
        scratch_file(&format!("lanes-{model}.sr")),
        format!("demo rainbow --model {model} --frames 1"),
    );
    let report = json(steadyled(&format!("{demo} {SIXTEEN} --leds 25 --save")).arg(&file), 0);
    let strip = json(&mut steadyled(&format!("{demo} --leds 400")), 0);
    assert_eq!(
        (joined(&report, 0), each(&report["channels"], "name").len()),
        (joined(&strip, 0), 16)
    );
    for channel in report["channels"].as_array().unwrap() {
        let stack = format!("{decoder}:{input}={}", channel["name"].as_str().unwrap());
        let mut sigrok = Command::new("sigrok-cli");
        sigrok.arg("-i").arg(&file).args(["-P", &stack, "-A", &format!("{decoder}={row}")]);
        assert_eq!([read(&text(&mut sigrok, 0))], *whole_frames(channel, 25), "{stack}");
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn sigrok_reads_each_of_sixteen_saved_lanes_as_it_was_sent() {
    assert_sigrok_reads("ws2812b", ["rgb_led_ws281x", "din", "rgb"], |colors| {
        let rgb = colors.lines().map(|line| line.split_once('#').unwrap().1);
        rgb.flat_map(|rgb| [&rgb[2..4], &rgb[..2], &rgb[4..]]).collect()
    });
}

/// The LED decoder wants a 1 to be high for over half its time, and this part's is high for just half.
#[test]
#[ignore = "run by cargo xtask test"]
fn sigrok_measures_the_same_bits_on_lanes_of_the_default_model() {
    assert_sigrok_reads("ws2812b-v5", ["timing", "data", "time"], |widths| {
        let bit = |line: &str| match line.split(' ').nth(1).unwrap().parse::<f32>().unwrap() {
            220.0..=380.0 => 0,
            580.0..=1000.0 => 1,
            _ => panic!("the datasheet does not allow {line}"),
        };
        let bits: Vec<u8> = widths.lines().step_by(2).map(bit).collect();
        let byte = |bits: &[u8]| bits.iter().fold(0, |byte, bit| byte << 1 | bit);
        bits.chunks(8).map(|bits| format!("{:02x}", byte(bits))).collect()
    });
}

#[test]
fn a_whole_demo_of_sixteen_lanes_fits_a_sigrok_file() {
    let file = scratch_file("lanes-whole.sr");
    let mut demo = steadyled(&format!("demo rainbow {SIXTEEN} --leds 2 --frames 55 --save"));
    text(demo.arg(&file), 0);
    assert!(text(steadyled("check --channel GPIO18").arg(&file), 0).contains("55 frames"));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn run_shows_each_lane_of_firmware_in_a_line() {
    let mut run = steadyled("run --for 250ms test-lanes");
    let output = run.current_dir(firmware("esp32c6-devkit", "")).output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    for pin in 0..16 {
        assert!(report.contains(&format!("\nGPIO{pin} ")), "{report}");
    }
    assert!(!report.contains("not-emulated") && !report.contains("violation"), "{report}");
}
