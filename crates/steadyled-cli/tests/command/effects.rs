//! `steadyled demo EFFECT`, and its GIFs.

use std::fs::File;

use serde_json::{Value, json};
use steadyled::effects::Builtin;

use crate::common::*;

pub fn channel(args: &str) -> Value {
    json(&mut steadyled(&format!("demo {args}")), 0)["channels"][0].take()
}

/// The bytes of each frame on the wire.
pub fn wire(channel: &Value) -> Vec<Vec<u8>> {
    let bytes = |hex: &str| {
        (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..][..2], 16).unwrap())
            .collect()
    };
    each(&channel["frames"], "bytes").into_iter().map(bytes).collect()
}

type Picture = Vec<[u8; 3]>;

/// A saved GIF, played: its width, and each picture with its hundredths of a second.
fn played_gif(args: &str, name: &str) -> (usize, Vec<(Picture, u16)>) {
    let path = scratch_file(name);
    text(steadyled(&format!("demo {args} --save")).arg(&path), 0);
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(File::open(path).unwrap()).unwrap();
    let width = usize::from(decoder.width());
    let mut screen = vec![[0; 3]; width * usize::from(decoder.height())];
    let mut pictures = Vec::new();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        for (pixel, new) in screen.iter_mut().zip(frame.buffer.chunks(4)) {
            if new[3] != 0 {
                pixel.copy_from_slice(&new[..3]);
            }
        }
        pictures.push((screen.clone(), frame.delay));
    }
    (width, pictures)
}

#[test]
fn the_list_names_every_effect_and_each_runs() {
    let (list, words) =
        (json(&mut steadyled("demo --list"), 0), text(&mut steadyled("demo --list"), 0));
    assert_eq!(each(&list["programs"], "id"), ["blink", "rainbow", "pulses"]);
    assert_eq!(each(&list["effects"], "id").len(), Builtin::ALL.len());
    for id in each(&list["effects"], "id") {
        assert!(words.contains(&format!("\n  {id} ")), "{id} in {words}");
        let channel = channel(&format!("{id} --matrix 5x4 --frames 50"));
        assert_eq!(whole_frames(&channel, 20).len(), 50, "{id}");
        assert!(wire(&channel).concat().iter().any(|&level| level > 0), "{id} is dark");
        assert_eq!(channel["matrix"], json!({ "width": 5, "height": 4 }));
    }
}

#[test]
fn an_effect_that_repeats_itself_by_chance_is_no_replayed_block() {
    for args in ["fire", "fire --dither --brightness 20", "chase --dither --brightness 20"] {
        assert_eq!(channel(args)["findings"], json!([]), "{args}");
    }
}

#[test]
fn white_on_300_leds_is_lit_and_within_its_budget() {
    let args = "solid --color ffffff --leds 300 --model ws2812b-v5 --max-ma 2000 --frames 20";
    for dither in ["", "--dither"] {
        let channel = channel(&format!("{args} {dither}"));
        let mut most = 0.0_f64;
        for frame in wire(&channel) {
            assert!(frame.len() == 900 && !frame.contains(&0));
            // The WS2812B-V5's datasheet: 12 mA a channel, and 0.6 mA idle.
            let lit: f64 = frame.iter().map(|&level| 12.0 * f64::from(level) / 255.0).sum();
            let milliamps = lit + 300.0 * 0.6;
            assert!((1940.0..=2000.0).contains(&milliamps), "{milliamps} mA");
            most = most.max(milliamps);
        }
        assert_eq!(channel["power"], json!({ "estimated_ma": most.ceil() as u32, "max_ma": 2000 }));
    }
    assert!(
        text(&mut steadyled(&format!("demo {args}")), 0).contains("mA at most, budget 2000 mA")
    );
    let unlimited = channel("solid --color ffffff --leds 300 --frames 1");
    assert_eq!(unlimited["power"], json!({ "estimated_ma": 300 * 61, "max_ma": null }));
}

#[test]
fn the_colour_and_its_corrections_reach_the_wire() {
    for (args, grb) in [
        ("", [0x80, 0xff, 0]),
        ("--output spi", [0x80, 0xff, 0]),
        ("--output rmt-dma --board esp32s3-devkit", [0x80, 0xff, 0]),
        ("--brightness 64", [32, 64, 0]),
        ("--gamma 2", [64, 0xff, 0]),
        ("--brightness 1 --gamma 2.2 --keep-lit", [0, 1, 0]),
        ("--led-ma 0,20,0,0 --max-ma 4", [26, 51, 0]),
    ] {
        let channel = channel(&format!("solid --color #FF8000 --leds 1 --frames 1 {args}"));
        assert_eq!(wire(&channel), [grb], "{args}");
    }
}

#[test]
fn each_parameter_changes_the_effect() {
    let frames = |args| wire(&channel(&format!("noise --leds 20 --frames 10 {args}")));
    let usual = frames("");
    assert_eq!(usual, frames(""));
    for args in ["--seed 7", "--speed 250", "--intensity 3", "--palette ocean"] {
        assert_ne!(usual, frames(args), "{args}");
    }
}

#[test]
fn an_effect_option_turns_a_program_into_the_effect_of_its_name() {
    let program = channel("blink --frames 1");
    assert_eq!((wire(&program), &program["power"]), (vec![vec![0; 3]], &Value::Null));
    assert_eq!(wire(&channel("blink --frames 1 --color 0000ff")), [[0, 0, 255].repeat(60)]);
}

#[test]
fn stalls_cause_resends_but_change_no_frame_of_an_effect() {
    let calm = channel("fire --frames 20");
    let stalled = channel("fire --frames 20 --stall 400us --every 7ms");
    assert_ne!(stalled["driver"]["resends"], 0);
    assert_eq!(whole_frames(&stalled, 60), whole_frames(&calm, 60));
}

#[test]
fn a_gif_shows_the_decoded_colours_for_their_time() {
    let (width, pictures) = played_gif("blink", "blink.gif");
    let middle = pictures[0].0.len() / 2 + width / 2;
    let shown: Vec<_> = pictures.iter().map(|(pixels, delay)| (pixels[middle], *delay)).collect();
    let dark = shown[1].0;
    assert!(dark.iter().all(|&level| level < 48));
    assert_eq!(shown, [([255, 0, 0], 100), (dark, 100), ([0, 255, 0], 100), (dark, 100)]);
}

#[test]
fn a_gif_of_a_matrix_has_each_led_of_the_wire_in_its_place() {
    // More colours than one picture's palette holds.
    let args = "steps --matrix 16x16 --frames 3";
    let (width, pictures) = played_gif(args, "matrix.gif");
    let (cell, last) = (width / 17, &pictures.last().unwrap().0);
    for (led, grb) in wire(&channel(args))[2].chunks(3).enumerate() {
        let y = led / 16;
        let x = if y % 2 == 0 { led % 16 } else { 15 - led % 16 };
        for (shown, level) in
            last[(y + 1) * cell * width + (x + 1) * cell].iter().zip([grb[1], grb[0], grb[2]])
        {
            let expected = 255.0 * (f64::from(level) / 255.0).powf(1.0 / 2.2);
            assert!((f64::from(*shown) - expected).abs() < 10.0, "LED {led}");
        }
    }
}

#[test]
fn wrong_calls_name_their_cause() {
    for (args, reason) in [
        ("demo", "<EFFECT>"),
        ("demo solid --list", "cannot be used with"),
        ("demo solid --color fff", "six hexadecimal digits"),
        ("demo solid --color +fffff", "six hexadecimal digits"),
        ("demo solid --brightness 256", "0..=255"),
        ("demo solid --gamma NaN", "0.1 to 8"),
        ("demo noise --palette plaid", "ocean"),
        ("demo fire --matrix 16", "such as 16x16"),
        ("demo fire --matrix 0x4", "1 to 256"),
        ("demo fire --matrix 200x200", "at most 10000"),
        ("demo fire --matrix 4x4 --leds 16", "cannot be used with"),
        ("demo solid --leds 300 --max-ma 100", "300 mA"),
        ("demo pulses --color ffffff", "pulses is no effect"),
        ("demo pulses --save x.gif", "can save a .gif"),
        ("run x.elf --save x.gif", "can save a .gif"),
    ] {
        assert_refused(&mut steadyled(args), reason);
    }
}
