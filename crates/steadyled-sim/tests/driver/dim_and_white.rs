//! What is lit stays lit, and the white LED's own colour, judged on the wire.

use fastrand::Rng;
use steadyled::{ColorOrder, Gamma, Model, Pipeline, Rgb, StripConfig};

use crate::pipeline::{frames_of, wire};

const RGB: StripConfig = StripConfig::new(1).with_order(ColorOrder::RGB);
const RGBW: StripConfig = RGB.with_order(ColorOrder::RGBW);
const LIT: Pipeline = Pipeline::new().with_keep_lit(true);

/// esphome/esphome#18842
#[test]
fn dim_colours_stay_lit_and_keep_their_hue() {
    let steep = LIT.with_gamma(&Gamma::G2_8);
    for level in 1..=27 {
        let grey = Rgb::new(level, level, level);
        assert_eq!(wire(RGB, steep.with_keep_lit(false), grey), [0; 3]);
        assert_eq!(wire(RGB, steep, grey), [1; 3]);
        assert_eq!(wire(RGBW, steep.with_white_extraction(true), grey), [0, 0, 0, 1]);
    }
    let (dim, red) = (LIT.with_gamma(&Gamma::G2_2).with_brightness(20), Rgb::new(32, 0, 0));
    assert_eq!(wire(RGB, dim.with_keep_lit(false), red), [0; 3]);
    assert_eq!(wire(RGB, dim, red), [1, 0, 0]);
    assert_eq!(wire(RGB, dim, Rgb::new(32, 28, 5)), [1, 1, 0]);
    assert_eq!(wire(RGB.with_model(Model::Ws2816), steep, Rgb::new(0, 0, 1)), [0, 0, 0, 0, 0, 1]);
    assert_eq!(wire(RGB, dim, Rgb::BLACK), [0; 3]);
    assert_eq!(wire(RGB, dim.with_brightness(0), Rgb::WHITE), [0; 3]);
}

#[test]
fn pixels_stay_lit_under_any_budget_that_can_feed_them() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let mut level = || rng.u8(..) >> rng.u8(..8);
        let colors: Vec<_> = (0..51).map(|_| Rgb::new(level(), level(), level())).collect();
        // 51 LEDs idle at 51 mA, and a step on all their channels takes 12 mA.
        let max_ma = 51 + (rng.u32(..400) >> rng.u32(..6));
        let pipeline = LIT
            .with_gamma(&Gamma::G2_2)
            .with_brightness(rng.u8(1..))
            .with_dithering(rng.bool())
            .with_max_ma(max_ma);
        for frame in frames_of(RGB.with_leds(51), pipeline, 2, |led| colors[led]) {
            let steps: u32 = frame.iter().map(|&level| u32::from(level)).sum();
            assert!(20 * steps <= 255 * (max_ma - 51), "seed {seed}");
            for (pixel, &color) in frame.chunks(3).zip(&colors).filter(|_| max_ma >= 63) {
                assert_eq!(pixel == [0; 3], color == Rgb::BLACK, "seed {seed}");
            }
        }
    }
}

/// wled/WLED#5654
#[test]
fn a_warm_white_led_gives_its_own_colour_alone() {
    let (plain, lamp) = (Pipeline::new().with_white_extraction(true), Rgb::new(255, 180, 107));
    let warm = plain.with_white_led_temperature(3000);
    assert_eq!(wire(RGBW, plain, lamp), [148, 73, 0, 107]);
    assert_eq!(wire(RGBW, warm, lamp), [0, 0, 0, 255]);
    assert_eq!(wire(RGBW, warm.with_gamma(&Gamma::G2_2), lamp), [0, 0, 0, 255]);
    // The colours add what the LED lacks.
    assert_eq!(wire(RGBW, warm, Rgb::WHITE), [0, 75, 148, 255]);
    for kelvin in [0, 2700, 6500, u16::MAX] {
        let any = plain.with_gamma(&Gamma::G2_8).with_white_led_temperature(kelvin);
        assert_eq!(wire(RGBW, any, Rgb::new(255, 255, 0)), [255, 255, 0, 0]);
        assert_eq!(wire(RGBW, any, Rgb::WHITE)[3], 255);
    }
}
