//! Lanes: their timing, their rate and their limits.

use steadyled::{Chip, ConfigError, Lanes, Model, StripConfig};
use steadyled_sim::VirtualBoard;
use steadyled_wave::{Options, SECOND, analyze, frames};

use crate::support::*;

#[test]
fn every_model_gets_its_bits_inside_its_window_and_all_lanes_are_in_step() {
    for (chip, most) in chips_with_lanes() {
        for (&model, count) in Model::ALL.iter().flat_map(|it| [(it, most / 2), (it, most)]) {
            let lane = StripConfig::new(8).with_model(model);
            let pulled_up = (0..count as u8).filter(|_| lane.idles_high());
            let board = pulled_up.fold(VirtualBoard::new(chip), VirtualBoard::with_pull_up);
            let mut strip = lanes_strip(&board, Lanes::repeat(lane, count)).double_buffered();
            for seed in 0..2 {
                strip.as_bytes_mut().copy_from_slice(&pixels_for(seed, lane.with_leds(8 * count)));
                strip.refresh().unwrap();
            }
            drop(strip);
            let lines = board.recording().pins;
            for line in &lines {
                let analysis = analyze(line, &Options::default().with_model(model));
                assert_eq!(
                    (analysis.findings, analysis.frames.len()),
                    (vec![], 2),
                    "{chip} {model}"
                );
                assert!(line.edges().iter().step_by(2).eq(lines[0].edges().iter().step_by(2)));
            }
        }
    }
}

#[test]
fn sixteen_lanes_of_1024_reach_30_frames_a_second_on_an_s3() {
    let board = VirtualBoard::new(Chip::Esp32s3);
    let lanes = Lanes::repeat(StripConfig::new(1024), 16);
    let mut strip = lanes_strip(&board, lanes).double_buffered();
    (0..3).for_each(|_| strip.refresh().unwrap());
    strip.flush().unwrap();
    let sent = frames(&line_on(&board, 15));
    assert!(sent.iter().map(|frame| frame.bits).eq([24 * 1024; 3]));
    assert!(sent[2].start - sent[1].start <= SECOND / 30);
}

/// The models have the manuals' length fields, so a limit that is too generous cuts the frame.
#[test]
fn the_longest_lanes_that_set_up_takes_go_out_whole() {
    // On the others only the RAM limits a transfer.
    for (chip, count) in
        chips_with_lanes().filter(|it| !matches!(it.0, Chip::Esp32 | Chip::Esp32s3))
    {
        let (board, lanes) =
            (VirtualBoard::new(chip), |leds| Lanes::repeat(StripConfig::new(leds), count));
        let refused = board.lanes_strip(&[], lanes(5000), &mut [], &mut []).unwrap_err();
        let ConfigError::LaneTooLong { most_leds, .. } = refused else { panic!("{refused}") };
        let (mut strip, sent) =
            (lanes_strip(&board, lanes(most_leds)), pattern(1, 3 * most_leds * count));
        strip.send_raw(&sent).unwrap();
        for (pin, sent) in (0..).zip(sent.chunks(3 * most_leds)) {
            let latches = leds_for(StripConfig::new(most_leds)).watch(&line_on(&board, pin));
            assert!(latches.iter().map(|latch| &latch.leds).eq([sent]), "{chip}");
        }
    }
}

#[test]
fn a_refused_set_up_names_the_cause_and_leaves_the_pins_alone() {
    let lanes = Lanes::repeat(StripConfig::new(5), 2);
    for &chip in Chip::ALL {
        let board = VirtualBoard::new(chip);
        let why = |pins, words| {
            board.lanes_strip(pins, lanes, buffer(lanes.strip()), frame_buffer(words)).unwrap_err()
        };
        if chips_with_lanes().any(|(with, _)| with == chip) {
            let words = lanes.frame_words(chip);
            assert!(matches!(why(&[1], words), ConfigError::LanePins { lanes: 2, pins: 1, .. }));
            assert!(matches!(why(&[1, 2], words - 1), ConfigError::FrameBufferTooSmall { .. }));
        } else {
            assert!(matches!(why(&[1, 2], 0), ConfigError::NoLanes { .. }));
        }
        assert!(board.recording().pins.is_empty());
    }
}
