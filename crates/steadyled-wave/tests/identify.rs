//! The polarity, the model and the pixel size are worked out where they are not given.

mod common;

use common::{Line, V5, framed, sampled};
use steadyled::{ColorOrder, Model};
use steadyled_wave::{Kind, NANOSECOND, Options, Verdict, Waveform, analyze, identify};

const PIXELS: &[u8] = &[0x12, 0xff, 0x00, 0xa5, 0x5a, 0x33, 0x81, 0x7e, 0x55];

fn kinds(line: &Waveform, given: Options) -> Vec<Kind> {
    let options = identify(line, &given).options;
    analyze(line, &options).findings.iter().map(|finding| finding.kind).collect()
}

fn upside_down(line: &Waveform) -> Waveform {
    let mut inverted = Waveform::new("D0", !line.starts_high());
    line.edges().iter().for_each(|&at| inverted.set_level(at, !inverted.ends_high()));
    inverted.extend_to(line.end());
    inverted
}

#[test]
fn an_inverted_line_is_recognised() {
    for bytes in [PIXELS, &[0; 3], &[0xff; 3]] {
        let line = framed(V5, &[bytes, bytes]);
        for (line, inverted) in [(upside_down(&line), true), (line, false)] {
            let options = identify(&line, &Options::default()).options;
            assert_eq!(options.inverted(), inverted);
            assert_eq!(analyze(&line, &options).frames[1].bytes, bytes);
        }
    }
}

#[test]
fn the_pace_of_the_bits_tells_the_polarity_without_a_rest() {
    let line = Line::new(V5).bytes(PIXELS).finish();
    assert!(!identify(&line, &Options::default()).options.inverted());
    assert!(identify(&upside_down(&line), &Options::default()).options.inverted());
}

#[test]
fn each_datasheets_timing_finds_its_model() {
    for (timing, model) in [
        (V5, Model::Ws2812bV5),
        ([400, 850, 800, 450], Model::Ws2812b),
        ([300, 900, 500, 700], Model::Sk6812),
        ([500, 2000, 1200, 1300], Model::Ws2811Slow),
        ([300, 1300, 1300, 300], Model::Ws2815),
    ] {
        let line = framed(timing, &[PIXELS, PIXELS]);
        let identity = identify(&line, &Options::default());
        assert_eq!(identity.options.model(), model);
        assert!(identity.suits.contains(&(model, Verdict::Inside)));
        for &other in Model::ALL {
            let options = Options::default().with_model(other);
            let findings = analyze(&line, &options).findings;
            let fits = findings.iter().all(|finding| finding.kind == Kind::PartialPixel);
            assert_eq!(
                identity.suits.iter().any(|&(it, _)| it == other),
                fits,
                "{model} as {other}"
            );
        }
    }
}

#[test]
fn a_given_model_stands_and_no_model_excuses_a_bad_signal() {
    let classic = framed([400, 850, 800, 450], &[PIXELS]);
    assert_eq!(kinds(&classic, Options::default()), []);
    let newer = Options::default().with_model(Model::Ws2812bV5);
    assert_eq!(kinds(&classic, newer), [Kind::PulseOutOfWindow; 2]);

    let bad = framed([120, 1130, 650, 600], &[PIXELS]);
    assert_eq!(identify(&bad, &Options::default()).suits, []);
    assert_eq!(kinds(&bad, Options::default()), [Kind::PulseOutOfWindow]);
}

#[test]
fn coarse_samples_leave_the_models_undecided() {
    let line = sampled(&framed(V5, &[PIXELS]), 250 * NANOSECOND, 0);
    let suits = identify(&line, &Options::default()).suits;
    assert!(suits.contains(&(Model::Ws2812bV5, Verdict::Undecided)));
    assert!(suits.iter().all(|&(_, verdict)| verdict == Verdict::Undecided));
}

#[test]
fn the_pixel_size_follows_length_then_count_then_content() {
    let order = |bytes: &[u8], given| {
        let identity = identify(&framed(V5, &[bytes, bytes]), &given);
        (identity.options.order(), identity.other_order)
    };
    let (open, grb, grbw) = (Options::default(), ColorOrder::GRB, ColorOrder::GRBW);
    assert_eq!(order(PIXELS, open), (grb, None));
    assert_eq!(order(&PIXELS[..8], open), (grbw, None));
    assert_eq!(order(&[7; 12], open), (grb, Some(grbw)));
    assert_eq!(order(&[7; 12], open.with_leds(3)), (grbw, None));
    assert_eq!(order(&[90, 0, 0, 200].repeat(6), open), (grbw, Some(grb)));
    assert_eq!(order(&PIXELS[..8], open.with_order(ColorOrder::RGB)), (ColorOrder::RGB, None));
}

#[test]
fn a_partial_pixel_is_one_that_no_size_explains() {
    assert_eq!(kinds(&framed(V5, &[&PIXELS[..8]]), Options::default()), []);
    assert_eq!(kinds(&framed(V5, &[&PIXELS[..7]]), Options::default()), [Kind::PartialPixel]);
    let one_cut_off = framed(V5, &[PIXELS, &PIXELS[..8], PIXELS]);
    assert_eq!(kinds(&one_cut_off, Options::default()), [Kind::PartialPixel]);
}

#[test]
fn ordinary_pixels_are_not_taken_for_a_header_or_a_trailer() {
    let white_then_dark = [[0xff; 3], [0; 3], [9; 3]].concat();
    let dark_then_white = [[0; 4], [0xff; 4], [9; 4], [9; 4]].concat();
    let last_is_blue = [&[0; 23][..], &[0xff]].concat();
    let (white_stick, white_ring) = (vec![0xff; 8 * 3], [0, 0, 0, 0xff].repeat(16));
    for bytes in [white_then_dark, dark_then_white, last_is_blue, white_stick, white_ring] {
        let line = framed(V5, &[&bytes, &bytes]);
        let model = identify(&line, &Options::default()).options.model();
        assert_eq!(model.header_len() + model.trailer_len(), 0, "{model}: {bytes:x?}");
        assert_eq!(kinds(&line, Options::default()), []);
    }
}

#[test]
fn a_header_or_a_trailer_names_its_part() {
    let model = |line: &Waveform, given| identify(line, &given).options.model();
    let open = Options::default();
    let tm1914 = framed([360, 890, 720, 530], &[&[0xff, 0xff, 0xff, 0, 0, 0, 1, 2, 3]]);
    assert_eq!(model(&upside_down(&tm1914), open), Model::Tm1914);

    // Five of these pixels and the trailer are as long as 18 of three bytes.
    let sm16825 = |pixel: [u8; 10]| {
        framed([300, 900, 900, 300], &[&[&pixel.repeat(5)[..], &[0, 0, 0, 0x1f]].concat()])
    };
    assert_eq!(model(&sm16825([200, 200, 90, 90, 0, 0, 0, 0, 0, 0]), open), Model::Sm16825);
    assert_eq!(model(&sm16825([0; 10]), open.with_leds(5)), Model::Sm16825);
}
