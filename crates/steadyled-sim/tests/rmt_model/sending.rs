//! Words, end markers, the window, and what the quirks change.

use std::collections::HashSet;

use steadyled::Chip;
use steadyled_sim::rmt::{PointerShows, Quirks, ThresholdAt};

use crate::{pac::*, rig::*};

#[test]
fn the_low_half_goes_first_and_a_zero_ends_the_transfer_in_either_half() {
    for (last, end) in [(word((true, 0), (true, 9)), 12), (word((true, 5), (true, 0)), 17)] {
        for mut rig in Rig::each(Config::BASIC) {
            rig.fill(0, [0x0008_8004, last, numbered(0)]);
            rig.start();
            rig.run_to(end * TICK - 1);
            assert_eq!(rig.take_flags(), Flags::NONE);
            assert!(rig.status().busy);
            rig.run_to(end * TICK);
            assert_eq!(rig.take_flags(), Flags::END);
            assert!(!rig.status().busy);
            rig.run_to(9 * WORD);
            let all = [(0, true), (4 * TICK, false), (12 * TICK, true), (17 * TICK, false)];
            assert_eq!(rig.edges(), all[..if end == 12 { 2 } else { 4 }]);
            rig.assert_clean();
        }
    }
}

#[test]
fn the_idle_level_is_the_register_s_or_else_the_end_marker_s() {
    for idle in [None, Some(false), Some(true)] {
        for marker in [false, true] {
            for mut rig in Rig::each(Config { idle, ..Config::BASIC }) {
                rig.fill(0, [word((!marker, 10), (marker, 0))]);
                rig.start();
                rig.run_to(WORD);
                assert_eq!(rig.model.level(rig.channel), idle.unwrap_or(marker));
            }
        }
    }
}

#[test]
fn a_late_refill_replays_old_words_and_raises_no_error() {
    for quirks in Quirks::all() {
        for &chip in Chip::ALL {
            let mut rig = Rig::new(chip, quirks, 1, Config::BASIC);
            let words = rig.block_words();
            rig.fill_numbered(1);
            rig.start();
            rig.run_to((words as u64 + 5) * WORD);
            rig.fill(0, (100..110).map(numbered).chain([0]));
            rig.run_to(200 * WORD);
            let sent = rig.numbers_sent();
            assert!(sent[..words + 6].iter().copied().eq((0..words).chain(0..6)));
            assert_eq!(sent[words + 8..], [108, 109]);
            assert!(!rig.take_flags().error);
            rig.assert_clean();
        }
    }
}

#[test]
fn a_fetched_word_is_not_read_again_even_if_it_is_an_end_marker() {
    for depth in 0..=2 {
        for marker_at in 1..=3 {
            let quirks = Quirks::default().with_prefetch(depth);
            let mut rig = Rig::new(Chip::Esp32c3, quirks, 0, Config::BASIC);
            rig.fill(0, (0..5).map(numbered).chain([0]));
            rig.fill(marker_at, [0]);
            rig.start();
            rig.run_to(WORD - 1);
            rig.fill(marker_at, [numbered(marker_at)]);
            rig.run_to(9 * WORD);
            let sent = if marker_at <= depth.into() { marker_at } else { 5 };
            assert_eq!(rig.numbers_sent(), Vec::from_iter(0..sent), "{depth} {marker_at}");
        }
    }
}

#[test]
fn without_wrap_the_window_s_end_is_an_error() {
    for mut rig in Rig::each(Config { wrap: false, ..Config::BASIC }) {
        rig.fill_numbered(1);
        rig.start();
        rig.run_to(200 * WORD);
        assert_eq!(rig.numbers_sent(), Vec::from_iter(0..rig.block_words()));
        assert_eq!(rig.take_flags(), Flags { error: true, ..Flags::NONE });
        assert!(rig.status().mem_empty && !rig.status().busy);
    }
}

#[test]
fn channel_0_can_borrow_every_block() {
    for &chip in Chip::ALL {
        let blocks = size(chip).blocks;
        let mut rig = Rig::new(chip, Quirks::default(), 0, Config { blocks, ..Config::BASIC });
        let words = rig.block_words() * usize::from(blocks);
        rig.fill_numbered(blocks.into());
        rig.start();
        rig.run_to((words as u64 - 1) * WORD);
        assert_eq!(rig.status().pointer, words - 1);
        rig.run_to((words as u64 + 2) * WORD);
        assert_eq!(rig.numbers_sent(), Vec::from_iter((0..words).chain(0..2)));
        rig.assert_clean();
    }
}

#[test]
fn the_read_pointer_counts_from_the_start_of_the_ram() {
    for mut rig in Rig::each(Config::BASIC) {
        rig.fill_numbered(1);
        rig.start();
        rig.run_to((rig.block_words() as u64 + 7) * WORD);
        assert_eq!(rig.status().pointer, rig.window_start() + 7);
    }
}

#[test]
fn the_fetch_pointer_runs_past_an_end_marker_and_stays_or_rewinds() {
    for (shows, depth, rewind, sending, stopped) in [
        (PointerShows::Send, 2, false, 3, 5),
        (PointerShows::Fetch, 0, false, 4, 6),
        (PointerShows::Fetch, 2, false, 6, 8),
        (PointerShows::Fetch, 2, true, 6, 0),
    ] {
        let quirks = Quirks::default().with_pointer_shows(shows).with_prefetch(depth);
        let mut rig = Rig::new(Chip::Esp32s3, quirks.with_rewind_on_stop(rewind), 0, Config::BASIC);
        rig.fill(0, (0..5).map(numbered).chain([0]));
        rig.start();
        rig.run_to(3 * WORD);
        assert_eq!(rig.status().pointer, sending);
        rig.run_to(9 * WORD);
        assert_eq!(rig.status().pointer, stopped);
    }
}

#[test]
fn the_threshold_repeats_and_starts_afresh_with_each_transfer() {
    for (at, first) in [(ThresholdAt::End, 20), (ThresholdAt::Start, 19), (ThresholdAt::Fetch, 17)]
    {
        for &chip in Chip::ALL {
            let quirks = Quirks::default().with_prefetch(2).with_threshold_at(at);
            let mut rig = Rig::new(chip, quirks, 1, Config { threshold: 20, ..Config::BASIC });
            for begin in [0, 200 * WORD] {
                rig.run_to(begin);
                rig.take_flags();
                rig.fill_numbered(1);
                rig.start();
                for words in (first..100).step_by(20) {
                    rig.run_to(begin + words * WORD - 1);
                    assert_eq!(rig.take_flags(), Flags::NONE);
                    rig.run_to(begin + words * WORD);
                    assert_eq!(rig.take_flags(), Flags { threshold: true, ..Flags::NONE });
                }
                rig.fill(0, [0]);
            }
        }
    }
}

#[test]
fn a_stop_may_raise_a_stray_threshold_event() {
    let mut rig =
        Rig::new(Chip::Esp32s3, Quirks::default().with_stray_threshold(true), 0, Config::BASIC);
    rig.fill(0, [numbered(0), 0]);
    rig.start();
    rig.run_to(WORD);
    assert_eq!(rig.take_flags(), Flags { threshold: true, ..Flags::END });
}

#[test]
fn tx_stop_cuts_a_pulse_short_once_it_is_latched() {
    for chip in LATER_CHIPS {
        let mut rig = Rig::new(chip, Quirks::default(), 1, Config::BASIC);
        rig.fill_numbered(1);
        rig.start();
        with_later_block!(chip, b => set!(rig, b, b.ch_tx_conf0(1), tx_stop().set_bit()));
        rig.run_to(3 * TICK);
        rig.update();
        rig.run_to(9 * WORD);
        assert_eq!(rig.edges(), [(0, true), (3 * TICK, false)]);
        assert_eq!(rig.take_flags(), Flags::NONE);
        assert!(
            !with_later_block!(chip, b => load!(rig, b, b.ch_tx_conf0(1)).read().tx_stop().bit())
        );
        rig.assert_clean();
    }
}

#[test]
fn the_esp32s2_s_tx_stop_acts_at_once() {
    let mut rig = Rig::new(Chip::Esp32s2, Quirks::default(), 1, Config::BASIC);
    rig.fill_numbered(1);
    rig.start();
    rig.run_to(3 * TICK);
    with_block!(esp32s2, b => set!(rig, b, b.chconf1(1), tx_stop().set_bit()));
    rig.run_to(9 * WORD);
    assert_eq!(rig.edges(), [(0, true), (3 * TICK, false)]);
    assert_eq!(rig.take_flags(), Flags::NONE);
    rig.assert_clean();
}

#[test]
fn all_quirks_are_distinct() {
    for &chip in Chip::ALL {
        let distinct: HashSet<_> = Quirks::all_for(chip).map(|each| format!("{each:?}")).collect();
        let count = if chip == Chip::Esp32s2 { 4 * 72 } else { 72 };
        assert_eq!((Quirks::all_for(chip).count(), distinct.len()), (count, count));
    }
}

#[test]
fn no_flag_is_raised_before_next_event() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut raised = 0;
    for quirks in Quirks::all().cycle().take(720) {
        let (wrap, continuous) = (rng.bool(), rng.u8(..4) == 0);
        let config = Config { threshold: rng.u16(1..40), wrap, continuous, ..Config::BASIC };
        let mut rig = Rig::new(Chip::ALL[rng.usize(..Chip::ALL.len())], quirks, 1, config);
        let mut entry = || (rng.bool(), if rng.u8(..100) == 0 { 0 } else { rng.u32(6..30) });
        rig.fill(0, Vec::from_iter((0..rig.block_words()).map(|_| word(entry(), entry()))));
        rig.start();
        for _ in 0..30 {
            raised += usize::from(rig.take_flags() != Flags::NONE);
            let Some(next) = rig.model.next_event() else {
                assert!(!rig.status().busy);
                break;
            };
            assert!(next > rig.now);
            let mut early = Rig { model: rig.model.clone(), ..rig };
            early.run_to(next - 1);
            assert_eq!(early.take_flags(), Flags::NONE, "{quirks:?} {config:?}");
            rig.run_to(if rng.bool() { next } else { rng.u64(rig.now..next) });
        }
    }
    assert!(raised > 720, "only {raised} events were tried");
}
