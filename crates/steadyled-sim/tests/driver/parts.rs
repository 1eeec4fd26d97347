//! Parts with two whites, with none but white, with settings in their frames, or upside down.

use steadyled::{
    Chip, ColorOrder, ConfigError, Depth, Error, Lanes, LedCurrent, Model, Pipeline, Rgb, Rgb16,
    Rgbw, Rgbww, Rgbww16, RmtConfig, StripConfig,
};
use steadyled_sim::{AnyStrip, Stalls, VirtualBoard};
use steadyled_wave::{Kind, MILLISECOND, Options, analyze, identify};

use crate::{dma_bus::MockBus, support::*};

const S3: Chip = Chip::Esp32s3;
const TM1814_HEADER: [u8; 8] = [23, 23, 23, 23, 232, 232, 232, 232];

fn strip_of(model: Model, leds: usize) -> StripConfig {
    StripConfig::new(leds).with_model(model)
}

/// Each frame's bytes, the right way up.
fn wire(board: &VirtualBoard, config: StripConfig) -> Vec<Vec<u8>> {
    let options = Options::default().with_model(config.model());
    analyze(&line(board), &options).frames.into_iter().map(|frame| frame.bytes).collect()
}

/// The frame that each output sends after `draw`, with and without stages. They must all agree.
fn frame(config: StripConfig, draw: impl Fn(&mut AnyStrip<'_>)) -> Vec<u8> {
    let mut frames = (0..STACKS).map(|stack| {
        let board = board_for(S3, config);
        let mut strip = stacked(&board, stack, config, config);
        draw(&mut strip);
        strip.refresh().and(strip.flush()).unwrap();
        wire(&board, config).remove(0)
    });
    let first = frames.next().unwrap();
    frames.enumerate().for_each(|(stack, frame)| assert_eq!(frame, first, "stack {}", stack + 1));
    first
}

fn corrected(config: StripConfig, pipeline: Pipeline, color: Rgbww) -> (Vec<u8>, u32) {
    let board = board_for(S3, config);
    let pixels = buffer(config.with_depth(Depth::Bits16));
    let strip = board.rmt_strip(PIN, config, RmtConfig::new(), pixels).unwrap();
    let mut strip = strip.with_pipeline(pipeline, buffer(config)).unwrap();
    strip.fill(color).and(strip.refresh()).unwrap();
    (wire(&board, config).remove(0), strip.estimated_ma())
}

/// esphome/feature-requests#3063
#[test]
fn ws2805_frames_are_cut_only_between_pixels_of_40_bits() {
    let config = strip_of(Model::Ws2805, 60);
    let board = VirtualBoard::new(Chip::Esp32c3)
        .with_stalls(Stalls::periodic(400 * US, 4 * MILLISECOND).unwrap());
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    strip.fill(Rgbww::new(1, 2, 3, 4, 5)).unwrap();
    for _ in 0..40 {
        assert!(matches!(strip.refresh(), Ok(()) | Err(Error::FrameCut { leds: 60, .. })));
    }
    board.sleep(MILLISECOND);
    let latches = leds_for(config).watch(&line(&board));
    let bits: Vec<_> = latches.iter().map(|latch| latch.bits).collect();
    assert!(bits.iter().filter(|&&bits| bits < 2400).count() > 10, "{bits:?}");
    assert!(latches.iter().all(|latch| latch.bits % 40 == 0));
    assert_eq!(latches.last().unwrap().leds, [1, 2, 3, 4, 5].repeat(60));
}

/// Makuna/NeoPixelBus#325
#[test]
fn the_tm1814_header_is_the_same_in_every_frame() {
    let config = strip_of(Model::Tm1814, 3);
    for stack in (0..STACKS).filter(|stack| stack & 1 != 0) {
        let board = board_for(S3, config);
        let mut strip = stacked(&board, stack, config, config);
        strip.fill(Rgbw::new(10, 20, 30, 200)).and(strip.refresh()).unwrap();
        for dimmed in [Pipeline::new().with_brightness(128), Pipeline::new().with_max_ma(20)] {
            strip.set_pipeline(dimmed).unwrap();
            board.block_on(strip.refresh_async()).unwrap();
        }
        strip.clear().and(strip.flush()).unwrap();
        let latches = leds_for(config).watch(&line(&board));
        assert!(latches.iter().all(|latch| latch.settings == TM1814_HEADER));
        let whites: Vec<_> = latches.iter().map(|latch| latch.leds[8]).collect();
        assert!(matches!(whites[..], [200, 100, 1..50, 0]), "{whites:?}");
        assert!(line(&board).ends_high());
    }
}

/// Makuna/NeoPixelBus#401, Makuna/NeoPixelBus#516
#[test]
fn the_apa106_and_the_ucs8904_need_only_their_names() {
    let apa = strip_of("apa106".parse().unwrap(), 1);
    let board = VirtualBoard::new(S3);
    let mut strip = rmt_strip(&board, apa, RmtConfig::new());
    strip.fill(Rgb::new(0x40, 2, 3)).and(strip.refresh()).unwrap();
    let ns: Vec<_> =
        line(&board).edges().windows(2).take(4).map(|it| (it[1] - it[0]) / 1000).collect();
    assert!(
        ns.iter().zip([350, 1360, 1360, 350]).all(|(ns, sheet)| ns.abs_diff(sheet) < 13),
        "{ns:?}"
    );
    assert_eq!(shown(&board, apa), [[0x40, 2, 3]]);

    let color = steadyled::Rgbw16::new(0x0102, 0x0304, 0x0506, 0x0708);
    let sent = frame(strip_of("ucs8904".parse().unwrap(), 1), |strip| strip.fill(color).unwrap());
    assert_eq!(sent, [1, 2, 3, 4, 5, 6, 7, 8]);
}

#[test]
fn each_part_gets_the_frame_that_its_sources_give() {
    let five = |strip: &mut AnyStrip<'_>| strip.fill(Rgbww::new(1, 2, 3, 4, 5)).unwrap();
    assert_eq!(frame(strip_of(Model::Ws2805, 1), five), [1, 2, 3, 4, 5]);
    assert_eq!(frame(strip_of(Model::Fw1906, 1), five), [2, 1, 3, 5, 4, 0]);
    assert_eq!(
        frame(strip_of(Model::Sm16825, 1).with_gains([31, 0, 1, 16, 3]), five),
        [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 0b1111_1000, 0b0000_0011, 0b0000_0001, 0b1001_1111]
    );
    assert_eq!(
        frame(strip_of(Model::Tm1814, 1).with_gains([1, 2, 3, 63, 0]), five),
        [63, 1, 2, 3, 0xc0, 0xfe, 0xfd, 0xfc, 9, 1, 2, 3]
    );
    let orange = |strip: &mut AnyStrip<'_>| strip.fill(Rgb::new(255, 80, 0)).unwrap();
    assert_eq!(frame(strip_of(Model::Tm1914, 1), orange), [255, 255, 255, 0, 0, 0, 255, 80, 0]);
    assert_eq!(frame(strip_of(Model::Tm1829, 2), orange), [254, 80, 0, 254, 80, 0]);
    assert_eq!(frame(strip_of(Model::Sk6812White, 1), orange), [255; 3]);
    let drawn = |strip: &mut AnyStrip<'_>| {
        let params = steadyled::effects::Params::new().with_colors([Rgb::new(0, 90, 0); 3]);
        strip.draw(&steadyled::effects::Builtin::Solid, &params, 0).unwrap();
    };
    assert_eq!(frame(strip_of(Model::Sk6812White, 1), drawn), [90; 3]);
}

#[test]
fn white_is_set_directly_or_as_a_temperature_and_reads_back() {
    // 3,815 K lies half way between 2,700 and 6,500 K in mireds.
    let whites = [1000, 2700, 3815, 6500, 9000].map(|kelvin| Rgbww::white(200, kelvin));
    assert_eq!(
        whites.map(|it| (it.warm, it.cold)),
        [(200, 0), (200, 0), (100, 100), (0, 200), (0, 200)]
    );
    assert_eq!(Rgbww16::white_between(60_000, 4000, [3000, 6000]).cold, 30_000);

    let (board, config) = (VirtualBoard::new(S3), strip_of(Model::Ws2805, 1));
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    for level in 0..=255 {
        strip.fill(Rgbw::new(1, 2, 3, level)).unwrap();
        assert_eq!(strip.pixel(0), Ok(Rgbw::new(1, 2, 3, level)));
        assert!(strip.as_bytes()[3].abs_diff(strip.as_bytes()[4]) <= 1);
        let both = Rgbww::new(1, 2, 3, level, 200);
        strip.fill(both).unwrap();
        assert_eq!(strip.pixel_ww(0), Ok(both));
    }
}

#[test]
fn a_pipeline_corrects_and_counts_every_channel() {
    let (half, color) = (Pipeline::new().with_brightness(128), Rgbww::new(20, 40, 60, 80, 100));
    for pipeline in [half, half.with_16_bit_pixels(true)] {
        assert_eq!(corrected(strip_of(Model::Ws2805, 1), pipeline, color).0, [10, 20, 30, 40, 50]);
        assert_eq!(
            corrected(strip_of(Model::Fw1906, 1), pipeline, color).0,
            [20, 10, 30, 50, 40, 0]
        );
        assert_eq!(corrected(strip_of(Model::Tm1814, 1), pipeline, color).0[8..], [90, 10, 20, 30]);
        let warm = pipeline.with_temperature(2000).with_white_extraction(true);
        assert_eq!(corrected(strip_of(Model::Sk6812White, 1), warm, color).0, [120; 3]);
    }
    let (extract, grey) =
        (Pipeline::new().with_white_extraction(true), Rgbww::new(90, 80, 80, 0, 0));
    assert_eq!(corrected(strip_of(Model::Ws2805, 1), extract, grey).0, [10, 0, 0, 40, 40]);
    let (deep, red) = (Pipeline::new().with_16_bit_pixels(true), Rgbww::new(255, 0, 0, 0, 0));
    assert_eq!(corrected(strip_of(Model::Tm1829, 1), deep, red).0, [254, 0, 0]);

    let full = Rgbww::new(255, 255, 255, 255, 255);
    let ma = |config, pipeline| corrected(config, pipeline, full).1;
    assert_eq!(ma(strip_of(Model::Ws2805, 10), Pipeline::new()), 10 * 5 * 12 + 6);
    assert_eq!(
        ma(strip_of(Model::Tm1814, 10).with_gains([63; 5]), Pipeline::new()),
        10 * 4 * 38 + 28
    );
    let own = Pipeline::new().with_led_current(LedCurrent::new(1000, 0));
    assert_eq!(ma(strip_of(Model::Sm16825, 10), own), 50);
}

#[test]
fn each_lane_gets_its_own_header_or_trailer() {
    for model in [Model::Tm1814, Model::Tm1914, Model::Sm16825, Model::Fw1906, Model::Tm1829] {
        let strips = [3, 7, 1].map(|leds| match model.gain_ua(0) {
            Some(_) => strip_of(model, leds).with_gains([leds as u8; 5]),
            None => strip_of(model, leds),
        });
        let (lanes, pins) = (Lanes::new(&strips), [4, 5, 6]);
        let mut board = VirtualBoard::new(S3);
        for pin in pins.into_iter().filter(|_| model.idles_high()) {
            board = board.with_pull_up(pin);
        }
        let frame_words = frame_buffer(lanes.frame_words(S3));
        let strip = board.lanes_strip(&pins, lanes, buffer(lanes.strip()), frame_words).unwrap();
        let mut strip =
            strip.with_pipeline(Pipeline::new(), buffer(lanes.strip())).unwrap().double_buffered();
        let color = |led: usize| Rgb16::new(u16::MAX, 257 * led as u16, 0);
        strip
            .fill_with(color)
            .and(strip.refresh())
            .and(strip.refresh())
            .and(strip.flush())
            .unwrap();
        for (lane, own) in strips.into_iter().enumerate() {
            let first = lanes.lane(lane).first();
            let alone = frame(own, |strip| strip.fill_with(|led| color(first + led)).unwrap());
            let analysis =
                analyze(&line_on(&board, pins[lane]), &Options::default().with_model(model));
            let sent: Vec<_> = analysis.frames.into_iter().map(|frame| frame.bytes).collect();
            assert_eq!((sent, analysis.findings), (vec![alone; 2], vec![]), "{model} lane {lane}");
        }
    }
}

#[test]
fn a_bus_sends_the_header_upside_down() {
    let (mut bus, config) = (MockBus::new(3_200_000, true), strip_of(Model::Tm1814, 1));
    let mut strip = bus.strip(config);
    strip.fill(Rgbw::new(1, 2, 3, 4)).and(strip.refresh()).unwrap();
    assert_eq!(bus.shown(config), [[4, 1, 2, 3]]);
}

#[test]
fn without_a_sound_header_nothing_is_shown_and_the_judge_says_why() {
    let config = strip_of(Model::Tm1814, 1);
    let board = board_for(S3, config);
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    strip.send_raw(&[11, 11, 11, 11, 116, 116, 116, 116, 1, 2, 3, 4]).unwrap();
    assert_eq!(shown(&board, config), [[0; 0]; 0]);
    let findings = analyze(&line(&board), &Options::default().with_model(Model::Tm1814)).findings;
    assert!(findings.iter().map(|finding| finding.kind).eq([Kind::BadSettings]));
}

#[test]
fn the_judge_names_a_part_by_its_frames() {
    for model in [Model::Tm1814, Model::Tm1914, Model::Sm16825, Model::Ws2805, Model::Fw1906] {
        let config = strip_of(model, 30);
        let board = board_for(S3, config);
        let mut strip = rmt_strip(&board, config, RmtConfig::new());
        strip.fill(Rgb::new(200, 90, 7)).and(strip.refresh()).and(strip.refresh()).unwrap();
        let open = Options::default();
        let given = if model == Model::Fw1906 { open.with_leds(30) } else { open };
        let options = identify(&line(&board), &given).options;
        let analysis = analyze(&line(&board), &options);
        assert_eq!((options.model(), analysis.leds, analysis.findings), (model, 30, vec![]));
    }
}

#[test]
fn what_a_part_cannot_take_is_refused() {
    let board = VirtualBoard::new(S3);
    let why = |config| board.rmt_strip(PIN, config, RmtConfig::new(), buffer(config)).unwrap_err();
    let tm1814 = strip_of(Model::Tm1814, 1);
    assert!(why(tm1814.with_order(ColorOrder::RGB)).to_string().contains("4 channels of 8 bits"));
    assert!(matches!(why(tm1814.with_gains([0, 64, 0, 0, 0])), ConfigError::Gain { gain: 64, .. }));
    assert!(matches!(why(StripConfig::new(1).with_gains([0; 5])), ConfigError::Gain { .. }));
    for other in [strip_of(Model::Ws2805, 1), StripConfig::new(1).with_order(ColorOrder::WWW)] {
        let lanes = Lanes::new(&[StripConfig::new(1), other]);
        let strip = board.lanes_strip(&[4, 5], lanes, buffer(lanes.strip()), frame_buffer(999));
        assert!(matches!(strip, Err(ConfigError::LanesDiffer { .. })));
    }
}
