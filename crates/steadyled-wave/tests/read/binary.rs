//! Saleae's binary export, DSView's sessions, and the formats that are refused.

use std::{fs, path::Path};

use fastrand::Rng;
use steadyled_wave::{NANOSECOND, ReadOptions, read_capture};

use crate::support::*;

fn reals(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn wholes(numbers: &[u64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// The fields are in the order of Saleae's description of the format.
fn saleae(version: u8, analog: bool, fields: &[Vec<u8>]) -> Vec<u8> {
    [&b"<SALEAE>"[..], &[version, 0, 0, 0, analog.into(), 0, 0, 0], &fields.concat()].concat()
}

fn digital(version: u8, levels: &[bool]) -> Vec<u8> {
    let changes = (1..levels.len()).filter(|&n| levels[n] != levels[n - 1]);
    let times: Vec<f64> = changes.map(|n| n as f64 * 4e-8 - 1e-6).collect();
    let (runs, rate) =
        if version == 1 { (wholes(&[1]), reals(&[25e6])) } else { Default::default() };
    let extent = reals(&[-1e-6, levels.len() as f64 * 4e-8 - 1e-6]);
    let first = vec![levels[0].into(), 0, 0, 0];
    saleae(
        version,
        false,
        &[runs, first, rate, extent, wholes(&[times.len() as u64]), reals(&times)],
    )
}

fn analog(version: u8, levels: &[bool]) -> Vec<u8> {
    let volts =
        levels.iter().flat_map(|&high| if high { 4.9_f32 } else { 0.1 }.to_le_bytes()).collect();
    let head = match version {
        0 => [reals(&[-1e-6]), wholes(&[50_000_000])],
        _ => [wholes(&[1]), reals(&[-1e-6, 0.0, 50e6])],
    };
    saleae(version, true, &[head.concat(), wholes(&[2, levels.len() as u64]), volts])
}

#[test]
fn saleaes_edges_and_volts_in_both_versions() {
    let levels = random_levels(&mut Rng::with_seed(12), 400);
    for file in [digital(0, &levels), digital(1, &levels), analog(0, &levels), analog(1, &levels)] {
        let line = read(&file).remove(0);
        assert_levels(&line, &levels, 40 * NANOSECOND);
        assert_eq!(
            (line.sample_period(), line.end(), line.after_trigger()),
            (40_000, 16_000_000, -1_000_000)
        );
        assert_eq!(line.analog().map(|analog| analog.high_mv / 100), (file[12] == 1).then_some(49));
        assert_refused(&file[..file.len() - 1], "cut short");
        damage(&file, assert_ordered);
    }
    assert_refused(saleae(2, false, &[]), "Export Data");
}

#[test]
fn a_folder_of_saleaes_is_one_capture_and_a_name_can_show_a_format() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("saleae");
    fs::create_dir_all(&folder).unwrap();
    let levels = [false, true, true, false];
    for (name, bytes) in [
        ("digital_10.bin", digital(0, &levels)),
        ("digital_2.bin", digital(0, &[true; 4])),
        ("analog_2.bin", analog(0, &levels)),
        ("strip.kvdat", vec![7, 0, 9]),
        ("strip.PSDATA", vec![0x1f, 0x8b, 0]),
    ] {
        fs::write(folder.join(name), bytes).unwrap();
    }
    let open = |name| read_capture(&folder.join(name), &ReadOptions::default(), &mut |_, _| {});
    let lines = open("").unwrap();
    assert_eq!(names(&lines), ["Channel 2", "Channel 10", "Analog 2"]);
    assert_eq!([lines[1].edges(), lines[2].edges()], [[40_000, 120_000]; 2]);
    assert_eq!(open("digital_10.bin").unwrap(), lines[1..2]);
    assert!(open("strip.kvdat").unwrap_err().to_string().contains("KingstVIS"));
    assert!(open("strip.PSDATA").unwrap_err().to_string().contains("PicoScope"));
}

const HEADER: &str = "[version]\nversion = 3\n[header]\ndevice mode = 0\ntotal samples = 203\n\
    total blocks = 2\nsamplerate = 25 MHz\ntrigger pos = 10\nprobe2 = SDA\nprobe11 = DIN\n";

#[test]
fn dsview_has_a_run_of_blocks_for_each_channel() {
    let levels = random_levels(&mut Rng::with_seed(13), 256);
    let byte = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit));
    let bytes: Vec<u8> = levels.chunks(8).map(byte).collect();
    let session = |header: &str| {
        let (early, late) = bytes.split_at(16);
        zipped([
            ("header", header.as_bytes()),
            ("L-11/1", late),
            ("L-11/0", early),
            ("L-2/0", &[255; 16]),
            ("L-2/1", &[255; 16]),
        ])
    };
    let lines = read(session(HEADER));
    assert_eq!(names(&lines), ["SDA", "DIN"]);
    assert_levels(&lines[0], &[true; 203], 40 * NANOSECOND);
    assert_levels(&lines[1], &levels[..203], 40 * NANOSECOND);
    assert_eq!((lines[1].end(), lines[1].after_trigger()), (203 * 40_000, -400_000));
    assert_refused(session(&HEADER.replace("blocks = 2", "blocks = 3")), "\"L-2/2\" are missing");
    assert_refused(session(&HEADER.replace("mode = 0", "mode = 1")), "Export, as CSV");
    damage(&session(HEADER), |damaged| assert_eq!(damaged, lines));
}

#[test]
fn other_formats_are_refused_with_the_way_out() {
    for (start, cure) in [
        (&b"\x7f\x01\x0aData save2"[..], "Logic 1"),
        (b"\x0f\x0f:WFM#003", "Tektronix"),
        (b":WFMPRE:BYT_NR 2;:CURVE #14", "Tektronix"),
        (b"#9000020350WAVEDESC", "LeCroy"),
        (b"\xa5\xa5\0\0", "Rigol"),
        (b"SPBVDS1022", "Owon"),
        (b"MATLAB 5.0 MAT-file", "columns of a CSV file"),
        (b"\0\0\0\0\0\0\0\x01\x49", "fst2vcd"),
        (b"\x89PNG\r\n", "not the screen"),
        (b"\x1f\x8b", "unpack it"),
    ] {
        assert_refused([start, &[0; 40]].concat(), cure);
    }
    for (member, cure) in [
        ("meta.json", "Logic 2"),
        ("xl/workbook.xml", "save the sheet as CSV"),
        ("a.csv", "unpack it"),
    ] {
        assert_refused(zipped([(member, &b"x"[..])]), cure);
    }
}
