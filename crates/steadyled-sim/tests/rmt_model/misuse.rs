//! Each rule is reported when it is broken.

use steadyled::Chip;
use steadyled_sim::rmt::Quirks;

use crate::{pac::*, rig::*};

fn sending(chip: Chip, config: Config) -> Rig {
    let mut rig = Rig::new(chip, Quirks::default(), 0, config);
    rig.fill_numbered(1);
    rig.start();
    rig.run_to(3 * WORD);
    rig
}

#[test]
fn a_transfer_must_be_left_alone() {
    type Misuse = fn(&mut Rig);
    let cases: [(Misuse, &str); 5] = [
        (
            |rig| with_any_block!(rig.chip, b => set!(rig, b, b.ch_tx_lim(0), tx_lim().bits(9))),
            "tx_lim written",
        ),
        (|rig| rig.trigger(false, true), "started during"),
        (|rig| rig.trigger(true, false), "pointer reset"),
        (|rig| rig.model.set_source_hz(40_000_000), "clock changed"),
        (
            |rig| match rig.chip {
                Chip::Esp32 | Chip::Esp32s2 => {
                    with_two_way_block!(rig.chip, b => {
                        set!(rig, b, b.chconf0(0), mem_size().bits(2))
                    })
                }
                chip => {
                    with_later_block!(chip, b => set!(rig, b, b.ch_tx_conf0(0), mem_size().bits(2)))
                }
            },
            "mem_size, wrap or carrier changed",
        ),
    ];
    for &chip in Chip::ALL {
        for (misuse, message) in cases {
            let mut rig = sending(chip, Config::BASIC);
            misuse(&mut rig);
            misuse(&mut rig);
            rig.assert_violation(message);
        }
    }
}

#[test]
fn ram_is_out_of_reach_without_apb_fifo_mask() {
    for mut rig in Rig::each(Config::BASIC) {
        rig.fill(0, [numbered(1), 0]);
        rig.mask_fifo(false);
        rig.fill(0, [numbered(2)]);
        rig.start();
        rig.run_to(9 * WORD);
        assert_eq!(rig.numbers_sent(), [1]);
        rig.assert_violation("apb_fifo_mask");
    }
}

#[test]
fn a_pulse_must_outlast_five_apb_and_six_source_cycles() {
    for (chip, mhz, floor, ns) in [
        (Chip::Esp32s3, 80, 11, "137.5 ns"),
        (Chip::Esp32c3, 80, 11, "137.5 ns"),
        (Chip::Esp32c5, 80, 16, "200 ns"),
        (Chip::Esp32c6, 80, 16, "200 ns"),
        (Chip::Esp32h2, 32, 11, "343.75 ns"),
        (Chip::Esp32p4, 80, 10, "130.555 ns"),
    ] {
        let mut rig = Rig::new(chip, Quirks::default(), 0, Config { divider: 1, ..Config::BASIC });
        rig.model.set_source_hz(mhz * 1_000_000);
        for ticks in [floor + 1, floor] {
            rig.assert_clean();
            rig.fill(0, [word((true, ticks), (false, 0))]);
            rig.start();
            rig.run_to(rig.now + WORD);
        }
        rig.assert_violation(ns);
    }
}

#[test]
fn a_loop_s_last_pulse_must_be_longer_still() {
    let config = Config { divider: 1, continuous: true, ..Config::BASIC };
    let mut rig = Rig::new(Chip::Esp32c3, Quirks::default(), 0, config);
    rig.fill(0, [word((true, 20), (false, 29)), 0]);
    rig.start();
    rig.run_to(WORD);
    rig.assert_violation("last pulse of 362.5 ns");
}

#[test]
fn windows_must_fit_and_not_overlap() {
    for &chip in Chip::ALL {
        for blocks in [0, size(chip).blocks + 1] {
            sending(chip, Config { blocks, ..Config::BASIC })
                .assert_violation(&format!("mem_size {blocks}"));
        }
        let mut rig = sending(chip, Config { blocks: 2, ..Config::BASIC });
        rig.channel = 1;
        rig.configure(Config::BASIC);
        rig.start();
        rig.assert_violation("shares RAM with channel 0");
    }
}

#[test]
fn a_two_way_channel_must_own_each_borrowed_block() {
    for chip in [Chip::Esp32, Chip::Esp32s2] {
        let mut rig = Rig::new(chip, Quirks::default(), 2, Config { blocks: 2, ..Config::BASIC });
        with_two_way_block!(chip, b => set!(rig, b, b.chconf1(3), mem_owner().set_bit()));
        rig.start();
        assert!(rig.take_flags().error);
        rig.assert_violation("block 3, whose mem_owner");
    }
}

#[test]
fn a_start_without_a_pointer_reset_goes_on_from_the_last_stop() {
    for mut rig in Rig::each(Config::BASIC) {
        rig.fill(0, [numbered(0), 0]);
        rig.start();
        rig.run_to(9 * WORD);
        rig.fill(1, [numbered(1), 0]);
        rig.trigger(false, true);
        rig.run_to(19 * WORD);
        assert_eq!(rig.numbers_sent(), [0, 1]);
        rig.assert_violation("without mem_rd_rst");
    }
}

#[test]
fn nothing_moves_with_the_clock_off() {
    let mut rig = Rig::new(Chip::Esp32c3, Quirks::default(), 0, Config::BASIC);
    with_block!(esp32c3, b => set!(rig, b, b.sys_conf(), sclk_active().clear_bit()));
    rig.fill(0, [numbered(0), 0]);
    rig.start();
    rig.run_to(u64::MAX);
    assert_eq!(rig.take_flags(), Flags::NONE);
    rig.assert_violation("clock off");
}

#[test]
fn random_accesses_keep_edges_in_order_and_the_list_short() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (quirks, &chip) in Quirks::all().zip(Chip::ALL.iter().cycle()) {
        let mut rig = Rig::bare(chip, quirks);
        let mut last = (0, false);
        for _ in 0..3000 {
            let offset = if rng.bool() { 4 * rng.u32(..64) } else { rng.u32(..0x1100) };
            rig.write(offset, rng.u32(..) & rng.u32(..));
            rig.now += rng.u64(..20 * TICK);
            rig.read(offset);
            assert!(rig.model.next_event().is_none_or(|next| next >= rig.now));
            for edge in rig.edges() {
                assert!((last.0..=rig.now).contains(&edge.0) && edge.1 != last.1);
                last = edge;
            }
        }
        assert_eq!(rig.model.violations().len(), 33);
        assert!(rig.model.violations()[32].contains("more violations"));
    }
}
