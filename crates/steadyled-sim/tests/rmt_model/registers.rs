//! Addresses, reset values, interrupt registers and clocks.

use steadyled::Chip;
use steadyled_sim::rmt::{Quirks, RmtModel};
use steadyled_wave::{MICROSECOND, NANOSECOND, Picos, SECOND};

use crate::{pac::*, rig::*};

#[test]
fn base_addresses_are_those_of_the_register_crates() {
    let bases = [
        (Chip::Esp32, esp32::RMT::ptr().addr()),
        (Chip::Esp32s2, esp32s2::RMT::ptr().addr()),
        (Chip::Esp32s3, esp32s3::RMT::ptr().addr()),
        (Chip::Esp32c3, esp32c3::RMT::ptr().addr()),
        (Chip::Esp32c5, esp32c5::RMT::ptr().addr()),
        (Chip::Esp32c6, esp32c6::RMT::ptr().addr()),
        (Chip::Esp32h2, esp32h2::RMT::ptr().addr()),
        (Chip::Esp32p4, esp32p4::RMT::ptr().addr()),
    ];
    for &chip in Chip::ALL {
        assert!(bases.contains(&(chip, RmtModel::base_address(chip) as usize)), "{chip}");
    }
}

fn assert_reset_values(rig: &mut Rig) {
    macro_rules! check {
        ($block:ident: $($register:ident($($n:expr)?))*) => {$(
            let register = $block.$register($($n)?);
            register.reset();
            let ours = rig.read(offset!($block, register));
            assert_eq!(ours, register.read().bits(), "{} {}", rig.chip, stringify!($register));
        )*};
    }
    for n in 0..rig.model.tx_channels() {
        with_any_block!(rig.chip, b => { check!(b: ch_tx_lim(n) chcarrier_duty(n) int_ena()); });
        match rig.chip {
            Chip::Esp32 | Chip::Esp32s2 => {
                with_two_way_block!(rig.chip, b => { check!(b: chconf0(n) chconf1(n) apb_conf()); })
            }
            chip => with_later_block!(chip, b => {
                check!(b: ch_tx_conf0(n) sys_conf() tx_sim() int_raw());
                check!(b: ch_rx_conf0(n) ch_rx_conf1(n) ch_rx_lim(n) ch_rx_carrier_rm(n));
            }),
        }
    }
}

#[test]
fn power_on_and_reset_give_the_reset_values_of_the_register_crates() {
    for &chip in Chip::ALL {
        assert_reset_values(&mut Rig::bare(chip, Quirks::default()));
    }
    for mut rig in Rig::each(Config::BASIC) {
        rig.fill_numbered(1);
        rig.start();
        rig.run_to(TICK);
        rig.model.reset();
        rig.run_to(WORD);
        assert_reset_values(&mut rig);
        assert_eq!(rig.edges(), [(0, true), (TICK, false)]);
        assert_eq!(rig.model.next_event(), None);
        rig.assert_clean();
    }
}

#[test]
fn the_interrupt_line_follows_enabled_flags() {
    for mut rig in Rig::each(Config::BASIC) {
        let n = rig.channel as u8;
        rig.fill(0, [0]);
        rig.start();
        with_any_block!(rig.chip, b => {
            set!(rig, b, b.int_ena(), ch_tx_thr_event(n).set_bit());
            assert!(!rig.model.interrupt());
            assert_eq!(load!(rig, b, b.int_st()).read().bits(), 0);
            set!(rig, b, b.int_ena(), ch_tx_end(n).set_bit());
            assert!(rig.model.interrupt());
            assert!(load!(rig, b, b.int_st()).read().ch_tx_end(n).bit());
        });
        assert_eq!(rig.take_flags(), Flags::END);
        assert!(!rig.model.interrupt());
    }
}

/// How long the channel takes over one high entry of `ticks`.
fn width_of(rig: &mut Rig, ticks: u32) -> Picos {
    rig.fill(0, [word((true, ticks), (false, 0))]);
    rig.start();
    rig.run_to(rig.now + SECOND);
    let edges = rig.edges();
    edges[1].0 - edges[0].0
}

#[test]
fn a_channel_divider_of_zero_is_256() {
    for mut rig in Rig::each(Config { divider: 0, ..Config::BASIC }) {
        assert_eq!(width_of(&mut rig, 0x7FFF), 0x7FFF * 3200 * NANOSECOND);
    }
}

#[test]
fn the_group_clock_has_three_sources_and_a_fractional_divider() {
    // Source, then num, a and b, then the time of 7000 cycles.
    for (source, num, a, d, ns) in
        [(1, 0, 0, 0, 87_500), (3, 0, 0, 0, 175_000), (2, 0, 0, 0, 400_000), (1, 2, 1, 4, 284_375)]
    {
        macro_rules! check {
            ($chip:expr, $pac:ident) => {
                let config = Config { divider: 1, ..Config::BASIC };
                let mut rig = Rig::new($chip, Quirks::default(), 0, config);
                with_block!($pac, b => {
                    set!(rig, b, b.sys_conf(), sclk_sel().bits(source).sclk_div_num().bits(num));
                    set!(rig, b, b.sys_conf(), sclk_div_a().bits(a).sclk_div_b().bits(d));
                });
                assert!(width_of(&mut rig, 7000).abs_diff(ns * NANOSECOND) <= 1, "{source}");
            };
        }
        check!(Chip::Esp32c3, esp32c3);
        check!(Chip::Esp32s3, esp32s3);
    }
}

#[test]
fn the_source_clock_sets_the_tick() {
    for mut rig in Rig::each(Config::BASIC) {
        rig.model.set_source_hz(40_000_000);
        assert_eq!(width_of(&mut rig, 10), 20 * TICK);
    }
}

#[test]
fn two_way_channels_count_microseconds_on_ref_tick() {
    for mut rig in Rig::each(Config::BASIC).filter(Rig::is_two_way) {
        let n = rig.channel;
        with_two_way_block!(rig.chip, b => set!(rig, b, b.chconf1(n), ref_always_on().clear_bit()));
        assert_eq!(width_of(&mut rig, 10), 80 * MICROSECOND);
    }
}

#[test]
fn the_esp32h2_alone_has_no_80_mhz_source() {
    for &chip in Chip::ALL {
        let mhz = if chip == Chip::Esp32h2 { 32 } else { 80 };
        assert_eq!(RmtModel::new(chip, Quirks::default()).source_hz(), mhz * 1_000_000);
    }
}

#[test]
fn settings_wait_for_conf_update_except_on_two_way_channels() {
    for mut rig in Rig::each(Config::BASIC) {
        let at_once = rig.is_two_way();
        rig.write_config(Config { idle: Some(true), ..Config::BASIC });
        assert_eq!(rig.model.level(rig.channel), at_once);
        rig.write_config(Config { divider: 16, ..Config::BASIC });
        rig.edges();
        rig.fill(0, [word((true, 10), (false, 0))]);
        rig.trigger(true, true);
        rig.run_to(WORD);
        assert_eq!(rig.edges()[1].0, if at_once { 20 * TICK } else { 10 * TICK });
        if !at_once {
            rig.assert_violation("conf_update has not latched");
        }
        assert_eq!(width_of(&mut rig, 10), 20 * TICK);
    }
}

#[test]
fn the_fifo_fills_the_window_in_order() {
    for mut rig in Rig::each(Config::BASIC) {
        rig.mask_fifo(false);
        let data = with_any_block!(rig.chip, b => offset!(b, b.chdata(rig.channel)));
        for word in [numbered(4), numbered(5), 0] {
            rig.write(data, word);
        }
        rig.start();
        rig.run_to(9 * WORD);
        assert_eq!(rig.numbers_sent(), [4, 5]);
        rig.assert_clean();
        (3..=rig.block_words()).for_each(|_| rig.write(data, 0));
        assert!(rig.take_flags().error);
        rig.assert_violation("beyond its window");
    }
}
