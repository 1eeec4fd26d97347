use fastrand::Rng;
use steadyled_wave::{NANOSECOND, ReadOptions};

use crate::support::*;

const SIMULATED: &str = "$date today $end\n$timescale\n\t1ps\n$end\n$scope module top $end
$var wire 1 ! led $end\n$var reg 2 # bus [2:1] $end\n$var real 64 $ volts $end
$scope module inner $end\n$var wire 1 ! led $end\n$upscope $end\n$upscope $end
$enddefinitions $end\n#100\n$dumpvars\nx!\nbxx #\nr0.5 $\n$end
#110 1! b1 #\n$comment 0! $end\n#120 z! b10 #\n#150\n";

const ONE_WIRE: &str = "$timescale 1ns $end $var wire 1 ! Channel 0 $end $enddefinitions $end\n";

#[test]
fn scopes_vectors_and_unknown_levels() {
    let lines = read(SIMULATED);
    assert_eq!(names(&lines), ["top.led", "bus[1]", "bus[2]", "top.inner.led"]);
    let edges: Vec<_> = lines.iter().map(|line| line.edges()).collect();
    assert_eq!(edges, [&[10, 20][..], &[10, 20], &[20], &[10, 20]]);
    assert!(lines.iter().all(|l| !l.starts_high() && l.end() == 50 && l.sample_period() == 0));
}

#[test]
fn any_timescale_and_white_space_give_the_samples() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let scales = [("100 fs", 2_000_000), ("10ps", 20_000), ("1 ns", 200), ("100 ns", 2)];
        let (timescale, ticks) = rng.choice(scales).unwrap();
        let levels = [random_levels(&mut rng, 60), random_levels(&mut rng, 60)];
        let mut text = format!(
            "$comment Acquisition with 2/8 channels at 5 MHz $end $timescale {timescale} $end \
             $var wire 1 1 A $end $var wire 1 #$ B $end $enddefinitions $end"
        );
        for (n, (a, b)) in levels[0].iter().zip(&levels[1]).enumerate() {
            text += &format!(" #{} {}1 b{} #$", n * ticks, u8::from(*a), u8::from(*b));
        }
        let spaced = |word| [word, rng.choice([" ", "\t", "\n", "\r\n", " \n\n"]).unwrap()];
        let lines = read(text.split(' ').flat_map(spaced).collect::<String>());
        assert_eq!(names(&lines), ["A", "B"]);
        for (line, levels) in lines.iter().zip(&levels) {
            assert_levels(line, levels, 200 * NANOSECOND);
            assert_eq!(line.sample_period(), 200 * NANOSECOND);
        }
    }
}

#[test]
fn the_sample_period_is_found_from_times_rounded_to_nanoseconds() {
    let mut rng = Rng::with_seed(4);
    for (megahertz, period) in
        [(1, 1_000_000), (12, 83_334), (16, 62_500), (24, 41_667), (500, 2000)]
    {
        let (mut text, mut sample) = (format!("{ONE_WIRE}#0 0!\n"), 0);
        for edge in 1..200 {
            sample += rng.u64(1..40);
            text += &format!("#{} {}!\n", sample * 1000 / megahertz, edge % 2);
        }
        let lines = read(text);
        assert_eq!((lines[0].name(), lines[0].sample_period()), ("Channel 0", period));
    }
}

#[test]
fn faults_are_named_with_their_line() {
    for (body, cause) in [
        ("#5 1!\n#4 0!", "line 3: the time goes back from #5 to #4"),
        ("#1,5", "line 2: \"#1,5\" is not a time"),
        ("#0 1?", "no $var has the code \"?\""),
        ("#0 1", "cut short"),
        ("#0 b12 !", "\"12\" is not the value of a wire"),
        ("#0 1! #18446744073709551615", "more than 30 days"),
        ("", "before its first value"),
    ] {
        assert_refused(format!("{ONE_WIRE}{body}"), cause);
    }
    assert_refused(&ONE_WIRE[..40], "cut short");
    assert_refused(ONE_WIRE.replace("1ns", "1 week"), "\"1 week\" is not a timescale");
    assert_refused(ONE_WIRE.replace("wire 1", "wire 4000000000"), "such as \"Channel 0[0]\"");
    let wires = |count| {
        (0..count).map(|n| format!("$var wire 1 ! w{n} $end\n")).collect::<String>() + ONE_WIRE
    };
    assert_refused(wires(1024), "1,024 channels; choose one by name; the file has \"w0\", \"w1\"");
    assert_refused(wires(100_000), "100,000 signals");
    assert_refused("$scope module a $end\n".repeat(10_000), "longer than 1 KiB");
}

#[test]
fn wide_vectors_and_memories_are_read_only_by_name() {
    let words: String =
        (0..110_000).map(|n| format!("$var reg 8 m{n} ram[{n}] [7:0] $end\n")).collect();
    let text = format!(
        "$scope module tb $end $var reg 1440 p pixels [1439:0] $end\n{words}$upscope $end {ONE_WIRE}\
         #0 0! #5 1! b100 p #9 0! b10 m7 #12"
    );
    let lines = read(&text);
    assert_eq!((names(&lines), lines[0].edges()), (vec!["Channel 0"], &[5000, 9000][..]));
    assert!(lines[0].remarks()[0].contains("\"pixels[1439:0]\""));
    for (name, edge) in [("tb.pixels[2]", 5000), ("ram[7][1]", 9000)] {
        let lines = read_with(&text, &ReadOptions::default().with_channel(name)).unwrap();
        assert_eq!((names(&lines), lines[0].edges()), (vec![name], &[edge][..]));
    }
}

#[test]
fn without_a_timescale_times_are_nanoseconds_or_steps_of_the_given_rate() {
    let text = format!("{}#0 0! #3.2 1! #6.0 0!", &ONE_WIRE[20..]);
    let line = read(&text).remove(0);
    assert_eq!(line.edges(), [3200, 6000]);
    assert_eq!(read(text.replace("$enddefinitions $end", ""))[0], line);
    assert!(line.remarks()[0].contains("read as nanoseconds"));
    let line = read_with(&text, &ReadOptions::default().with_rate(100_000_000)).unwrap().remove(0);
    assert_eq!((line.edges(), line.remarks()), (&[32_000, 60_000][..], &[][..]));
}

#[test]
fn damage_never_panics() {
    damage(SIMULATED.as_bytes(), assert_ordered);
}
