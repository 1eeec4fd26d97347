//! What both DMA outputs promise: exact frames, whatever the CPU and the futures do.

use std::{mem, pin::pin};

use embassy_futures::{join::join, poll_once};
use steadyled::{Chip, ColorOrder, Error, Model, Rgbw, RmtConfig, StripConfig};
use steadyled_sim::{Stalls, VirtualBoard};
use steadyled_wave::{MILLISECOND, Options, analyze, frames};

use crate::support::*;

/// Runs `$body` with a strip on each chip's SPI, and again with one on the RMT with DMA.
macro_rules! on_both {
    ($new_board:expr, $config:expr, |$board:ident, $strip:ident| $body:block) => {{
        let config: StripConfig = $config;
        for &chip in Chip::ALL {
            println!("SPI of the {chip}");
            let $board = $new_board(chip);
            let mut $strip = spi_strip(&$board, config);
            $body
        }
        let ($board, frame) = ($new_board(Chip::Esp32s3), frame_buffer(config.rmt_dma_words()));
        let strip = $board.rmt_dma_strip(PIN, config, RmtConfig::new(), buffer(config), frame);
        let mut $strip = strip.unwrap();
        $body
    }};
}

fn pulled_up(chip: Chip) -> VirtualBoard {
    VirtualBoard::new(chip).with_pull_up(PIN)
}

#[test]
fn every_model_gets_its_bits_inside_its_window() {
    for (&model, inverted) in Model::ALL.iter().flat_map(|model| [(model, false), (model, true)]) {
        let config = StripConfig::new(90).with_model(model).with_inverted(inverted);
        let most = if model == Model::Tm1829 { 254 } else { 255 };
        // Every value of a byte, so every row of a table.
        let frame: Vec<u8> = (0..=most).cycle().take(90 * config.pixel_bytes()).collect();
        let new_board = |chip| board_for(chip, config);
        on_both!(new_board, config, |board, strip| {
            strip.as_bytes_mut().copy_from_slice(&frame);
            strip.refresh().unwrap();
            board.block_on(strip.refresh_async()).unwrap();
            assert_eq!(shown(&board, config), [frame.clone(), frame.clone()], "{model}");
            let options = Options::default().with_model(model).with_inverted(config.idles_high());
            let analysis = analyze(&line(&board), &options);
            assert_eq!(analysis.findings, [], "{model}");
            drop(strip);
            assert_eq!(line(&board).ends_high(), config.idles_high());
        });
    }
}

#[test]
fn every_order_reaches_the_wire_after_reconfiguration() {
    let config = StripConfig::new(1).with_order(ColorOrder::RGBW);
    on_both!(VirtualBoard::new, config, |board, strip| {
        for &order in ColorOrder::ALL {
            strip.reconfigure(config.with_order(order)).unwrap();
            strip.fill(Rgbw::new(1, 2, 3, if order.has_white() { 4 } else { 0 })).unwrap();
            strip.refresh().unwrap();
        }
        let letters = |bytes: &[u8]| -> String {
            bytes.iter().map(|&byte| ['R', 'G', 'B', 'W'][usize::from(byte) - 1]).collect()
        };
        let sent: Vec<_> = frames(&line(&board)).iter().map(|sent| letters(&sent.bytes)).collect();
        assert_eq!(sent, ColorOrder::ALL.iter().map(ColorOrder::to_string).collect::<Vec<_>>());
        assert_eq!(strip.stats().frames, 30);
    });
}

#[test]
fn every_length_goes_out_exactly_and_leaves_nothing_of_a_longer_frame() {
    for model in [Model::Ws2812b, Model::Ws2812bV5] {
        // 127 and 128 bytes lie on either side of the RMT's second descriptor.
        let sent: Vec<_> = (1..=40).chain(126..=129).rev().map(|len| pattern(7, len)).collect();
        on_both!(VirtualBoard::new, StripConfig::new(43).with_model(model), |board, strip| {
            sent.iter().for_each(|bytes| strip.send_raw(bytes).unwrap());
            strip.send_raw(&[]).unwrap();
            let seen = frames(&line(&board));
            assert!(seen.iter().map(|frame| &frame.bytes).eq(&sent));
            assert!(seen.iter().all(|frame| frame.bits == 8 * frame.bytes.len()));
        });
    }
}

#[test]
fn raw_bytes_beyond_the_buffer_are_refused_whole() {
    on_both!(VirtualBoard::new, StripConfig::new(2), |board, strip| {
        let error = strip.send_raw(&[1; 7]).unwrap_err();
        assert!(matches!(error, Error::FrameTooLong { bytes: 7, most: 6, .. }), "{error}");
        assert_eq!(board.block_on(strip.send_raw_async(&[1; 7])), Err(error));
        assert!(line(&board).edges().is_empty() && !board.flash_gate().is_sending());
    });
}

#[test]
fn no_stall_cuts_or_repeats_a_frame() {
    let config = StripConfig::new(100);
    let sent: Vec<_> = (0..4).map(|seed| pattern(seed, 300)).collect();
    for (seed, longest) in (0..).zip([3, 20, 200, 2_000, 30_000]) {
        let new_board =
            |chip| VirtualBoard::new(chip).with_stalls(Stalls::random(seed, longest * US, 5 * US));
        on_both!(new_board, config, |board, strip| {
            for pair in sent.chunks(2) {
                strip.send_raw(&pair[0]).unwrap();
                strip.as_bytes_mut().copy_from_slice(&pair[1]);
                board.block_on(strip.refresh_async()).unwrap();
            }
            let latches = leds_for(config).with_latch_time(6 * US).watch(&line(&board));
            assert!(latches.iter().map(|latch| &latch.leds).eq(&sent), "{longest} us");
            assert_eq!((strip.stats().frames, strip.stats().resends), (4, 0));
        });
    }
}

#[test]
fn a_full_reset_comes_before_the_first_frame_and_ends_each() {
    on_both!(pulled_up, StripConfig::new(1), |board, strip| {
        strip.clear().unwrap();
        strip.clear().unwrap();
        let line = line(&board);
        let edges = line.edges();
        let bits = &edges[edges.len() - 96..];
        let driven_low = if edges.len() > 96 { edges[0] } else { 0 };
        for rest in [bits[0] - driven_low, bits[48] - bits[47], board.now() - bits[95]] {
            assert!((300 * US..340 * US).contains(&rest), "{rest} ps");
        }
    });
}

#[test]
fn dropping_or_forgetting_never_cuts_a_frame() {
    let config = StripConfig::new(30);
    let sent: Vec<_> = (0..3).map(|seed| pattern(seed, 90)).collect();
    for after in [0, 17, 500, 1_000, 1_600] {
        on_both!(VirtualBoard::new, config, |board, strip| {
            strip.as_bytes_mut().copy_from_slice(&sent[0]);
            assert!(poll_once(strip.refresh_async()).is_pending());
            board.sleep(after * US);
            strip.as_bytes_mut().copy_from_slice(&sent[1]);
            strip.refresh().unwrap();

            strip.as_bytes_mut().copy_from_slice(&sent[2]);
            let mut refresh = Box::pin(strip.refresh_async());
            assert!(poll_once(refresh.as_mut()).is_pending());
            mem::forget(refresh);
            board.sleep(after * US);
            strip.release().fill(0xff);
            assert_eq!(shown(&board, config), sent);
            assert!(!line(&board).ends_high() && !board.flash_gate().is_sending());
        });
    }
}

#[test]
fn reconfiguring_waits_for_the_frame_on_the_wire() {
    let config = StripConfig::new(30);
    on_both!(VirtualBoard::new, config, |board, strip| {
        strip.as_bytes_mut().fill(0x5a);
        assert!(poll_once(strip.refresh_async()).is_pending());
        strip.reconfigure(config.with_model(Model::Ws2811Slow)).unwrap();
        assert_eq!(shown(&board, config), [[0x5a; 90], [0; 90]]);
    });
}

#[test]
fn double_buffering_hides_the_time_spent_drawing() {
    let config = StripConfig::new(100);
    let sent: Vec<_> = (0..5).map(|seed| pattern(seed, 300)).collect();
    on_both!(VirtualBoard::new, config, |board, strip| {
        strip.clear().unwrap();
        let (mut strip, start) = (strip.double_buffered(), board.now());
        for frame in &sent {
            strip.as_bytes_mut().copy_from_slice(frame);
            board.block_on(strip.refresh_async()).unwrap();
            strip.as_bytes_mut().fill(0xff);
            board.sleep(2 * MILLISECOND);
        }
        strip.flush().unwrap();
        assert_eq!(shown(&board, config)[1..], sent);
        // 2,400 bits and a reset take 3.3 ms.
        assert!(board.now() - start < 5 * 3_330 * US);
    });
}

#[test]
fn a_frame_that_nobody_polls_still_leaves_the_gate() {
    on_both!(VirtualBoard::new, StripConfig::new(100), |board, strip| {
        let mut refresh = pin!(strip.refresh_async());
        assert!(poll_once(refresh.as_mut()).is_pending() && board.flash_gate().is_sending());
        let accessed_at = board.block_on(board.flash_gate().run(|| board.now()));
        let end = frames(&line(&board))[0].end;
        assert!((end + 300 * US..end + 320 * US).contains(&accessed_at));
    });
}

#[test]
fn frames_and_flash_access_take_turns() {
    on_both!(VirtualBoard::new, StripConfig::new(20), |board, strip| {
        let animate = async {
            for _ in 0..10 {
                strip.refresh_async().await.unwrap();
            }
        };
        let flash = async {
            let mut frames_before = Vec::new();
            for _ in 0..10 {
                let count = || frames(&line(&board)).len();
                frames_before.push(board.flash_gate().run(count).await);
            }
            frames_before
        };
        assert_eq!(board.block_on(join(animate, flash)).1, (1..=10).collect::<Vec<_>>());
    });
}
