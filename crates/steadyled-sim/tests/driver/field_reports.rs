//! Faults that people have reported against other RMT drivers, each cut down to its smallest case.

use embassy_futures::poll_once;
use steadyled::{
    Chip, ColorOrder, ConfigError, Hsv, Model, Pulse, Rgb, Rgbw, RmtConfig, StripConfig,
};
use steadyled_sim::{Stalls, VirtualBoard};
use steadyled_wave::{MILLISECOND, NANOSECOND, frames};

use crate::support::*;

const ONE_BLOCK: RmtConfig = RmtConfig::new().with_blocks(1);

/// micropython/micropython#8161
#[test]
fn a_held_refill_lights_no_led_past_the_end() {
    let (config, frame) = (StripConfig::new(4), pattern(1, 12));
    let mut resends = 0;
    for start in (0..500).step_by(5) {
        let board =
            VirtualBoard::new(Chip::Esp32).with_stalls(Stalls::at(&[(start * US, 100 * US)]));
        let mut strip = rmt_strip(&board, config, ONE_BLOCK);
        strip.send_raw(&frame).unwrap();
        let latches = leds_for(config.with_leds(8)).watch(&line(&board));
        assert!(latches.iter().all(|latch| wrong_led(latch, 3, [&frame]).is_none()));
        assert_eq!(latches.last().unwrap().leds, [&frame[..], &[0; 12]].concat());
        resends += strip.stats().resends;
    }
    assert!(resends > 0);
}

/// esp-rs/esp-hal#757, with bytes. `pulses_out` has it with symbols.
#[test]
fn raw_bytes_go_out_exactly_or_the_send_fails() {
    let bytes = pattern(2, 71);
    let outcomes = [5, 15, 50, 500].map(|stall_us| {
        let stalls = Stalls::periodic(stall_us * US, (stall_us + 100) * US).unwrap();
        let board = VirtualBoard::new(Chip::Esp32c3).with_stalls(stalls);
        let result = rmt_strip(&board, StripConfig::new(1), ONE_BLOCK).send_raw(&bytes);
        let sent = frames(&line(&board));
        assert!(sent.iter().all(|frame| bytes.starts_with(&frame.bytes)));
        assert_eq!(result.is_ok(), sent.last().unwrap().bits == 71 * 8);
        result.is_ok()
    });
    assert_eq!(outcomes, [true, true, false, false]);
}

/// esp-rs/esp-hal-community#32
#[test]
fn a_late_executor_leaves_the_frame_unbroken() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32c3), StripConfig::new(100));
    let (mut strip, frame) = (rmt_strip(&board, config, RmtConfig::new()), pattern(3, 300));
    strip.as_bytes_mut().copy_from_slice(&frame);
    let mut refresh = Box::pin(strip.refresh_async());
    while poll_once(refresh.as_mut()).is_pending() {
        board.sleep(MILLISECOND);
    }
    let latches = leds_for(config).with_latch_time(6 * US).watch(&line(&board));
    assert_eq!(latches.into_iter().map(|latch| latch.leds).collect::<Vec<_>>(), [frame]);
}

/// FastLED/FastLED#1774
#[test]
fn the_line_is_driven_low_between_frames_and_after_drop() {
    for &chip in Chip::ALL {
        let board = VirtualBoard::new(chip).with_pull_up(PIN);
        let mut strip = rmt_strip(&board, StripConfig::new(1), RmtConfig::new());
        strip.clear().unwrap();
        board.sleep(300 * MILLISECOND);
        strip.clear().unwrap();
        drop(strip);
        board.sleep(300 * MILLISECOND);
        let line = line(&board);
        let bits = &line.edges()[usize::from(line.starts_high())..];
        assert!(!line.ends_high() && bits.len() == 2 * 48);
        assert!(bits.chunks(2).all(|high| high[1] - high[0] < 400 * NANOSECOND));
    }
}

/// Makuna/NeoPixelBus#228
#[test]
fn a_full_reset_comes_before_the_first_bit() {
    for &chip in Chip::ALL {
        let board = VirtualBoard::new(chip).with_pull_up(PIN);
        board.sleep(MILLISECOND);
        rmt_strip(&board, StripConfig::new(1), RmtConfig::new()).send_raw(&[1, 2, 3]).unwrap();
        let line = line(&board);
        assert!(line.starts_high() && line.edges()[1] - line.edges()[0] >= 300 * US);
        assert_eq!(shown(&board, StripConfig::new(1)).last().unwrap(), &[1, 2, 3]);
    }
}

/// espressif/idf-extra-components#299
#[test]
fn frames_back_to_back_both_latch() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32s3), StripConfig::new(1));
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    strip.send_raw(&[1, 2, 3]).unwrap();
    strip.send_raw(&[4, 5, 6]).unwrap();
    let latches = leds_for(config).with_latch_time(280 * US).watch(&line(&board));
    assert_eq!(
        latches.iter().map(|latch| &latch.leds).collect::<Vec<_>>(),
        [&[1, 2, 3], &[4, 5, 6]]
    );
}

/// FastLED/FastLED#1128, espressif/esp-idf#11468
#[test]
fn every_length_and_block_count_gives_the_exact_bits_and_one_stop() {
    for &chip in Chip::ALL {
        for blocks in 1..=all_blocks(chip) {
            for order in [ColorOrder::GRB, ColorOrder::GRBW] {
                for leds in 1..=100 {
                    let (board, config) =
                        (VirtualBoard::new(chip), StripConfig::new(leds).with_order(order));
                    let mut strip = rmt_strip(&board, config, RmtConfig::new().with_blocks(blocks));
                    let frame = pattern(leds as u64, config.buffer_len());
                    strip.as_bytes_mut().copy_from_slice(&frame);
                    strip.refresh().unwrap();
                    board.sleep(MILLISECOND);
                    let latches = leds_for(config).with_latch_time(2 * US).watch(&line(&board));
                    assert_eq!(latches.len(), 1, "{chip}, {blocks} blocks, {leds} x {order}");
                    assert_eq!((latches[0].bits, &latches[0].leds), (8 * frame.len(), &frame));
                }
            }
        }
    }
}

/// FastLED/FastLED#1672, FastLED/FastLED#1299
#[test]
fn any_clock_gives_pulses_in_the_window_or_a_config_error() {
    let (mut met, mut refused) = (0, 0);
    for (&chip, mhz) in Chip::ALL.iter().flat_map(|chip| [32, 40, 80].map(|mhz| (chip, mhz))) {
        for &model in Model::ALL {
            for divider in [None, Some(1), Some(3), Some(8), Some(20), Some(256)] {
                let config = StripConfig::new(1).with_model(model);
                let board = board_for(chip, config).with_rmt_clock_hz(mhz * 1_000_000);
                let rmt = divider.map_or(RmtConfig::new(), |d| RmtConfig::new().with_divider(d));
                let mut strip = match board.rmt_strip(PIN, config, rmt, buffer(config)) {
                    Ok(strip) => strip,
                    Err(error) => {
                        assert!(matches!(error, ConfigError::PulseOutOfWindow { .. }), "{error}");
                        assert!(mhz < 80 || divider > Some(3), "{chip} {model}: {error}");
                        refused += 1;
                        continue;
                    }
                };
                strip.send_raw(&[0b0100_0000]).unwrap();
                let (line, window) = (line(&board), model.window());
                let ns: Vec<_> =
                    line.edges().windows(2).map(|e| ((e[1] - e[0]) / NANOSECOND) as u32).collect();
                for (pulse, &ns) in Pulse::ALL.into_iter().zip(&ns) {
                    assert!(window.limits(pulse).contains(ns), "{chip} {model} {pulse}: {ns} ns");
                }
                assert!((ns[0] + ns[1]).min(ns[2] + ns[3]) + 1 >= window.min_period_ns());
                met += 1;
            }
        }
    }
    assert!(met > 300 && refused > 100, "{met} met, {refused} refused");
}

/// esp-rs/esp-hal#4174
#[test]
fn a_future_dropped_or_forgotten_at_any_poll_spoils_no_frame() {
    let config = StripConfig::new(30);
    let sent = [pattern(4, 90), pattern(5, 90)];
    for (polls, forget) in (0..90).flat_map(|polls| [(polls, false), (polls, true)]) {
        let board = VirtualBoard::new(Chip::Esp32c3);
        let mut strip = rmt_strip(&board, config, RmtConfig::new());
        strip.as_bytes_mut().copy_from_slice(&sent[0]);
        let mut refresh = Box::pin(strip.refresh_async());
        for _ in 0..polls {
            if poll_once(refresh.as_mut()).is_ready() {
                break;
            }
            board.sleep(19 * US);
        }
        if forget {
            std::mem::forget(refresh)
        } else {
            drop(refresh)
        }
        // A handler that still read the buffer would send these, and be caught below.
        strip.as_bytes_mut().fill(0xee);
        board.sleep(100 * US);
        strip.as_bytes_mut().copy_from_slice(&sent[1]);
        board.block_on(strip.refresh_async()).unwrap();

        let latches = leds_for(config).with_latch_time(280 * US).watch(&line(&board));
        assert!(latches.iter().all(|latch| wrong_led(latch, 3, &sent).is_none()), "{polls} polls");
        assert_eq!((latches.last().unwrap().bits, &latches.last().unwrap().leds), (720, &sent[1]));
    }
}

/// espressif/esp-idf#17995
#[test]
fn the_wire_follows_an_order_set_at_run_time() {
    let (board, mut pixels) = (VirtualBoard::new(Chip::Esp32c6), [0; 4]);
    let mut strip =
        board.rmt_strip(PIN, StripConfig::new(1), RmtConfig::new(), &mut pixels).unwrap();
    assert_eq!(ColorOrder::ALL.iter().collect::<std::collections::HashSet<_>>().len(), 30);
    for order in ColorOrder::ALL {
        let name = order.to_string();
        let expected: Vec<u8> = name.chars().map(|c| "RGBW".find(c).unwrap() as u8 + 1).collect();
        let config = StripConfig::new(1).with_order(name.parse().unwrap());
        let color = Rgbw::new(1, 2, 3, if name.len() == 4 { 4 } else { 0 });

        strip.reconfigure(config).unwrap();
        strip.set_pixel(0, color).unwrap();
        strip.refresh().unwrap();
        assert_eq!(frames(&line(&board)).last().unwrap().bytes, expected);

        let restarted = VirtualBoard::new(Chip::Esp32c6);
        let mut strip = rmt_strip(&restarted, config, RmtConfig::new());
        strip.fill(color).unwrap();
        strip.refresh().unwrap();
        assert_eq!(shown(&restarted, config), [expected]);
    }
}

/// espressif/idf-extra-components#473
#[test]
fn two_strips_of_four_blocks_on_a_c3_name_the_conflict() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32c3), StripConfig::new(1));
    let four = RmtConfig::new().with_blocks(4);
    let _first = rmt_strip(&board, config, four);
    let message = board.rmt_strip(5, config, four, &mut [0; 3]).unwrap_err().to_string();
    assert!(
        message.contains("channel 1 needs memory block 1, which is taken by channel 0"),
        "{message}"
    );
}

/// led_strip 3.0.3
#[test]
fn hue_360_is_red() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32), StripConfig::new(2));
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    strip.set_pixel(0, Hsv::new(360, 255, 255)).unwrap();
    strip.set_pixel(1, Rgb::RED).unwrap();
    strip.refresh().unwrap();
    assert_eq!(shown(&board, config), [[0, 255, 0, 0, 255, 0]]);
}
