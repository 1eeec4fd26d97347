//! Each channel's current, the default model's, and shared budgets, judged on the wire.

use embassy_futures::join::join;
use fastrand::Rng;
use steadyled::{
    Chip, ColorOrder, ConfigError, Lanes, LedCurrent, Model, Pipeline, PowerBudget, Pulse, Rgb,
    Rgbw, RmtConfig, StripConfig, refresh_together,
};
use steadyled_sim::{AnyStrip, VirtualBoard};

use crate::{pipeline::wire, support::*};

/// What `frame` draws, from the milliamps of each channel in wire order, and of a dark LED.
fn drawn(frame: &[u8], channel_ma: &[f64], idle_ma: f64) -> f64 {
    let lit = frame.iter().zip(channel_ma.iter().cycle()).map(|(&it, ma)| f64::from(it) * ma);
    lit.sum::<f64>() / 255.0 + idle_ma * (frame.len() / channel_ma.len()) as f64
}

/// wled/WLED#3707
#[test]
fn colours_and_white_each_use_the_budget() {
    let current = LedCurrent::new(8_000, 1_000).with_white_ua(18_000);
    let pipeline = Pipeline::new().with_led_current(current).with_max_ma(500);
    let config = StripConfig::new(60).with_order(ColorOrder::WRGB);
    for color in [Rgbw::new(255, 255, 255, 0), Rgbw::new(0, 0, 0, 255), Rgbw::new(255, 0, 9, 99)] {
        let ma = drawn(&wire(config, pipeline, color), &[18.0, 8.0, 8.0, 8.0], 1.0);
        assert!((450.0..=500.0).contains(&ma), "{ma}");
    }
}

/// FastLED measured a WS2812B at 16, 11 and 15 mA, and 1 mA dark.
#[test]
fn the_default_is_safe_for_a_classic_strip_and_its_own_figures_use_the_budget() {
    let (config, pipeline) = (StripConfig::new(777), Pipeline::new().with_max_ma(3000));
    let own = LedCurrent::new(0, 1_000).with_rgb_ua(16_000, 11_000, 15_000);
    for color in [Rgb::WHITE, Rgb::RED, Rgb::new(0, 255, 0)] {
        let ma = |config, pipeline| drawn(&wire(config, pipeline, color), &[11.0, 16.0, 15.0], 1.0);
        assert!(ma(config, pipeline) <= 3000.0);
        assert!((2850.0..=3000.0).contains(&ma(config, pipeline.with_led_current(own))));
    }
    let named = wire(config.with_model(Model::Ws2812bV5), pipeline, Rgb::WHITE);
    assert!((2850.0..=3000.0).contains(&drawn(&named, &[12.0; 3], 0.6)));
}

#[test]
fn the_default_is_safe_for_every_part_that_its_timing_suits() {
    let config = StripConfig::new(100);
    let suits = |model: &&Model| {
        !model.idles_high()
            && Pulse::ALL.into_iter().all(|pulse| {
                let limits = model.window().limits(pulse);
                (limits.min_ns..=limits.max_ns).contains(&config.timing().ns(pulse))
            })
    };
    for max_ma in [100, 150, 350, 1000, 5000] {
        let frame = wire(config, Pipeline::new().with_max_ma(max_ma), Rgb::WHITE);
        // The manual names this one limit.
        let covered = |model: &&Model| **model != Model::Ws2815b || max_ma >= 350;
        for model in Model::ALL.iter().filter(suits).filter(covered) {
            let [lit, idle] = [model.current().channel_ua(), model.current().idle_ua()]
                .map(|ua| f64::from(ua) / 1000.0);
            assert!(drawn(&frame, &[lit; 3], idle) <= f64::from(max_ma), "{model} at {max_ma}");
        }
    }
}

const SIXTY: StripConfig = StripConfig::new(60);

/// What the strips on pins 4 and 5 draw together after each latch of either.
fn sums(board: &VirtualBoard) -> Vec<f64> {
    let latches = |pin: u8| leds_for(SIXTY).watch(&line_on(board, pin)).into_iter();
    let mut all: Vec<_> =
        [0, 1].into_iter().flat_map(|at| latches(4 + at).map(move |it| (at, it))).collect();
    all.sort_by_key(|(_, latch)| latch.at);
    let mut each = [60.0; 2];
    let sum = |(at, latch): (u8, steadyled_sim::Latch)| {
        each[usize::from(at)] = drawn(&latch.leds, &[20.0; 3], 1.0);
        each[0] + each[1]
    };
    all.into_iter().map(sum).collect()
}

/// wled/WLED#2364
#[test]
fn two_strips_use_one_supply_whether_one_or_both_are_lit() {
    static SUPPLY: PowerBudget = PowerBudget::new(1000);
    let (board, shared) = (VirtualBoard::new(Chip::Esp32c3), Pipeline::new().with_budget(&SUPPLY));
    let [mut a, mut b] = [4, 5].map(|pin| {
        let strip = board.rmt_strip(pin, SIXTY, RmtConfig::new().with_strips(2), buffer(SIXTY));
        strip.unwrap().with_pipeline(shared, buffer(SIXTY)).unwrap()
    });
    for colors in [[Rgb::WHITE, Rgb::BLACK], [Rgb::WHITE; 2], [Rgb::BLACK, Rgb::WHITE]] {
        a.fill(colors[0]).and(b.fill(colors[1])).unwrap();
        (0..3).for_each(|_| refresh_together(&mut [&mut a, &mut b]).unwrap());
        let ma = *sums(&board).last().unwrap();
        assert!((900.0..=1000.0).contains(&ma), "{ma}");
        assert!((ma - f64::from(SUPPLY.estimated_ma())).abs() < 1.01);
        assert_eq!(a.corrected_bytes() == b.corrected_bytes(), colors[0] == colors[1]);
    }
    assert!(sums(&board).iter().all(|&ma| ma <= 1000.0));

    let hungry = shared.with_led_current(LedCurrent::new(20_000, 16_000));
    let error = a.set_pipeline(hungry).unwrap_err();
    assert!(matches!(error, ConfigError::BudgetBelowIdle { leds: 120, idle_ma: 1020, .. }));
    let lit_ma = b.estimated_ma();
    drop((a, b));
    assert_eq!(SUPPLY.estimated_ma(), lit_ma);
}

#[test]
fn a_shared_budget_holds_at_every_latch_on_any_outputs() {
    for seed in 0..40 {
        let (rng, board) = (&mut Rng::with_seed(seed), VirtualBoard::new(Chip::Esp32s3));
        let shared = Pipeline::new()
            .with_budget(Box::leak(Box::new(PowerBudget::new(1000))))
            .with_keep_lit(rng.bool());
        let spi = spi_strip(&board, SIXTY).with_pipeline(shared, buffer(SIXTY)).unwrap();
        let rmt = board.rmt_strip(5, SIXTY, RmtConfig::new(), buffer(SIXTY)).unwrap();
        let rmt = rmt.with_pipeline(shared, buffer(SIXTY)).unwrap();
        let mut strips: [AnyStrip<'_>; 2] = [
            if rng.bool() { spi.into_any() } else { spi.double_buffered().into_any() },
            if rng.bool() { rmt.into_any() } else { rmt.double_buffered().into_any() },
        ];
        for _ in 0..12 {
            strips.iter_mut().for_each(|it| it.as_bytes_mut().fill([0, 40, 255][rng.usize(..3)]));
            let [a, b] = &mut strips;
            match rng.u8(..3) {
                0 => a.refresh(),
                1 => b.refresh(),
                _ => {
                    let (a, b) = board.block_on(join(a.refresh_async(), b.refresh_async()));
                    a.and(b)
                }
            }
            .unwrap();
        }
        strips.iter_mut().for_each(|strip| strip.fill(Rgb::WHITE).unwrap());
        (0..6).for_each(|turn| strips[turn % 2].refresh().unwrap());
        drop(strips);
        let sums = sums(&board);
        assert!(sums.iter().all(|&ma| ma <= 1000.0), "seed {seed}");
        assert!(*sums.last().unwrap() >= 900.0, "seed {seed}");
    }
}

#[test]
fn lanes_of_different_models_count_as_the_hungriest() {
    let lanes = Lanes::new(&[SIXTY.with_model(Model::Ws2812bV5), SIXTY]);
    let board = VirtualBoard::new(Chip::Esp32s3);
    let (pixels, frame) = (buffer(lanes.strip()), frame_buffer(lanes.frame_words(Chip::Esp32s3)));
    let strip = board.lanes_strip(&[4, 5], lanes, pixels, frame).unwrap();
    let pipeline = Pipeline::new().with_max_ma(1000);
    let mut strip = strip.with_pipeline(pipeline, buffer(lanes.strip())).unwrap();
    strip.fill(Rgb::WHITE).and_then(|()| strip.refresh()).unwrap();
    assert!((900.0..=1000.0).contains(sums(&board).last().unwrap()));
}
