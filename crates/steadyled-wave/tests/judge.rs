//! Each fault is found, at its place, and sound lines are left alone.

mod common;

use common::{Line, V5, framed, sampled};
use steadyled::{ColorOrder, Model, Timing};
use steadyled_wave::{
    Kind, MILLISECOND, NANOSECOND, Options, SECOND,
    Severity::{self, Error, Warning},
    Waveform, analyze, identify,
};

const WHOLE: &[u8] = &[1, 2, 3, 4, 5, 6, 7, 8, 9];

/// The kind, severity, frame and pixel of each finding.
fn found(line: &Waveform, options: Options) -> Vec<(Kind, Severity, usize, usize)> {
    let findings = analyze(line, &options).findings;
    findings.iter().map(|f| (f.kind, f.severity, f.frame.unwrap(), f.pixel.unwrap())).collect()
}

fn three_leds() -> Options {
    Options::default().with_leds(3)
}

#[test]
fn the_window_is_the_models_or_a_custom_one() {
    let classic = framed([400, 850, 800, 450], &[WHOLE, WHOLE]);
    assert_eq!(found(&classic, three_leds().with_model(Model::Ws2812b)), []);
    let custom = Timing::new(400, 850, 800, 450, 60).window();
    assert_eq!(found(&classic, three_leds().with_window(custom)), []);

    let findings = analyze(&classic, &three_leds()).findings;
    assert_eq!(findings.len(), 2, "T0H and T1L, once each: {findings:?}");
    let start = "Frame 0, pixel 0 (first of 114): T0H is 400 ns, and the WS2812B-V5 allows 220-380";
    assert!(findings[0].message.starts_with(start), "{}", findings[0].message);
}

#[test]
fn the_limits_of_the_window_are_allowed() {
    assert_eq!(found(&framed([380, 1000, 1000, 580], &[WHOLE]), three_leds()), []);
    let over = framed([381, 1000, 1000, 580], &[WHOLE]);
    assert_eq!(found(&over, three_leds()), [(Kind::PulseOutOfWindow, Error, 0, 0)]);
}

#[test]
fn sampling_does_not_excuse_a_gross_fault() {
    let line = sampled(&framed([300, 950, 1600, 600], &[WHOLE]), 250 * NANOSECOND, 0);
    assert_eq!(found(&line, three_leds()), [(Kind::PulseOutOfWindow, Error, 0, 0)]);
}

#[test]
fn bits_that_follow_too_quickly_are_a_warning() {
    let line = framed([300, 700, 650, 600], &[WHOLE]);
    assert_eq!(found(&line, three_leds()), [(Kind::PulseOutOfWindow, Warning, 0, 0)]);
}

#[test]
fn a_rest_inside_a_frame_is_judged_by_its_length() {
    let resting = |us| {
        let line = Line::new(V5).rest_us(300).bytes(&WHOLE[..6]).rest_us(us);
        found(&line.bytes(&WHOLE[6..]).rest_us(300).finish(), three_leds())
    };
    assert_eq!(resting(2), [(Kind::PulseOutOfWindow, Warning, 0, 1)]);
    assert_eq!(resting(13), [(Kind::Pause, Warning, 0, 2)]);
    assert_eq!(resting(100)[0], (Kind::Pause, Error, 0, 2));
}

#[test]
fn a_short_reset_is_an_error() {
    let resting = |us, options| {
        let line = Line::new(V5).rest_us(300).bytes(WHOLE).rest_us(us);
        found(&line.bytes(WHOLE).rest_us(300).finish(), options)
    };
    assert_eq!(resting(100, Options::default()), [(Kind::ShortReset, Error, 0, 2)]);
    assert_eq!(resting(20, three_leds()), [(Kind::ShortReset, Error, 0, 2)]);
    assert_eq!(resting(100, three_leds().with_model(Model::Sk6812)), []);
    assert_eq!(resting(280, three_leds()), []);
}

#[test]
fn a_partial_pixel_is_an_error_even_when_the_frame_is_sent_again() {
    let line = framed(V5, &[WHOLE, &WHOLE[..4], WHOLE]);
    assert_eq!(found(&line, three_leds()), [(Kind::PartialPixel, Error, 1, 1)]);
}

#[test]
fn order_and_depth_set_the_size_of_a_pixel() {
    let line = framed(V5, &[WHOLE]);
    let rgbw = Options::default().with_order(ColorOrder::GRBW);
    assert_eq!(found(&line, rgbw), [(Kind::PartialPixel, Error, 0, 2)]);
    let deep = Options::default().with_model(Model::Ws2816);
    assert_eq!(found(&line, deep), [(Kind::PartialPixel, Error, 0, 1)]);
}

#[test]
fn a_stop_on_a_pixel_boundary_and_a_whole_resend_is_a_warning() {
    let line = framed(V5, &[&WHOLE[..3], &WHOLE[..6], WHOLE]);
    for options in [three_leds(), Options::default()] {
        assert_eq!(found(&line, options), [(Kind::Resent, Warning, 0, 1)]);
        assert_eq!(analyze(&line, &options).findings[0].count, 2);
    }
}

#[test]
fn a_short_frame_that_is_not_sent_again_reaches_fewer_leds() {
    let dropped = framed(V5, &[&[9, 9, 9], WHOLE]);
    assert_eq!(found(&dropped, three_leds()), [(Kind::FewerLeds, Error, 0, 1)]);
    assert_eq!(found(&dropped, Options::default()), [(Kind::FewerLeds, Warning, 0, 1)]);
    let always = framed(V5, &[WHOLE, WHOLE]);
    assert_eq!(found(&always, Options::default().with_leds(4)), [(Kind::FewerLeds, Error, 0, 3)]);
    let last = framed(V5, &[WHOLE, &WHOLE[..3]]);
    assert_eq!(found(&last, three_leds()), [(Kind::FewerLeds, Warning, 1, 1)]);
    let given_up = framed(V5, &[WHOLE, &[9, 9, 9], &WHOLE[..3]]);
    assert_eq!(found(&given_up, three_leds())[0], (Kind::FewerLeds, Error, 1, 1));
}

#[test]
fn frames_cut_by_the_recording_are_no_fault() {
    let line = Line::new(V5).pulse(100, 950).bytes(&[7]).rest_us(300).bytes(WHOLE).rest_us(300);
    let mut line = line.bytes(&[7]).finish();
    line.set_level(line.end(), true);
    line.extend_to(line.end() + 50 * NANOSECOND);
    let analysis = analyze(&line, &three_leds());
    assert_eq!(analysis.findings, []);
    let cut: Vec<_> = analysis.frames.iter().map(|frame| frame.cut).collect();
    assert_eq!(cut, [true, false, true]);
}

#[test]
fn a_line_left_high_is_an_error() {
    let mut line = framed(V5, &[WHOLE]);
    line.set_level(line.end(), true);
    line.extend_to(line.end() + MILLISECOND);
    assert_eq!(found(&line, three_leds()), [(Kind::PulseOutOfWindow, Error, 0, 2)]);
}

#[test]
fn a_flat_line_has_no_signal() {
    for high in [false, true] {
        let mut line = Waveform::new("D0", high);
        line.extend_to(SECOND);
        let findings = analyze(&line, &three_leds()).findings;
        assert_eq!(findings.len(), 1);
        assert_eq!((findings[0].kind, findings[0].severity), (Kind::NoSignal, Error));
    }
}

#[test]
fn a_stray_pulse_is_named_and_nothing_else_is_blamed() {
    for (high_ns, low_ns, severity) in [
        (60, 700, Error),
        (300, 20_000, Error),
        (2000, 100_000, Error),
        (40, 400_000, Warning),
        (900_000, 400_000, Warning),
    ] {
        let line = Line::new(V5).rest_us(300).pulse(high_ns, low_ns).bytes(WHOLE).rest_us(300);
        let line = line.bytes(WHOLE).rest_us(300).finish();
        for given in [Options::default(), three_leds()] {
            let identity = identify(&line, &given);
            assert_eq!(
                (identity.options.model(), identity.suits.is_empty()),
                (Model::Ws2812bV5, false)
            );
            assert_eq!(
                found(&line, identity.options),
                [(Kind::StrayPulse, severity, 0, 0)],
                "{high_ns}"
            );
            assert_eq!(analyze(&line, &identity.options).frames[1].bytes, WHOLE);
        }
    }
    // One that looks like a bit cannot be placed, but no pixel size explains it.
    let line = Line::new(V5).rest_us(300).pulse(300, 950).bytes(WHOLE).rest_us(300).finish();
    let message = &analyze(&line, &Options::default()).findings[0].message;
    assert!(message.contains("stray pulse") && !message.contains("RGBW"), "{message}");
}

#[test]
fn a_clock_is_no_led_signal_but_a_plain_frame_is() {
    let kinds = |high_ns, low_ns, rest_us| {
        let line = (0..240).fold(Line::new(V5).rest_us(300), |line, _| line.pulse(high_ns, low_ns));
        let line = sampled(&line.rest_us(rest_us).finish(), 41_667, 0);
        let findings = analyze(&line, &identify(&line, &Options::default()).options).findings;
        Vec::from_iter(findings.iter().map(|finding| (finding.kind, finding.severity)))
    };
    assert_eq!(kinds(996, 996, 0), [(Kind::PlainClock, Warning)]);
    assert_eq!(kinds(996, 996, 300), [(Kind::PlainClock, Warning)]);
    assert_eq!(kinds(625, 625, 0), [(Kind::PlainClock, Warning)]);
    assert_eq!(kinds(125, 125, 0), [(Kind::PlainClock, Error)]);
    assert_eq!(kinds(30_000, 70_000, 0), [(Kind::PlainClock, Error)]);
    assert_eq!(kinds(300, 950, 300), []);
    assert_eq!(kinds(650, 600, 300), []);
}

#[test]
fn slow_sampling_is_named_and_the_sender_is_not_blamed() {
    let kinds = |timing, bytes: &[u8], period_ns| {
        let line = sampled(&framed(timing, &[&bytes.repeat(8)]), period_ns * NANOSECOND, 0);
        let findings = analyze(&line, &identify(&line, &Options::default()).options).findings;
        Vec::from_iter(findings.iter().map(|finding| finding.kind))
    };
    for period_ns in [400, 500, 1000, 2000] {
        for bytes in [WHOLE, &[0; 9]] {
            let kinds = kinds([400, 850, 800, 450], bytes, period_ns);
            assert_eq!(kinds, [Kind::SlowSampling], "{period_ns} ns, {bytes:?}");
        }
    }
    assert_eq!(kinds(V5, WHOLE, 250), []);
    assert_eq!(kinds([500, 2000, 1200, 1300], WHOLE, 333), []);
    // An SPI's three steps a bit, from a simulator.
    assert_eq!(kinds([400, 800, 800, 400], WHOLE, 400), []);
}
