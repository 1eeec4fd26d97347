//! Several strips on one RMT.

use steadyled::{
    Chip, ColorOrder, Model, RmtConfig, StripConfig, refresh_together, refresh_together_async,
};
use steadyled_sim::{Stalls, VirtualBoard};
use steadyled_wave::{MILLISECOND, frames};

use crate::support::*;

const MOST_STRIPS: [(Chip, u8); Chip::ALL.len()] = [
    (Chip::Esp32, 8),
    (Chip::Esp32s2, 4),
    (Chip::Esp32s3, 4),
    (Chip::Esp32c3, 2),
    (Chip::Esp32c5, 2),
    (Chip::Esp32c6, 2),
    (Chip::Esp32h2, 2),
    (Chip::Esp32p4, 4),
];

/// Strips on pins 0 and up.
fn strips_on<'a>(board: &'a VirtualBoard, configs: &[StripConfig]) -> Vec<RmtStrip<'a>> {
    let rmt = RmtConfig::new().with_strips(configs.len() as u8);
    let strip = |(pin, &config)| board.rmt_strip(pin, config, rmt, buffer(config)).unwrap();
    (0..).zip(configs).map(strip).collect()
}

#[test]
fn memory_is_shared_as_evenly_as_upward_borrowing_allows() {
    for (chip, blocks) in [
        (Chip::Esp32c3, &[1, 3][..]),
        (Chip::Esp32s3, &[3, 5]),
        (Chip::Esp32s3, &[2, 1, 5]),
        (Chip::Esp32s3, &[1, 1, 1, 5]),
        (Chip::Esp32p4, &[2, 1, 5]),
        (Chip::Esp32s2, &[2, 2]),
        (Chip::Esp32, &[4, 4]),
        (Chip::Esp32, &[2, 3, 3]),
        (Chip::Esp32, &[1; 8]),
    ] {
        let (board, one) = (VirtualBoard::new(chip), StripConfig::new(1));
        let mut strips = strips_on(&board, &vec![one; blocks.len()]);
        assert_eq!(strips.iter().map(|strip| strip.output().blocks()).collect::<Vec<_>>(), blocks);

        let rmt = RmtConfig::new().with_strips(blocks.len() as u8);
        assert!(board.rmt_strip(9, one, rmt, buffer(one)).is_err());
        strips.remove(0);
        assert_eq!(board.rmt_strip(9, one, rmt, buffer(one)).unwrap().output().blocks(), blocks[0]);
        let error = board.rmt_strip(9, one, rmt.with_strips(9), buffer(one)).unwrap_err();
        assert!(error.to_string().ends_with("strips, not 9"), "{error}");
    }
}

#[test]
fn every_channel_at_once_keeps_the_promise_under_stalls() {
    let models =
        [Model::Ws2812bV5, Model::Ws2812b, Model::Sk6812Rgbw, Model::Ws2811Slow, Model::Ws2815];
    let (mut resends, mut whole) = (0, 0);
    for seed in 0..800 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (chip, count) = MOST_STRIPS[seed as usize % MOST_STRIPS.len()];
        let longest = [0, 30 * US, 300 * US, 50 * MILLISECOND][rng.usize(..4)];
        let board = VirtualBoard::new(chip)
            .with_quirks(random_quirks(rng, chip))
            .with_stalls(Stalls::random(seed, longest, 500 * US));
        let config = |_| StripConfig::new(rng.usize(1..60)).with_model(models[rng.usize(..5)]);
        let configs: Vec<_> = (0..count).map(config).collect();
        let mut strips = strips_on(&board, &configs);

        let mut sent = vec![Vec::new(); strips.len()];
        for round in 0..3 {
            for (strip, sent) in strips.iter_mut().zip(&mut sent) {
                sent.push(pattern(rng.u64(..), strip.as_bytes().len()));
                strip.as_bytes_mut().copy_from_slice(&sent[round]);
            }
            let all = &mut strips.iter_mut().collect::<Vec<_>>()[..];
            let result = match round {
                1 => board.block_on(refresh_together_async(all)),
                _ => refresh_together(all),
            };
            assert!(result.is_ok() || longest > 0, "seed {seed}: {result:?}");
            for (pin, (config, sent)) in (0..).zip(configs.iter().zip(&sent)) {
                let latches =
                    leds_for(config.with_leds(config.leds() + 2)).watch(&line_on(&board, pin));
                let wrong =
                    latches.iter().find_map(|latch| wrong_led(latch, config.pixel_bytes(), sent));
                assert_eq!(wrong, None, "seed {seed}, pin {pin}");
                assert!(result.is_err() || latches.last().unwrap().leds.starts_with(&sent[round]));
            }
            whole += u32::from(result.is_ok());
        }
        resends += strips.iter().map(|strip| strip.stats().resends).sum::<u32>();
        assert!(!board.flash_gate().is_sending());
    }
    assert!(resends > 400 && whole > 1200, "{resends} resends, {whole} whole");
}

#[test]
fn strips_start_together_and_can_go_alone_afterwards() {
    for (chip, count) in MOST_STRIPS {
        let board = VirtualBoard::new(chip);
        // One pixel size, and so one lead, on rings of unequal size.
        let config = StripConfig::new(10).with_order(ColorOrder::RGB);
        let mut strips = strips_on(&board, &vec![config; count.into()]);
        strips[0].refresh().unwrap();
        refresh_together(&mut strips.iter_mut().collect::<Vec<_>>()).unwrap();

        let starts = (0..count).map(|pin| frames(&line_on(&board, pin)).last().unwrap().start);
        let spread = starts.clone().max().unwrap() - starts.min().unwrap();
        assert!(spread <= if chip == Chip::Esp32 { US } else { 0 }, "{chip}: {spread} ps");
        strips[1].refresh().unwrap();
        assert_eq!(strips[1].stats().frames, 2);
    }
}
