//! After any change of a strip, no LED keeps a colour that the strip does not account for.

use fastrand::Rng;
use steadyled::{Chip, ColorOrder, Lanes, Model, Pipeline, Rgb, RmtConfig, StripConfig};
use steadyled_sim::{Stalls, VirtualBoard};
use steadyled_wave::MILLISECOND;

use crate::{dma_bus::MockBus, support::*};

const S3: Chip = Chip::Esp32s3;
const FIVE: StripConfig = StripConfig::new(5);

/// wled/WLED#3453
#[test]
fn five_white_leds_are_all_dark_after_a_change_to_three_and_a_clear() {
    for stack in 0..STACKS {
        let board = VirtualBoard::new(S3);
        let mut strip = stacked(&board, stack, FIVE, FIVE);
        strip.fill(Rgb::WHITE).and(strip.refresh()).unwrap();
        let lit_ma = strip.estimated_ma();
        strip.reconfigure(FIVE.with_leds(3)).unwrap();
        if stack & 1 != 0 {
            assert_eq!(strip.estimated_ma(), lit_ma, "they are lit until the next frame");
        }
        strip.clear().and(strip.clear()).and(strip.flush()).unwrap();
        let latches = leds_for(FIVE).watch(&line(&board));
        assert_eq!(latches[1].leds, [0; 15], "stack {stack}");
        assert!(latches.iter().map(|latch| latch.bits).eq([120, 120, 72]));
        assert!(strip.estimated_ma() <= 3);
    }
}

fn random_strip(rng: &mut Rng, model: Model) -> StripConfig {
    StripConfig::new(rng.usize(1..30)).with_model(model).with_order(random_order(rng, model))
}

/// The LEDs are those of the old configuration, as after a wrong setting.
#[test]
fn any_change_leaves_the_old_leds_dark_or_accounted_for() {
    let (mut padded, mut darkened) = (0, 0);
    for seed in 0..1200 {
        let (rng, stack) = (&mut Rng::with_seed(seed), seed as usize % STACKS);
        let model = *rng.choice(Model::ALL).unwrap();
        let next = if rng.bool() { model } else { *rng.choice(Model::ALL).unwrap() };
        let (old, new) =
            (random_strip(rng, model), random_strip(rng, next).with_inverted(rng.u8(..9) == 0));
        let board = board_for(S3, old);
        let mut strip = stacked(&board, stack, old, new);
        strip.as_bytes_mut().copy_from_slice(&pixels_for(seed, old));
        strip.refresh().unwrap();
        strip.reconfigure(new).unwrap();
        if shown(&board, old).last().unwrap().iter().all(|&byte| byte == 0) {
            darkened += 1;
            continue;
        }
        assert_eq!(old.idles_high(), new.idles_high(), "seed {seed}");
        let frame = pixels_for(seed + 1, new);
        strip.as_bytes_mut().copy_from_slice(&frame);
        if rng.bool() { strip.refresh() } else { board.block_on(strip.refresh_async()) }.unwrap();
        strip.flush().unwrap();
        let (leds, frame) = (shown(&board, old).pop().unwrap(), strip.corrected_bytes());
        assert!(leds.iter().skip(frame.len()).all(|&byte| byte == 0), "seed {seed}");
        if leds.len() > frame.len() {
            assert!(leds.starts_with(frame), "seed {seed}");
            padded += 1;
        }
    }
    assert!(padded > 200 && darkened > 200, "{padded} {darkened}");
}

#[test]
fn padding_goes_on_until_a_frame_is_whole_and_never_shows_a_wrong_colour() {
    let mut cut = 0;
    for (seed, model) in
        (0..600).zip([Model::Ws2812bV5, Model::Tm1814, Model::Sm16825].iter().cycle())
    {
        let (old, new) =
            (StripConfig::new(60).with_model(*model), StripConfig::new(7).with_model(*model));
        let stalls = Stalls::random(seed, 500 * US, 4 * MILLISECOND);
        let board = board_for(Chip::Esp32c3, old).with_stalls(stalls);
        let mut strip = rmt_strip(&board, old, RmtConfig::new().with_max_resends(0));
        let sent = vec![pixels_for(1, old), pixels_for(2, new)];
        strip.as_bytes_mut().copy_from_slice(&sent[0]);
        while strip.refresh().is_err() {}
        strip.reconfigure(new).unwrap();
        strip.as_bytes_mut().copy_from_slice(&sent[1]);
        while strip.refresh().is_err() {
            cut += 1;
        }
        let latches = leds_for(old).watch(&line(&board));
        assert!(latches.iter().all(|latch| wrong_led(latch, old.pixel_bytes(), &sent).is_none()));
        let (kept, lost) = latches.last().unwrap().leds.split_at(sent[1].len());
        assert!(kept == sent[1] && lost.iter().all(|&byte| byte == 0), "seed {seed}");
    }
    assert!(cut > 50, "{cut}");
}

#[test]
fn stages_that_are_added_later_need_no_room_for_the_old_strip() {
    let (board, short) = (VirtualBoard::new(S3), FIVE.with_leds(1));
    let mut strip = rmt_strip(&board, FIVE, RmtConfig::new());
    strip.fill(Rgb::WHITE).and(strip.refresh()).unwrap();
    strip.reconfigure(short).unwrap();
    strip.with_pipeline(Pipeline::new(), buffer(short)).unwrap().refresh().unwrap();
    assert_eq!(shown(&board, FIVE)[1], [&[255; 3][..], &[0; 12]].concat());
}

#[test]
fn a_change_before_the_first_frame_sends_nothing() {
    for stack in 0..STACKS {
        let (board, slow) =
            (VirtualBoard::new(S3), FIVE.with_model(Model::Ws2811Slow).with_leds(1));
        stacked(&board, stack, FIVE, slow).reconfigure(slow).unwrap();
        assert!(line(&board).edges().is_empty());
    }
}

#[test]
fn pixels_keep_their_colours_as_a_header_comes_and_goes() {
    let (board, color) = (VirtualBoard::new(S3), |led: usize| Rgb::new(1, 2, led as u8));
    let mut strip = stacked(&board, 0, FIVE, FIVE.with_model(Model::Sm16825));
    strip.fill_with(color).unwrap();
    for model in [Model::Tm1814, Model::Sm16825, Model::Tm1914, Model::Fw1906, Model::Ws2812b] {
        strip.reconfigure(FIVE.with_model(model)).unwrap();
        assert!(
            (0..5).all(|led| strip.pixel(led) == Ok(steadyled::Color::to_rgbw(color(led)))),
            "{model}"
        );
    }
    assert_eq!(strip.release().len(), 54);
}

#[test]
fn a_bus_darkens_with_its_next_frame() {
    let grbw = FIVE.with_order(ColorOrder::GRBW);
    for new in [FIVE.with_leds(4), FIVE.with_leds(4).with_model(Model::Ws2815)] {
        let mut bus = MockBus::new(3_200_000, false);
        let mut strip = bus.strip(grbw);
        strip.as_bytes_mut().fill(9);
        strip.refresh().unwrap();
        strip.reconfigure(new).unwrap();
        embassy_futures::block_on(strip.refresh_async()).unwrap();
        assert_eq!(bus.shown(grbw).pop().unwrap(), [&[9; 12][..], &[0; 8]].concat());
    }
}

#[test]
fn lanes_that_get_shorter_are_darkened() {
    for model in [Model::Ws2812bV5, Model::Sm16825] {
        let (board, lane) = (VirtualBoard::new(S3), FIVE.with_model(model));
        let lanes = Lanes::repeat(lane, 3);
        let frame = frame_buffer(lanes.frame_words(S3));
        let strip = board.lanes_strip(&[4, 5, 6], lanes, buffer(lanes.strip()), frame);
        let mut strip = strip.unwrap().double_buffered();
        strip.fill(Rgb::WHITE).and(strip.refresh()).unwrap();
        strip.reconfigure(lanes.strip().with_leds(7)).unwrap();
        strip.refresh().and(strip.flush()).unwrap();
        let lit = [4, 5, 6].map(|pin| {
            let leds = leds_for(lane).watch(&line_on(&board, pin)).pop().unwrap().leds;
            leds.chunks(lane.pixel_bytes()).filter(|pixel| pixel[0] != 0).count()
        });
        assert_eq!(lit, [5, 2, 0], "{model}");
    }
}
