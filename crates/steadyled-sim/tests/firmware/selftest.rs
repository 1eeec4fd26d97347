//! The `selftest` firmware: it measures what the model was given, and finds a broken one.

use steadyled::{ColorOrder, Model};
use steadyled_sim::{
    Defect, Stalls, VirtualStrip,
    emulator::Emulator,
    rmt::{PointerShows, Quirks, ThresholdAt},
};
use steadyled_wave::{MICROSECOND, MILLISECOND, SECOND};

use crate::support::*;

/// Enough for a healthy chip's table.
const CHECKS: u64 = 180 * MILLISECOND;

/// What the row says after its name.
fn row<'a>(log: &[&'a str], name: &str) -> &'a str {
    let said = log.iter().find_map(|line| line.get(6..)?.strip_prefix(name));
    said.unwrap_or_else(|| panic!("no {name} in {log:#?}")).trim()
}

#[test]
#[ignore = "run by cargo xtask test"]
fn it_passes_and_then_shows_each_colour_by_name() {
    for firmware in on_each_chip("selftest") {
        let recording = run(&mut Emulator::new(&firmware), 10 * SECOND);
        let log = log(&recording);
        let chip = firmware.chip();
        let heading = format!("selftest: {chip} revision 0.0, board {}-devkit", chip.id());
        assert!(log[1].ends_with(&heading), "{log:#?}");
        assert_eq!(log.iter().filter(|&&line| line == "selftest: PASS").count(), 2, "{log:#?}");
        assert_eq!(log.iter().filter(|line| line.starts_with("pass")).count(), 2 * 15);
        assert_eq!(
            row(&log, "long strip"),
            "100 LEDs through 3 blocks: 120 ones, each in its place"
        );
        assert!(row(&log, "lanes output").starts_with("72 bits"));
        assert!(row(&log, "lanes overlap").starts_with("3 frames of 100 LEDs are whole"));
        assert!(row(&log, "stall: stop").ends_with("after 24 of 48 bits"));

        let names: Vec<_> = log.iter().filter_map(|line| line.strip_prefix("now ")).collect();
        assert_eq!(names, ["red", "green", "blue", "red"]);
        let latches =
            VirtualStrip::new(Model::Ws2812bV5, ColorOrder::GRB, 1).watch(line(&recording, 8));
        let shown: Vec<_> = latches.into_iter().map(|latch| latch.leds).collect();
        assert_eq!(shown, [[0, 32, 0], [32, 0, 0], [0, 0, 32], [0, 32, 0]]);
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn it_reports_each_quirk_as_the_model_has_it() {
    for firmware in on_each_chip("selftest") {
        let mut tried = Vec::new();
        for depth in 0..=Quirks::MAX_PREFETCH {
            let thresholds =
                [(ThresholdAt::End, 0), (ThresholdAt::Start, 1), (ThresholdAt::Fetch, depth + 1)];
            for (shows, lead) in [(PointerShows::Send, 0), (PointerShows::Fetch, depth + 1)] {
                for ((at, early), stop) in
                    thresholds.into_iter().flat_map(|at| [0, 1, 2, 3].map(|n| (at, n)))
                {
                    let (rewinds, stray) = (stop & 2 != 0, stop & 1 != 0);
                    let quirks = Quirks::default()
                        .with_prefetch(depth)
                        .with_pointer_shows(shows)
                        .with_threshold_at(at)
                        .with_rewind_on_stop(rewinds)
                        .with_stray_threshold(stray);
                    tried.push(quirks);
                    let recording = run(&mut Emulator::new(&firmware).with_quirks(quirks), CHECKS);
                    let log = log(&recording);
                    assert!(log.contains(&"selftest: PASS"), "{quirks:?}: {log:#?}");

                    let [first, second, third] = [20, 40, 60].map(|words| words - early);
                    let rest =
                        if rewinds { "rewinds".into() } else { format!("rests at marker+{lead}") };
                    let stray = if stray { "a" } else { "no" };
                    for (name, due) in [
                        ("prefetch", format!("depth {depth} ")),
                        ("read pointer", format!("leads the wire by {lead} to {lead} ")),
                        (
                            "threshold",
                            format!("limit 20; fires after {first} {second} {third} words"),
                        ),
                        ("after a stop", format!("pointer {rest}; {stray} stray threshold")),
                    ] {
                        assert!(row(&log, name).starts_with(&due), "{quirks:?}: {due}: {log:#?}");
                    }
                }
            }
        }
        assert!(Quirks::all().all(|quirks| tried.contains(&quirks)));
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn each_defect_fails_its_own_row_first() {
    for firmware in on_each_chip("selftest") {
        for (defect, name, said) in [
            (Defect::IgnoresEndMarkers, "end marker", "past its end marker"),
            (Defect::NoEndFlag, "end marker", "and no end flag"),
            (Defect::WrongDivider, "tick rate", "took 54"),
            (Defect::DeepPrefetch, "prefetch", "depth 3"),
            (Defect::RelativePointer, "read pointer", "left the channel's memory"),
            (Defect::ThresholdOnce, "threshold", "fires after 20 words"),
            (Defect::StaleThresholdCount, "after a stop", "the next transfer differs"),
            (Defect::SlowSpi, "SPI output", "T0L 1050-1050 (allowed: 580-1000 ns)"),
            (Defect::SpiIdlesHigh, "SPI output", "not high and low in turn"),
            (Defect::NoSpiDoneFlag, "SPI output", "no answer in 500 ms"),
        ] {
            let quirks = Quirks::default().with_defect(defect);
            let mut emulator = Emulator::new(&firmware).with_quirks(quirks);
            let has_verdict = |emulator: &Emulator| {
                log(&emulator.recording()).iter().any(|line| line.starts_with("selftest: FAIL in"))
            };
            while !has_verdict(&emulator) && emulator.now() < 2 * SECOND {
                let until = emulator.now() + 50 * MILLISECOND;
                emulator.run_until(until).unwrap_or_else(|fault| panic!("{defect:?}: {fault}"));
            }
            let recording = emulator.recording();
            let log = log(&recording);
            assert!(has_verdict(&emulator), "{defect:?}: {log:#?}");
            let first = log.iter().find_map(|line| line.strip_prefix("FAIL  ")).unwrap();
            assert!(first.starts_with(name) && first.contains(said), "{defect:?}: {log:#?}");
            if defect == Defect::ThresholdOnce {
                assert!(log.iter().any(|line| line.starts_with("FAIL  long strip")), "{log:#?}");
            }
            if defect == Defect::SpiIdlesHigh {
                assert!(log.iter().any(|line| line.starts_with("FAIL  SPI idle")), "{log:#?}");
            }
        }
    }
}

/// Stalls stand for cache misses and slow registers: here the CPU loses most of its time.
#[test]
#[ignore = "run by cargo xtask test"]
fn a_slow_cpu_is_no_failure() {
    for firmware in on_each_chip("selftest") {
        for seed in 0..4 {
            let stalls = Stalls::random(seed, 6 * MICROSECOND, MICROSECOND);
            let recording = run(&mut Emulator::new(&firmware).with_stalls(stalls), 4 * CHECKS);
            assert!(log(&recording).contains(&"selftest: PASS"), "{seed}: {:#?}", log(&recording));
        }
    }
}
