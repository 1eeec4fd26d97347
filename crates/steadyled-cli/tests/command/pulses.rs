//! `demo pulses`, `run --raw` and `run --input`.

use std::{fs, process::Command};

use serde_json::json;
use steadyled::Chip;

use crate::common::*;

/// Runs a C3 firmware in a folder that holds `keys.vcd`: a repeat code on `IR`, a pulse on `RAW`.
fn run(program: &str, folder: &str, args: &str) -> Command {
    let folder = scratch_file(folder);
    fs::create_dir_all(&folder).unwrap();
    let vcd = "$timescale 1 us $end\n$var wire 1 a IR $end\n$var wire 1 b RAW $end\n\
        $enddefinitions $end\n#0\n1a\n0b\n#50000\n0a\n1b\n#59000\n1a\n0b\n#61250\n0a\n#61810\n1a\n";
    fs::write(folder.join("keys.vcd"), vcd).unwrap();
    let mut command = steadyled(&format!("run {args}"));
    command.current_dir(folder).arg(firmware("esp32c3-devkit", program));
    command
}

#[test]
fn the_demo_measures_1250_ns_on_each_chip_and_gives_no_led_finding() {
    let widths = json!([
        { "high": true, "ns": 1250.0, "count": 40 },
        { "high": false, "ns": 1250.0, "count": 39 },
    ]);
    for chip in Chip::ALL.iter().map(|chip| chip.id()) {
        let report = json(&mut steadyled(&format!("demo pulses --board {chip}-devkit")), 0);
        assert_eq!(report["raw"], json!([{ "name": "GPIO4", "widths": widths }]));
        assert_eq!((&report["channels"], &report["findings"]), (&json!([]), &json!([])));
    }
    let shown = text(&mut steadyled("demo pulses"), 0);
    assert!(shown.contains("──┘    └────┘") && shown.matches("1250 ns").count() == 2, "{shown}");
}

#[test]
fn wrong_calls_are_refused() {
    assert_refused(&mut steadyled("demo pulses --leds 3"), "drives no strip");
    assert_refused(&mut steadyled("demo pulses --output spi"), "drives no strip");
    assert_refused(&mut steadyled("run a.elf --raw --leds 3"), "cannot be used with");
    assert_refused(&mut steadyled("run a.elf --input keys.vcd"), "a pin and a file");
    assert_refused(&mut steadyled("run a.elf --input x=keys.vcd"), "GPIO number");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn raw_shows_the_firmwares_widths() {
    let report = json(&mut run("pulses", "raw", "--raw --for 20ms"), 0);
    for width in &report["raw"][0]["widths"].as_array().unwrap()[..2] {
        assert_eq!(width["ns"], 1250.0);
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn an_input_reaches_the_firmware_or_is_refused_with_the_cause() {
    let report = json(&mut run("remote", "input", "--for 110ms --input 5=keys.vcd:IR"), 0);
    assert_eq!(each(&report["log"], "text")[1..], ["repeat"]);
    for (inputs, reason) in [
        ("5=keys.vcd", "several active channels (IR, RAW)"),
        ("5=keys.vcd:D7", "D7"),
        ("5=absent.sr", "cannot read absent.sr"),
        ("22=keys.vcd:IR", "no GPIO22"),
        ("5=keys.vcd:IR --input GPIO5=keys.vcd:RAW", "GPIO5 twice"),
    ] {
        assert_refused(&mut run("remote", "input", &format!("--input {inputs}")), reason);
    }
}
