//! The colour pipeline and the power limit, judged on the wire.

use fastrand::Rng;
use palette::{
    LinSrgb, Xyz,
    convert::FromColorUnclamped,
    white_point::{A, WhitePoint},
};
use steadyled::{
    Chip, Color, ColorOrder, ConfigError, Corrected, Depth, Gamma, LedCurrent, Model, Pipeline,
    Rgb, Rgb16, Rgbw, RmtConfig, RmtOutput, Strip, StripConfig,
};
use steadyled_sim::{Stalls, VirtualBoard, VirtualChannel};
use steadyled_wave::MILLISECOND;

use crate::support::*;

const RGB: StripConfig = StripConfig::new(1).with_order(ColorOrder::RGB);
const PLAIN: Pipeline = Pipeline::new();

pub fn corrected(
    board: &VirtualBoard,
    config: StripConfig,
    pipeline: Pipeline,
) -> Strip<'static, Corrected<RmtOutput<VirtualChannel<'_>>>> {
    let pixels = buffer(config.with_depth(Depth::Bits16));
    let strip = board.rmt_strip(PIN, config, RmtConfig::new(), pixels).unwrap();
    strip.with_pipeline(pipeline, buffer(config)).unwrap()
}

/// What the LEDs show in each of `frames` frames of the same pixels.
pub fn frames_of<C: Color>(
    config: StripConfig,
    pipeline: Pipeline,
    frames: usize,
    color: impl FnMut(usize) -> C,
) -> Vec<Vec<u8>> {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let mut strip = corrected(&board, config, pipeline);
    strip.fill_with(color).unwrap();
    let stored = strip.as_bytes().to_vec();
    (0..frames).for_each(|_| strip.refresh().unwrap());
    assert_eq!(strip.as_bytes(), stored);
    let shown = shown(&board, config);
    assert_eq!(shown[frames - 1], strip.corrected_bytes());
    shown
}

pub fn wire(config: StripConfig, pipeline: Pipeline, color: impl Color) -> Vec<u8> {
    frames_of(config, pipeline, 1, |_| color).remove(0)
}

#[test]
fn the_default_pipeline_changes_nothing_and_none_touches_raw_bytes() {
    for model in [Model::Ws2812b, Model::Sk6812Rgbw, Model::Ws2816] {
        let (board, config) =
            (VirtualBoard::new(Chip::Esp32s3), StripConfig::new(400).with_model(model));
        let (mut strip, frame) =
            (corrected(&board, config, PLAIN), pattern(1, config.buffer_len()));
        strip.as_bytes_mut().copy_from_slice(&frame);
        board.block_on(strip.refresh_async()).unwrap();
        let mut strip = strip.double_buffered();
        strip.set_pipeline(PLAIN.with_brightness(0)).unwrap();
        strip.send_raw(&frame).unwrap();
        strip.refresh().unwrap();
        drop(strip);
        assert_eq!(shown(&board, config), [frame.clone(), frame, vec![0; config.buffer_len()]]);
    }
}

#[test]
fn gamma_brightness_and_balance_follow_their_formulas() {
    static CUSTOM: Gamma = Gamma::new(1.3);
    for (gamma, exponent) in [(&Gamma::G2_2, 2.2), (&Gamma::G2_8, 2.8), (&CUSTOM, 1.3)] {
        let pipeline = PLAIN
            .with_gamma(gamma)
            .with_brightness(200)
            .with_white_balance(Rgbw::new(255, 176, 240, 255));
        let expected =
            |value: f64, balance: f64| value.powf(exponent) * 200.0 / 255.0 * balance / 255.0;
        let grey =
            frames_of(StripConfig::new(256), pipeline, 1, |i| Rgb::new(i as u8, i as u8, i as u8));
        for (index, pixel) in grey[0].chunks(3).enumerate() {
            for (&ours, balance) in pixel.iter().zip([176.0, 255.0, 240.0]) {
                assert!(
                    (f64::from(ours) - 255.0 * expected(index as f64 / 255.0, balance)).abs()
                        < 0.52
                );
            }
        }
        for value in [0, 300, 20_000, 65_535] {
            let wide = wire(RGB.with_model(Model::Ws2816), pipeline, Rgb16::new(value, 0, 0));
            let ours = f64::from(u16::from_be_bytes([wide[0], wide[1]]));
            assert!(
                (ours - 65535.0 * expected(f64::from(value) / 65535.0, 255.0)).abs() < 4.0,
                "{value}"
            );
        }
    }
}

#[test]
fn the_temperature_of_a_filament_lamp_gives_the_cie_illuminant_a() {
    let lamp: Xyz<_, f64> = <A as WhitePoint<f64>>::get_xyz().with_white_point();
    let lamp = LinSrgb::from_color_unclamped(lamp);
    let ours = wire(RGB, PLAIN.with_temperature(2856), Rgb::WHITE);
    for (ours, light) in ours.into_iter().zip(<[f64; 3]>::from(lamp)) {
        // A black body at 6500 K is a little less green than sRGB's white.
        assert!((f64::from(ours) - 255.0 * light / lamp.red).abs() < 8.0, "{ours}");
    }
    let [cool, cold] =
        [12_000, u16::MAX].map(|kelvin| wire(RGB, PLAIN.with_temperature(kelvin), Rgb::WHITE));
    assert!(cool == cold && cool[0] < cool[1] && cool[2] == 255);
    assert_eq!(wire(RGB, PLAIN.with_temperature(0), Rgb::WHITE)[2], 0);
}

#[test]
fn white_takes_what_the_colours_have_in_common() {
    let (wrgb, pipeline) = (RGB.with_order(ColorOrder::WRGB), PLAIN.with_white_extraction(true));
    assert_eq!(wire(wrgb, pipeline, Rgb::new(200, 120, 50)), [50, 150, 70, 0]);
    assert_eq!(wire(wrgb, pipeline, Rgbw::new(200, 120, 50, 235)), [255, 180, 100, 30]);
    assert_eq!(wire(wrgb, pipeline.with_brightness(51), Rgb::WHITE), [51, 0, 0, 0]);
    assert_eq!(wire(RGB, pipeline, Rgb::new(200, 120, 50)), [200, 120, 50]);
}

#[test]
fn a_dithered_level_averages_to_its_16_bit_value_and_black_stays_black() {
    let pipeline = PLAIN.with_dithering(true).with_16_bit_pixels(true);
    let levels: Vec<u16> = (0..600).chain((600..=u16::MAX).step_by(97)).chain([u16::MAX]).collect();
    let frames =
        frames_of(RGB.with_leds(levels.len()), pipeline, 19, |i| Rgb16::new(levels[i], 0, 0));
    for (index, &level) in levels.iter().enumerate() {
        for cycle in frames.windows(16) {
            let mean = cycle.iter().map(|frame| f64::from(frame[3 * index])).sum::<f64>() / 16.0;
            assert!((mean - f64::from(level) / 257.0).abs() <= 1.0 / 16.0, "{level}");
        }
        assert!(frames.iter().all(|frame| frame[3 * index + 1] == 0));
    }

    // An 8-bit 5 at a brightness of 64 is 1.25 steps, and neighbours take turns at the 2.
    let dim =
        frames_of(RGB.with_leds(16), PLAIN.with_dithering(true).with_brightness(64), 16, |_| {
            Rgb::new(5, 0, 0)
        });
    assert_eq!(dim.iter().map(|frame| frame[0]).sum::<u8>(), 20);
    assert!(dim.iter().all(|frame| frame.iter().sum::<u8>() == 20));
}

#[test]
fn a_resent_frame_is_the_same_frame() {
    let config = RGB.with_leds(100);
    let (pipeline, color) =
        (PLAIN.with_dithering(true).with_brightness(77), |i| Rgb::new(i as u8, 99, 3));
    let stalls = Stalls::at(&[(2 * MILLISECOND, MILLISECOND)]);
    let board = VirtualBoard::new(Chip::Esp32c3).with_stalls(stalls);
    let mut strip = corrected(&board, config, pipeline);
    strip.fill_with(color).unwrap();
    (0..2).for_each(|_| strip.refresh().unwrap());
    let (shown, calm) = (shown(&board, config), frames_of(config, pipeline, 2, color));
    assert_eq!((&shown[0][..120], &shown[1..]), (&calm[0][..120], &calm[..]));
}

fn milliamps(frame: &[u8], config: StripConfig, current: LedCurrent) -> f64 {
    let size = config.depth().bytes();
    let level =
        |channel: &[u8]| f64::from(u16::from_be_bytes([channel[0], channel[size - 1]])) / 65535.0;
    let lit: f64 = frame.chunks(size).map(level).sum();
    (lit * f64::from(current.channel_ua()) + config.leds() as f64 * f64::from(current.idle_ua()))
        / 1000.0
}

#[test]
fn no_frame_exceeds_its_budget() {
    let mut limited = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let model = Model::ALL[rng.usize(..Model::ALL.len())];
        let config = StripConfig::new(rng.usize(1..80)).with_model(model);
        let current = if rng.bool() {
            model.current()
        } else {
            LedCurrent::new(rng.u32(..60_000), rng.u32(..3000))
        };
        let max_ma =
            milliamps(&[], config, current).ceil() as u32 + (rng.u32(..3000) >> rng.u32(..10));
        let free = if rng.bool() { PLAIN.with_gamma(&Gamma::G2_2) } else { PLAIN }
            .with_led_current(current)
            .with_brightness(rng.u8(..) | rng.u8(..))
            .with_temperature(rng.u16(1000..13_000))
            .with_dithering(rng.bool())
            .with_keep_lit(rng.bool())
            .with_16_bit_pixels(rng.bool())
            .with_white_extraction(rng.bool());

        let board = board_for(Chip::Esp32s3, config);
        let mut strip = corrected(&board, config, free.with_max_ma(max_ma));
        let mut estimates = Vec::new();
        for _ in 0..3 {
            let (solid, level) = (rng.bool(), rng.u8(..));
            strip.as_bytes_mut().fill_with(|| if solid { level } else { rng.u8(..) });
            strip.refresh().unwrap();
            estimates.push(f64::from(strip.estimated_ma()));
        }
        strip.set_pipeline(free).unwrap();
        strip.refresh().unwrap();

        let drawn: Vec<_> =
            shown(&board, config).iter().map(|frame| milliamps(frame, config, current)).collect();
        for (drawn, estimate) in drawn.iter().zip(estimates) {
            assert!(*drawn <= f64::from(max_ma) + 1e-6, "seed {seed}: {drawn} of {max_ma} mA");
            assert!((-1e-6..1.01).contains(&(estimate - drawn)), "seed {seed}");
        }
        if drawn[3] > f64::from(max_ma) {
            // It is dimmed by no more than two steps a channel beyond the need.
            let step = milliamps(
                &vec![1; config.buffer_len()],
                config,
                LedCurrent::new(current.channel_ua(), 0),
            );
            assert!(drawn[2] >= f64::from(max_ma) - 2.0 * step, "seed {seed}");
            limited += 1;
        }
    }
    assert!((300..1400).contains(&limited), "{limited}");
}

#[test]
fn white_is_dimmed_evenly_and_an_impossible_budget_is_refused() {
    // 300 LEDs of 0.6 mA leave 1,820 mA for 900 channels of 12 mA: 42.97 of 255.
    let config = StripConfig::new(300).with_model(Model::Ws2812bV5);
    assert_eq!(wire(config, PLAIN.with_max_ma(2000), Rgb::WHITE), [42; 900]);

    let board = VirtualBoard::new(Chip::Esp32c3);
    let mut strip = corrected(&board, config.with_leds(100), PLAIN.with_max_ma(60));
    assert_eq!(strip.estimated_ma(), 60);
    let error = strip.set_pipeline(PLAIN.with_max_ma(59)).unwrap_err();
    assert_eq!(error.to_string(), "100 dark LEDs draw 60 mA, which is over the budget of 59 mA");
    let hungrier = config.with_leds(100).with_model(Model::Ws2815);
    assert!(matches!(strip.reconfigure(hungrier), Err(ConfigError::BudgetBelowIdle { .. })));
    assert_eq!(strip.pipeline(), PLAIN.with_max_ma(60));
}

#[test]
fn sixteen_bit_pixels_need_room_and_keep_their_colours() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let mut strip = rmt_strip(&board, RGB.with_leds(2), RmtConfig::new())
        .with_pipeline(PLAIN, buffer(RGB.with_leds(2)))
        .unwrap();
    strip.fill(Rgb::new(1, 2, 3)).unwrap();
    let deep = PLAIN.with_16_bit_pixels(true);
    assert!(matches!(
        strip.set_pipeline(deep),
        Err(ConfigError::BufferTooSmall { needed: 12, .. })
    ));
    strip.reconfigure(RGB).unwrap();
    strip.set_pipeline(deep).unwrap();
    assert_eq!(strip.as_bytes(), [1, 1, 2, 2, 3, 3]);
    assert!(strip.reconfigure(RGB.with_leds(2)).is_err());
    strip.refresh().unwrap();
    assert_eq!(shown(&board, RGB), [[1, 2, 3]]);
}

#[test]
fn a_second_pipeline_or_one_after_double_buffering_is_refused() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let twice = corrected(&board, RGB, PLAIN).with_pipeline(PLAIN, buffer(RGB));
    assert_eq!(twice.unwrap_err(), ConfigError::PipelineOrder);
    let double = rmt_strip(&board, RGB, RmtConfig::new()).double_buffered(buffer(RGB)).unwrap();
    assert_eq!(double.with_pipeline(PLAIN, buffer(RGB)).unwrap_err(), ConfigError::PipelineOrder);
}
