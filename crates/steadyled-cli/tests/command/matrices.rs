//! `steadyled demo` on tiles, and on WLED's `ledmap.json`.

use std::{fs, process::Command};

use serde_json::json;

use crate::{
    common::*,
    effects::{channel, wire},
};

const NOISE: &str = "noise --frames 1";

fn with_map(args: &str, name: &str, contents: impl AsRef<[u8]>) -> Command {
    let path = scratch_file(name);
    fs::write(&path, contents).unwrap();
    let mut command = steadyled(&format!("demo {args} --ledmap"));
    command.arg(path);
    command
}

/// The picture's colours, row by row.
fn picture(width: usize, height: usize) -> Vec<[u8; 3]> {
    let plain = channel(&format!("{NOISE} --matrix {width}x{height} --wiring rows"));
    wire(&plain)[0].as_chunks().0.to_vec()
}

#[test]
fn tiles_show_one_picture() {
    let picture = picture(4, 4);
    for (args, places) in [
        ("", [0, 1, 5, 4, 2, 3, 7, 6, 8, 9, 13, 12, 10, 11, 15, 14]),
        (
            "--wiring columns --tile-order serpentine-columns",
            [0, 4, 1, 5, 8, 12, 9, 13, 10, 14, 11, 15, 2, 6, 3, 7],
        ),
    ] {
        let tiled = channel(&format!("{NOISE} --matrix 2x2 --tiles 2x2 {args}"));
        assert_eq!(wire(&tiled)[0], places.map(|place| picture[place]).as_flattened());
    }
    assert_refused(&mut steadyled("demo fire --matrix 200x1 --tiles 2x1"), "not 400x1");
}

#[test]
fn each_led_of_a_random_map_shows_its_place() {
    for seed in 0..12 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (width, height) = (rng.usize(2..7), rng.usize(1..6));
        let mut map: Vec<i32> = (-1..(width * height) as i32 + 3).collect();
        rng.shuffle(&mut map);
        map.truncate(width * height);
        let (file, args) = match seed % 3 {
            0 => (json!({ "n": "Tür", "width": width, "height": height, "map": map }), "".into()),
            1 => (json!({ "map": map, "width": width }), "".into()),
            _ => (json!({ "map": map }), format!("--matrix {width}x{height}")),
        };
        let text = format!("\u{feff}{file:#}");
        let bytes = match seed % 4 {
            0 => file.to_string().into_bytes(),
            1 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => text.into_bytes(),
        };
        let report = json(&mut with_map(&format!("{NOISE} {args}"), "random.json", bytes), 0);
        let mut expected = vec![[0; 3]; *map.iter().max().unwrap() as usize + 1];
        for (&led, color) in map.iter().zip(picture(width, height)).filter(|(led, _)| **led >= 0) {
            expected[led as usize] = color;
        }
        assert_eq!(wire(&report["channels"][0])[0], expected.as_flattened(), "seed {seed}");
    }
}

#[test]
fn gaps_are_shown_as_gaps() {
    let ring = r#"{"width":3,"height":3,"map":[-1,0,-1,3,-1,1,-1,2,-1]}"#;
    let mut command = with_map("solid --color ff0000 --frames 1", "ring.json", ring);
    let gif = scratch_file("ring.gif");
    let shown = text(command.arg("--save").arg(&gif), 0);
    assert!(shown.contains("...... ff0000 ......\nff0000 ...... ff0000\n"), "{shown}");
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(fs::File::open(gif).unwrap()).unwrap();
    let frame = decoder.read_next_frame().unwrap().unwrap();
    let (width, cell) = (usize::from(frame.width), usize::from(frame.width) / 4);
    let is_lit = |at: usize| frame.buffer[4 * cell * ((at / 3 + 1) * width + at % 3 + 1)] == 255;
    assert_eq!(Vec::from_iter((0..9).filter(|&at| is_lit(at))), [1, 3, 5, 7]);
}

#[test]
fn a_bad_map_is_refused_with_its_cause() {
    for (file, reason) in [
        ("", "it is empty"),
        (r#"{"map":["0"]}"#, "place 0, counted from 0, has quotes"),
        (r#"{"map":[0,1,]}"#, "line 1 column 13"),
        ("[0,1]", "needs a list"),
        (r#"{"map":[-1]}"#, "has no LED"),
        (r#"{"map":[0,"\u001b"]}"#, "place 1"),
        (r#"{"map":[0,1.5]}"#, "place 1"),
        (r#"{"map":[10000]}"#, "at most 10000"),
        (r#"{"map":[0],"width":0}"#, "width must be 1 to 256"),
        (r#"{"map":[0],"width":256,"height":256}"#, "over 10000"),
        (r#"{"map":[0,1,2],"width":2,"height":1}"#, "3 places"),
    ] {
        assert_refused(&mut with_map("fire", "bad.json", file), reason);
    }
    let other_size = r#"{"map":[0,1],"width":2}"#;
    assert_refused(&mut with_map("fire --matrix 3x3", "bad.json", other_size), "it is 2x1");
    assert_refused(&mut steadyled("demo fire --ledmap missing.json"), "missing.json");
}
