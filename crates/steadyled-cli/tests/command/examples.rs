//! What the programs in `firmware/examples/`, and the async template, show in the emulator.

use std::fs;

use serde_json::Value;

use crate::common::*;

/// The report of a run that has no finding.
fn run(name: &str, args: &str) -> Value {
    let mut command = steadyled(&format!("run {args}"));
    command.current_dir(env!("CARGO_TARGET_TMPDIR")).arg(firmware("esp32c3-devkit", name));
    let report = json(&mut command, 0);
    for owner in report["channels"].as_array().unwrap().iter().chain([&report]) {
        assert_eq!(each(&owner["findings"], "message"), [""; 0]);
    }
    report
}

/// The frames on a pin, with each LED as its hex digits in wire order.
fn frames<'a>(report: &'a Value, pin: &str) -> Vec<Vec<&'a str>> {
    let channel = report["channels"].as_array().unwrap().iter().find(|it| it["name"] == pin);
    let leds = |hex: &'a str| (0..hex.len()).step_by(6).map(|at| &hex[at..][..6]).collect();
    each(&channel.unwrap()["frames"], "bytes").into_iter().map(leds).collect()
}

fn level(led: &str, channel: usize) -> u8 {
    u8::from_str_radix(&led[2 * channel..][..2], 16).unwrap()
}

#[test]
#[ignore = "run by cargo xtask test"]
fn minimal_blinks() {
    let report = run("minimal", "--for 3.1s");
    assert_eq!(frames(&report, "GPIO8").concat(), ["00ff00", "000000", "ff0000", "000000"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn button_takes_one_step_for_each_press_however_long_or_bouncy() {
    let presses = "--press 9@0.1s:1ms --press 9@0.102s --press 9@0.4s:1s --press 9@1.5s";
    let report = run("button", &format!("--for 2s {presses}"));
    assert_eq!(frames(&report, "GPIO8").concat(), ["002000", "200000", "000020", "002000"]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn spi_turns_its_rainbow_through_any_stall() {
    let report = run("spi", "--for 0.1s --stall 1ms --every 3ms");
    let frames = frames(&report, "GPIO4");
    assert_eq!([0, 120, 240].map(|led| frames[0][led]), ["001000", "100000", "000010"]);
    assert_eq!((frames[2].len(), &frames[2][..298]), (300, &frames[0][2..]));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn lanes_hand_their_colours_on() {
    let report = run("lanes", "--for 0.6s");
    assert_eq!(frames(&report, "GPIO2"), [["001000"; 300], ["100000"; 300]]);
    assert_eq!(frames(&report, "GPIO4"), [["100000"; 300], ["000010"; 300]]);
    assert_eq!(frames(&report, "GPIO5"), [["000010"; 50], ["100000"; 50]]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn text_scrolls_in_on_a_serpentine_matrix() {
    let report = run("text", "--for 1.9s");
    let frame = &frames(&report, "GPIO4")[30];
    let row = |y: usize| -> String {
        let led = |x: usize| frame[32 * y + if y % 2 == 1 { 31 - x } else { x }];
        (0..32).map(|x| if led(x) == "102000" { '#' } else { '.' }).collect()
    };
    let expected = [
        "................................",
        ".#..#.......##...##.............",
        ".#..#........#....#.............",
        ".####..##....#....#...##........",
        ".#..#.#.##...#....#..#..#.......",
        ".#..#.##.....#....#..#..#.......",
        ".#..#..##...###..###..##........",
        "................................",
    ];
    assert_eq!((0..8).map(row).collect::<Vec<_>>(), expected);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn trail_loses_a_quarter_with_each_led_and_ends_in_black() {
    let report = run("trail", "--for 0.99s");
    let reds: Vec<_> = frames(&report, "GPIO4")[40].iter().map(|led| level(led, 1)).collect();
    assert_eq!(reds[37..42], [53, 71, 95, 128, 0]);
    assert_eq!(reds[..20], [0; 20]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn dimming_follows_gamma_up_to_the_power_limit() {
    let report = run("dimming", "--for 1.8s");
    let levels: Vec<_> = frames(&report, "GPIO4").iter().map(|leds| level(leds[59], 0)).collect();
    assert_eq!(f64::from(levels[4]), (255.0 * (60.0_f64 / 255.0).powf(2.2)).round());
    assert!(levels.len() == 18 && levels[12].abs_diff(levels[17]) <= 1, "{levels:?}");
    let last = each(&report["log"], "text")[17].split(' ').nth(1).unwrap();
    assert!((480..=500).contains(&last.parse::<u32>().unwrap()), "{last}");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn square_wave_is_1250_ns_each_way() {
    let report = run("square_wave", "--raw --for 5ms");
    let widths = report["raw"][0]["widths"].as_array().unwrap().iter();
    let counts: Vec<_> = widths.filter(|it| it["ns"] == 1250.0).map(|it| &it["count"]).collect();
    assert_eq!(counts, [80, 78]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn infrared_gives_a_key_its_colour() {
    // Address 0 and command 4, each followed by its inverse, lowest bit first.
    let bits = (0..32).flat_map(|bit| [560, [560, 1690][0xfb04_ff00_usize >> bit & 1]]);
    let (mut vcd, mut now) =
        ("$timescale 1 us $end\n$var wire 1 a IR $end\n$enddefinitions $end\n".to_owned(), 0);
    for (index, us) in [20_000, 9000, 4500].into_iter().chain(bits).chain([560, 0]).enumerate() {
        vcd += &format!("#{now}\n{}a\n", 1 - index % 2);
        now += us;
    }
    fs::write(scratch_file("key-4.vcd"), vcd).unwrap();
    let report = run("infrared", "--for 0.2s --input 5=key-4.vcd");
    assert_eq!(each(&report["log"], "text"), ["key 0x04"]);
    assert_eq!(frames(&report, "GPIO4"), [["000000"; 60], ["200000"; 60]]);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_async_template_moves_and_its_button_chooses_the_effect() {
    let report = run("async-lamp", "--for 0.99s --press 9@0.31s --press 9@0.61s");
    assert_eq!(each(&report["log"], "text"), ["Breathe", "Fire"]);
    let frames = frames(&report, "GPIO8");
    assert!(frames.len() == 50 && frames[0] != frames[10] && frames[16] != frames[30]);
    // Of the three, only breathing gives every LED the same colour.
    let is_plain = |number: usize| frames[number] == [frames[number][0]; 30];
    assert_eq!([15, 16, 30, 49].map(is_plain), [false, true, true, false]);
}
