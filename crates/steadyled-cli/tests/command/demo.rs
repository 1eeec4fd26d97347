//! `steadyled demo`, and the command without arguments.

use std::process::Stdio;

use steadyled_programs::Board;

use crate::common::*;

#[test]
fn blink_on_the_waveshare_s3_zero_is_red_off_green_off() {
    let report = json(&mut steadyled("demo blink --board waveshare-s3-zero"), 0);
    assert_eq!(each(&report["channels"], "name"), ["GPIO21"]);
    let channel = &report["channels"][0];
    assert_eq!(
        each(&channel["frames"], "bytes"),
        ["000000", "ff0000", "000000", "00ff00", "000000"]
    );
    assert_eq!(channel["frames"][1]["bits"], 24);
    assert_a_second_apart(channel);
    assert_eq!(each(&report["log"], "text"), ["clear", "red", "off", "green", "off"]);
    assert_eq!(channel["driver"]["frames"], 5);
    assert_eq!(channel["timing"]["t0h"]["usual_ns"], 300.0);
}

#[test]
fn red_follows_the_board_the_model_and_the_order() {
    for (args, red) in [
        ("--board esp32c3-devkit", "00ff00"),
        ("--board waveshare-s3-zero --model ws2812b", "ff0000"),
        ("--board waveshare-s3-zero --model sk6812-rgbw", "00ff0000"),
        ("--model WS2811", "ff0000"),
        ("--model ws2816", "0000ffff0000"),
        ("--order wbgr --leds 2", "000000ff000000ff"),
    ] {
        let report = json(&mut steadyled(&format!("demo blink --frames 2 {args}")), 0);
        assert_eq!(report["channels"][0]["frames"][1]["bytes"], red, "{args}");
    }
}

#[test]
fn every_board_meets_every_datasheet() {
    Board::ALL.iter().for_each(|board| assert_meets_every_datasheet(&format!("--board {board}")));
}

#[test]
fn stalls_cause_resends_but_no_wrong_frame() {
    let report = json(&mut steadyled("demo rainbow --frames 40 --stall 400us --every 7ms"), 0);
    let channel = &report["channels"][0];
    let frames = whole_frames(channel, 60);
    assert_eq!(frames.len(), 40);
    frames.iter().enumerate().for_each(|(number, hex)| assert_rainbow(hex, number));
    assert_eq!(each(&channel["findings"], "kind"), ["resent"]);
    assert_eq!(channel["findings"][0]["severity"], "warning");
    assert_eq!(channel["findings"][0]["count"], channel["driver"]["resends"]);
}

#[test]
fn a_refresh_that_fails_is_an_error_with_the_drivers_message() {
    let args = "demo rainbow --leds 300 --frames 3 --stall 1ms --every 3ms";
    let channel = &json(&mut steadyled(args), 1)["channels"][0];
    let finding = &channel["findings"][0];
    assert_eq!(finding["kind"], "refresh-failed");
    assert_eq!(finding["severity"], "error");
    assert!(finding["message"].as_str().unwrap().contains("the frame was cut after"));
    assert_eq!(channel["driver"]["failures"], 3);
    assert!(text(&mut steadyled(args), 1).contains("error refresh-failed on GPIO4"));
}

#[test]
fn without_arguments_a_pipe_gets_the_rainbow_as_plain_text() {
    let output = text(&mut steadyled(""), 0);
    for expected in ["rainbow on a virtual", " s 400000 4006", "220-380 ns", "No faults."] {
        assert!(output.contains(expected), "{expected} in {output}");
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    for args in ["", "demo rainbow --json", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = steadyled(args).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{args}");
    }
}

#[test]
fn wrong_calls_name_their_cause() {
    for (args, reason) in [
        ("demo sparkle", "blink, rainbow"),
        ("demo blink --board uno", "waveshare-s3-zero"),
        ("demo blink --model apa102", "ws2812b-v5"),
        ("demo blink --model \x1b]0;title\x07", "ws2812b-v5"),
        ("demo blink --order RGG", "once each"),
        ("demo blink --leds 0", "1..=10000"),
        ("demo blink --frames 10001", "1..=10000"),
        ("demo rainbow --leds 10000 --frames 26", "--frames 25 or fewer"),
        ("demo blink --stall 200us", "--every"),
        ("demo blink --every 5ms", "--stall"),
        ("demo blink --stall 200 --every 5ms", "a number and a unit"),
        ("demo blink --stall 2s --every 5s", "to 1 s"),
        ("demo blink --stall 5ms --every 5ms", "must be shorter than --every"),
    ] {
        assert_refused(&mut steadyled(args), reason);
    }
}

#[test]
fn ws2805_under_stalls_is_cut_only_between_pixels_of_40_bits() {
    let args = "demo solid --model ws2805 --leds 60 --frames 20 --stall 400us --every 7ms";
    let report = json(&mut steadyled(args), 0);
    let frames = report["channels"][0]["frames"].as_array().unwrap();
    let bits: Vec<_> = frames.iter().map(|frame| frame["bits"].as_u64().unwrap()).collect();
    assert!(bits.iter().all(|bits| bits % 40 == 0), "{bits:?}");
    assert!(bits.iter().filter(|&bits| *bits != 2400).count() > 2, "{bits:?}");
}

#[test]
fn a_dimmed_tm1814_has_the_same_header_as_a_bright_one() {
    for (args, bytes) in [
        ("--brightness 255", "17171717e8e8e8e800ff0000"),
        ("--brightness 10 --output spi", "17171717e8e8e8e8000a0000"),
        ("--brightness 10 --output lanes --gains 0,1,2,63", "3f000102c0fffefd000a0000"),
    ] {
        let command =
            format!("demo solid --model tm1814 --leds 1 --frames 1 --color ff0000 {args}");
        let report = json(&mut steadyled(&command), 0);
        assert_eq!(each(&report["channels"][0]["frames"], "bytes"), [bytes], "{args}");
    }
}
