//! Real captures, as sigrok-cli exports them: each reader checks the others.

use std::process::Command;

use steadyled_wave::{ReadOptions, read_capture};

use crate::{public_captures, support::*};

#[test]
#[ignore = "run by cargo xtask test"]
fn sigroks_exports_hold_the_edges_of_its_sessions() {
    let edges_only = "csv:time=true:dedup=true:label=channel";
    for (file, formats) in [
        ("ws281x_4ch_5mhz_snippet.sr", &["vcd", "csv", "csv:time=true", edges_only][..]),
        ("ws281x_RGBW_4MHz_snippet.sr", &["vcd", "csv:label=channel", "csv:time=true:label=off"]),
        ("ws2812b_neopixel24_4mhz_snippet.sr", &["vcd", "csv"]),
        ("unknown_ceiling_light.sr", &["vcd", edges_only]),
    ] {
        let Some(path) = public_captures::find(file) else { continue };
        let session = read_capture(&path, &ReadOptions::default(), &mut |_, _| {}).unwrap();
        assert!(session[0].edges().len() > 400);
        for format in formats {
            let mut sigrok = Command::new("sigrok-cli");
            let export = sigrok.arg("-i").arg(&path).args(["-O", format]).output().unwrap();
            assert!(read(export.stdout) == session, "{file} as {format}");
        }
    }
}
