//! The carrier, continuous mode and simultaneous start.

use steadyled::Chip;
use steadyled_sim::rmt::Quirks;

use crate::{pac::*, rig::*};

const LOOPING: Config = Config { continuous: true, wrap: false, ..Config::BASIC };

fn all_but_esp32() -> impl Iterator<Item = Chip> {
    LATER_CHIPS.into_iter().chain([Chip::Esp32s2])
}

#[test]
fn the_carrier_chops_the_high_level() {
    for &chip in Chip::ALL {
        // 8 cycles high and 16 low. All but the ESP32 add one to each field.
        let carrier = Some(if chip == Chip::Esp32 { (8, 16) } else { (7, 15) });
        let mut rig = Rig::new(chip, Quirks::default(), 0, Config { carrier, ..Config::BASIC });
        rig.fill(0, [word((true, 9), (false, 9)), 0]);
        rig.start();
        rig.run_to(3 * TICK);
        assert_eq!(rig.edges(), [(0, true), (TICK, false), (3 * TICK, true)]);
        rig.run_to(WORD);
        assert_eq!(rig.edges(), [(4 * TICK, false), (6 * TICK, true), (7 * TICK, false)]);
    }
}

#[test]
fn a_driver_that_leaves_the_carrier_alone_gets_one() {
    for chip in LATER_CHIPS {
        let mut rig = Rig::bare(chip, Quirks::default());
        rig.mask_fifo(true);
        rig.undivide_group_clock();
        // At the reset divider of 2, this is ten periods of 65 + 65 cycles.
        rig.fill(0, [word((true, 650), (false, 0))]);
        rig.start();
        rig.run_to(WORD);
        assert_eq!(rig.edges().len(), 20);
    }
}

#[test]
fn the_carrier_reaches_the_idle_level_only_without_carrier_eff_en() {
    for chip in all_but_esp32() {
        let config = Config { carrier: Some((7, 7)), idle: Some(true), ..Config::BASIC };
        let mut rig = Rig::new(chip, Quirks::default(), 0, config);
        rig.run_to(10 * TICK);
        assert_eq!(rig.edges(), [(0, true)]);
        match chip {
            Chip::Esp32s2 => {
                with_block!(esp32s2, b => set!(rig, b, b.chconf0(0), carrier_eff_en().clear_bit()))
            }
            _ => {
                with_later_block!(chip, b => {
                    set!(rig, b, b.ch_tx_conf0(0), carrier_eff_en().clear_bit())
                })
            }
        }
        rig.update();
        rig.run_to(12 * TICK);
        assert_eq!(rig.edges(), [(11 * TICK, false), (12 * TICK, true)]);
    }
}

#[test]
fn continuous_mode_repeats_until_it_is_switched_off() {
    for mut rig in Rig::each(LOOPING) {
        rig.fill(0, [numbered(0), numbered(1), 0]);
        rig.start();
        rig.run_to(2 * WORD + 5 * TICK);
        let gap = if rig.chip == Chip::Esp32 { TICK } else { 0 };
        assert_eq!(rig.edges().last(), Some(&(2 * WORD + gap, true)));
        assert_eq!(rig.take_flags(), Flags::NONE);
        let n = rig.channel;
        match rig.chip {
            Chip::Esp32 | Chip::Esp32s2 => {
                with_two_way_block!(rig.chip, b => {
                    set!(rig, b, b.chconf1(n), tx_conti_mode().clear_bit())
                })
            }
            _ => rig.configure(Config { continuous: false, ..LOOPING }),
        }
        rig.run_to(4 * WORD + gap);
        assert_eq!(rig.take_flags(), Flags::END);
        rig.assert_clean();
    }
}

#[test]
fn the_loop_count_interrupts_and_stops_where_the_chip_can() {
    for chip in all_but_esp32() {
        let mut rig = Rig::new(chip, Quirks::default(), 1, LOOPING);
        macro_rules! count {
            ($pac:ident $(, $stop:ident)?) => {
                with_block!($pac, b => {
                    set!(rig, b, b.ch_tx_lim(1), tx_loop_num().bits(3).tx_loop_cnt_en().set_bit());
                    $(set!(rig, b, b.ch_tx_lim(1), $stop().set_bit());)?
                })
            };
        }
        match chip {
            Chip::Esp32s2 => count!(esp32s2),
            Chip::Esp32c3 => count!(esp32c3),
            Chip::Esp32c5 => count!(esp32c5, loop_stop_en),
            Chip::Esp32c6 => count!(esp32c6, loop_stop_en),
            Chip::Esp32h2 => count!(esp32h2, loop_stop_en),
            Chip::Esp32s3 | Chip::Esp32p4 => count!(esp32s3, loop_stop_en),
            other => panic!("the {other} counts no loops"),
        }
        rig.fill(0, [numbered(7), 0]);
        rig.start();
        rig.run_to(3 * WORD - 1);
        assert_eq!(rig.take_flags(), Flags::NONE);
        rig.run_to(3 * WORD);
        assert_eq!(rig.take_flags(), Flags { looped: true, ..Flags::NONE });
        rig.run_to(5 * WORD);
        let goes_on = matches!(chip, Chip::Esp32s2 | Chip::Esp32c3);
        assert_eq!(rig.numbers_sent(), vec![7; if goes_on { 5 } else { 3 }]);
    }
}

#[test]
fn only_the_esp32s2_s_gap_between_rounds_is_a_parameter() {
    for (&chip, asked) in Chip::ALL.iter().flat_map(|chip| [(chip, false), (chip, true)]) {
        let mut rig = Rig::new(chip, Quirks::default().with_loop_gap(asked), 0, LOOPING);
        rig.fill(0, [numbered(0), 0]);
        rig.start();
        rig.run_to(WORD + 5 * TICK);
        let rests = chip == Chip::Esp32 || chip == Chip::Esp32s2 && asked;
        assert_eq!(rig.edges().last(), Some(&(WORD + u64::from(rests) * TICK, true)), "{chip}");
    }
}

#[test]
fn a_loop_of_nothing_lets_time_pass() {
    for mut rig in Rig::each(LOOPING) {
        rig.fill(0, [0]);
        rig.start();
        rig.run_to(WORD);
        assert_eq!(rig.edges(), []);
        assert!(rig.status().busy);
    }
}

#[test]
fn a_group_starts_with_its_last_channel() {
    for chip in all_but_esp32() {
        let mut rig = Rig::new(chip, Quirks::default(), 0, Config::BASIC);
        macro_rules! group {
            ($pac:ident) => {
                with_block!($pac, b => {
                    set!(rig, b, b.tx_sim(), ch0().set_bit().ch1().set_bit().en().set_bit())
                })
            };
        }
        match chip {
            Chip::Esp32c3 => with_block!(esp32c3, b => {
                set!(rig, b, b.tx_sim(), tx_sim_ch0().set_bit().tx_sim_ch1().set_bit());
                set!(rig, b, b.tx_sim(), tx_sim_en().set_bit());
            }),
            Chip::Esp32s2 => group!(esp32s2),
            Chip::Esp32c5 => group!(esp32c5),
            Chip::Esp32c6 => group!(esp32c6),
            Chip::Esp32h2 => group!(esp32h2),
            Chip::Esp32s3 | Chip::Esp32p4 => group!(esp32s3),
            other => panic!("the {other} has no groups"),
        }
        for channel in [0, 1] {
            rig.channel = channel;
            rig.configure(Config::BASIC);
            rig.fill(0, [numbered(0), 0]);
            rig.start();
            rig.run_to(rig.now + WORD);
        }
        for channel in [0, 1] {
            rig.channel = channel;
            assert_eq!(rig.edges(), [(WORD, true), (WORD + 10 * TICK, false)]);
        }
        rig.assert_clean();
    }
}
