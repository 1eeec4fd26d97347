//! The ways in which instruments lay out a table, with made-up samples.

use fastrand::Rng;
use steadyled_wave::{NANOSECOND, ReadOptions, Waveform};

use crate::support::*;

const PERIOD: u64 = 50 * NANOSECOND;

fn levels() -> Vec<bool> {
    random_levels(&mut Rng::with_seed(11), 120)
}

/// Fills in `row` for each sample. `beside` gives the settings that `{set}` stands for.
fn table(above: &str, row: &str, beside: &[&str], below: &str) -> String {
    let fill = |(n, high): (usize, bool)| {
        let ns = n as i64 * 50 - 2000;
        let cells = [
            ("{n}", n.to_string()),
            ("{s}", format!("{:e}", ns as f64 / 1e9)),
            ("{us}", (ns as f64 / 1e3).to_string()),
            ("{down}", format!("{:.7}", -ns as f64 / 1e6)),
            ("{ns9}", format!("{:09}", n * 50)),
            ("{v}", if high { "3.32" } else { "-0.04" }.into()),
            ("{mv}", if high { "3320.0" } else { "-40.0" }.into()),
            ("{bit}", u8::from(high).to_string()),
            ("{word}", high.to_string()),
            ("{set}", beside.get(n).unwrap_or(&",").to_string()),
        ];
        cells.iter().fold(format!("{row}\n"), |row, (key, cell)| row.replace(key, cell))
    };
    format!("{above}\n{}{below}", levels().into_iter().enumerate().map(fill).collect::<String>())
}

#[track_caller]
fn assert_table(text: &str, options: &ReadOptions, expected: &[&str]) -> Waveform {
    let start: String = text.chars().take(200).collect();
    let mut lines = read_with(text, options).unwrap_or_else(|error| panic!("{error}\n{start}"));
    assert_eq!((&names(&lines)[..], lines[0].sample_period()), (expected, PERIOD), "{start}");
    assert_levels(&lines[0], &levels(), PERIOD);
    if let Some(analog) = lines[0].analog() {
        assert!(analog.high_mv.abs_diff(3320) < 10, "{analog:?}\n{start}");
    }
    lines.remove(0)
}

#[test]
fn oscilloscopes_give_names_volts_and_the_trigger() {
    let tek = ["Record Length,120", "Sample Interval,5e-08", ",", "Source,CH2", "Vertical Units,V"];
    for (above, row, expected) in [
        ("", "{set},,{s},{v},", &["CH2"][..]),
        ("", "{set},,{s},{v},,{set},,{s},{v}", &["CH2", "CH2"]),
        ("Record Length,120,,Source,C3\nVertical Scale,1.0,,Second,Volt", ",,,{s},{v}", &["C3"]),
        ("x-axis,1,2\nsecond,Volt,Volt", "{s},{v},{v}", &["1", "2"]),
        ("in s,C1 in V", "{s},{v}", &["C1"]),
        (
            "LECROY,1,Waveform\nSegments,1,SegmentSize,120\n#1,07-Mar-2026 07:39:21,0\nTime,Ampl",
            "{s},{v}",
            &["Ampl"],
        ),
        ("LECROY 1 Waveform\nSegments 1 SegmentSize 120\nTime Ampl", "{s}  {v}", &["Ampl"]),
        (
            "#Acquisition\n#Sample rate: 2e+07Hz\n\nTime (s),Channel 1 (V)",
            "{s},{v}",
            &["Channel 1"],
        ),
        (
            "Memory Length,120,\nSource,CH2,\nSampling Period,5e-08,\nWaveform Data,",
            "{s},{v},",
            &["CH2"],
        ),
        (
            "\"TraceName\",\"CH3\",\"CH4\"\n\"HResolution\",5e-08,5e-08\n\"HOffset\",-2e-06,-2e-06\n\"Time\",\"12:33:56\",\"12:33:56\"",
            ",{v},{v}",
            &["CH3", "CH4"],
        ),
        (
            "TraceName,CH3\nHResolution,5e-08\nHOffset,-2e-06\nHUnit,s\nDisplayPointNo.,1\nDate,2026/01/02\nTime,12:33:56.1",
            ",{v}",
            &["CH3"],
        ),
        ("Time(s),0 (Unit: mV)", "{s},{mv}", &["0"]),
        ("X,CH1,Start,Increment,\nSequence,Volt,-2e-06,5e-08", "{n},{v},", &["CH1"]),
        ("#timebase=8000000(ps),#voltbase=1000000(uV)\n", "{s},{mv}", &["CH1"]),
        ("#,Time(ms),CH1(mV)", "{n},{down},{mv}", &["CH1"]),
        ("Zeit;Kanal A\n(us);(V)\n", "{us};{v}", &["Kanal A"]),
        ("Idő;Csatorna\n(us);(mV)", "{us};{mv}", &["Csatorna"]),
        ("Время (мкс),Канал 1 (В)", "{us},{v}", &["Канал 1"]),
        ("时间（s）,通道1（V）", "{s},{v}", &["通道1"]),
        ("Trigger [s],Time [s],Ch0", "{s},{s},{v}", &["Ch0"]),
        ("Time [s],head", "{s},{v}", &["head"]),
        ("# time,probe", "{s},{v}", &["probe"]),
        ("", "{s} {v}", &["CH1"]),
        ("", "{v},{s}", &["CH1"]),
        ("", "{us}us,{mv} mV", &["CH1"]),
    ] {
        let line = assert_table(&table(above, row, &tek, ""), &ReadOptions::default(), expected);
        assert_eq!((line.after_trigger(), line.analog().is_some()), (-2_000_000, true), "{above}");
    }
}

#[test]
fn the_rate_may_be_stated_in_words_and_units() {
    for setting in [
        "Time interval\t\t  :,0.05uS",
        "Sampling Period (ns),50",
        "Sample Interval,50,ns",
        "Sample Rate,20MSa/s",
        "SampleRate[MHz]:,20",
        "// Sampling frequency: 20000 KHz Depth: 2K",
        "Sampled at 20 MHz",
        "Captured with 20 MS/s on the bench",
        "dt=5e-8",
        "Delta_X,5.0E-8",
    ] {
        for (header, row) in [
            ("index,CH1_Voltage(mV)", "{n},{mv}"),
            ("CH1", "{v}"),
            ("", "{v}"),
            ("Time,CH1", "{us},{v}"),
        ] {
            let text = table(&format!("Model,X1\n{setting}\nPoints,120\n{header}"), row, &[], "");
            assert_table(&text, &ReadOptions::default(), &["CH1"]);
        }
    }
}

#[test]
fn an_unknown_rate_is_asked_for() {
    for (above, row) in [
        ("", "{bit}"),
        ("CH1", "{v}"),
        ("#CHANNEL:CH1\n#SIZE=120\n#UNITS:V\n", "{v}"),
        ("Source,CH1,\nMode,Fast,\nWaveform Data,", "{v},"),
        ("Sample,CH1", "{n},{bit}"),
        ("", "{n},{v}"),
        ("Time,CH1", "{us},{v}"),
    ] {
        let text = table(above, row, &[], "");
        assert_refused(&text, "--rate");
        assert_table(&text, &ReadOptions::default().with_rate(20_000_000), &["CH1"]);
    }
}

#[test]
fn dates_and_large_times_keep_every_digit() {
    for time in [
        "2026-01-30T14:06:09.{ns9}+00:00",
        "2026-01-30 14:06:09.{ns9}Z",
        "14:06:09.{ns9}",
        "1769781969.{ns9}",
    ] {
        let text = table("Time [s],DIN", &format!("{time},{{bit}}"), &[], "");
        assert_eq!(assert_table(&text, &ReadOptions::default(), &["DIN"]).after_trigger(), 0);
    }
    let lines = read("Time,A\n2024-02-29T23:59:59.9999999Z,0\n2024-03-01T01:00:00.0000003+01:00,1");
    assert_eq!(lines[0].edges(), [400 * NANOSECOND]);
}

#[test]
fn columns_and_rows_that_hold_no_signal_are_passed_over() {
    for (above, row, below) in [
        ("Time [s],Note,DIN", "{s},all well,{bit}", ""),
        ("Run,Time [s],DIN,Note", "first,{s},{word},", ""),
        (",Time [s],DIN", "{n},{s},{bit}", ""),
        ("Date,Time [s],DIN", "2026-01-30 14:06:09,{s},{bit}", ""),
        ("2026\n1,2\nTime [s],DIN", "{s},{bit}", "Total,120\nEnd of data"),
    ] {
        assert_table(&table(above, row, &[], below), &ReadOptions::default(), &["DIN"]);
    }
}

#[test]
fn cells_without_a_value_hold_the_level_and_are_remarked_on() {
    let lines = read("Time [ns],A,B\n0,,X\n10,1,0\n20,NaN,0\n30,0,oops\n40,X,1\n50,X");
    assert_eq!((lines[0].starts_high(), lines[0].edges()), (true, &[30_000][..]));
    assert_eq!((lines[1].starts_high(), lines[1].edges()), (false, &[40_000][..]));
    assert!(
        lines.iter().all(|line| line.remarks()[0].starts_with("1 row has no time or no value"))
    );
    // A row with no time costs a sample, but in a list of edges it would cost an edge.
    assert!(
        read("Time [ns],A\n0,0.1\n#N/A,0.1\n20,3\n30,0.1")[0].remarks()[0].starts_with("1 row has")
    );
    assert_refused("Time [ns],A\n#N/A,0\n10,1\n40,0", "line 2: the row has no time");
    assert_refused("Time [ns],A\nabout 0,0\n10,1\n40,0", "line 2: \"about 0\" is not a number");
    assert!(read("Time [ns],A\n0,inf\n10,1\n40,0")[0].remarks()[0].starts_with("1 row has"));
    // PicoScope marks a sample beyond its range.
    let clipped = read("Time [ns],A\n0,0.1\n10,2\n20,0.1\n30,\u{221e}\n40,-\u{221e}");
    assert_levels(&clipped[0], &[false, true, false, true, false], 10 * NANOSECOND);
}

#[test]
fn each_bit_of_a_bus_is_a_channel() {
    for (label, cell, name, count) in [
        ("D15-D8", "0x{bit}0", "D12", 8),
        ("bus[3:0]", "{bit}", "bus[0]", 4),
        ("Data[Hex]", "A{bit}E", "Data[4]", 16),
        ("Data[Dec]", "1{bit}", "Data[0]", 16),
        ("Data[Bin]", "0b  0001  0{bit}00", "Data[2]", 16),
        ("Bus", "h{bit}F", "Bus[4]", 16),
        ("D0-D7", "13{bit}", "D0", 8),
        ("bus[7:0]", "{bit}0", "bus[4]", 8),
        ("bus[3:0]", "0{bit}10", "bus[2]", 4),
    ] {
        let text = table(&format!("Time [s],{label}"), &format!("{{s}},{cell}"), &[], "");
        assert_table(&text, &ReadOptions::default().with_channel(name), &[name]);
        let lines = read(text);
        assert_eq!(
            (lines.len(), lines.iter().filter(|it| !it.edges().is_empty()).count()),
            (count, 1)
        );
    }
}

#[test]
fn a_logic_analysers_preamble_says_how_its_words_are_written() {
    let counted = "Sample in Buffer,Sample in Window,TRIGGER";
    let radix = "Radix - UNSIGNED,UNSIGNED,UNSIGNED";
    let options = ReadOptions::default().with_rate(20_000_000);
    let text = table(&format!("{counted},dout\n{radix},HEX"), "{n},{n},0,{bit}", &[], "");
    assert_table(&text, &options, &["dout"]);
    for (above, row, name) in [
        (format!("{counted},q[7:0]\n{radix},HEX"), "{n},{n},0,{bit}0", "q[4]"),
        (format!("{counted},q[7:0]\n{radix},BINARY"), "{n},{n},0,1{bit}0", "q[1]"),
        ("#Logic Analyzer Raw Data\nTime (s),Data".into(), "{s},1{bit}", "Data[0]"),
    ] {
        assert_table(&table(&above, row, &[], ""), &options.clone().with_channel(name), &[name]);
    }
    assert_refused("Time [s],Decoded\n0,start\n1e-6,stop\n2e-6,start", "not a decoder's table");
}

#[test]
fn damage_to_a_block_of_settings_never_panics() {
    let text = table("Sample Rate:,20 MSa/s", "{set},,{s},{v},0x0{bit}", &["Source,CH1"], "");
    for mut rng in (0..500).map(Rng::with_seed) {
        let mut bytes = text.clone().into_bytes();
        (0..6).for_each(|_| bytes[rng.usize(..120)] = rng.choice(*b",;:= \n\"e-09\xb5").unwrap());
        read_with(bytes, &ReadOptions::default()).iter().for_each(|lines| assert_ordered(lines));
    }
}
