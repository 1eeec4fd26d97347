//! What MOSI shows.

use steadyled::Chip;

use crate::{pac::*, rig::*};

const BUSY: (bool, bool) = (true, false);
const DONE: (bool, bool) = (false, true);

fn sending_by_dma(mut rig: Rig, available: u32, sent: u32) -> Rig {
    rig.describe(0, OWNED | EOF, 1, available, None);
    rig.start_dma();
    rig.configure(8 * sent, true);
    rig.start();
    rig
}

#[test]
fn the_line_idles_high_until_d_pol_is_cleared_and_latched() {
    for mut rig in Rig::each() {
        with_blocks!(rig, |spi, _dma, _| set!(rig.spi, spi, spi.ctrl(), d_pol().clear_bit()));
        assert!(rig.spi.level());
        rig.update();
        assert!(!rig.spi.level());
        rig.spi.reset();
        assert!(rig.spi.level());
    }
}

#[test]
fn the_fifo_goes_out_low_byte_first_and_then_repeats_itself_or_its_last_byte() {
    for mut rig in Rig::each() {
        rig.configure(8 * 66, false);
        with_blocks!(rig, |spi, _dma, _| {
            for n in 0..16 {
                set!(rig.spi, spi, spi.w(n), bits(0x0403_0201 + 0x0404_0404 * n as u32));
            }
            set!(rig.spi, spi, spi.dma_int_ena(), trans_done().set_bit());
        });
        rig.start();
        rig.run_to(8 * 66 * BIT - 1);
        assert_eq!((rig.state(), rig.spi.interrupt()), (BUSY, false));
        rig.run_to(8 * 66 * BIT);
        assert_eq!((rig.state(), rig.spi.interrupt()), (DONE, true));
        let wraps = matches!(rig.chip, Chip::Esp32s3 | Chip::Esp32c3);
        assert_eq!(
            rig.bytes_sent(),
            (1..=64).chain(if wraps { [1, 2] } else { [64; 2] }).collect::<Vec<u8>>()
        );
        with_blocks!(rig, |spi, _dma, _| {
            set!(write rig.spi, spi, spi.dma_int_clr(), trans_done().clear_bit_by_one());
        });
        assert!(!rig.spi.interrupt());
        rig.assert_violations(&[]);
    }
}

#[test]
fn command_address_and_dummy_go_first_in_either_bit_order() {
    let orders = [(0, [0x12, 0x34, 0x56, 0, 0xc0, 0]), (1, [0x48, 0x2c, 0x6a, 0, 0x10, 0])];
    for (order, expected) in orders {
        for mut rig in Rig::each() {
            rig.configure(4, false);
            with_blocks!(rig, |spi, _dma, _| {
                set!(
                    rig.spi,
                    spi,
                    spi.user(),
                    usr_command().set_bit().usr_addr().set_bit().usr_dummy().set_bit()
                );
                set!(rig.spi, spi, spi.user1(), usr_addr_bitlen().bits(15));
                set!(rig.spi, spi, spi.user2(), usr_command_value().bits(0x12));
                set!(rig.spi, spi, spi.addr(), bits(0x3456_ffff));
                set!(rig.spi, spi, spi.w(0), bits(0xc8));
            });
            // The field is one bit on the C3, and two on the others.
            macro_rules! order {
                ($pac:ident, $($setter:tt)*) => {
                    with_blocks!($pac::dma, spi, _dma, _ = 0, {
                        set!(rig.spi, spi, spi.ctrl(), wr_bit_order().$($setter)*)
                    })
                };
            }
            match rig.chip {
                Chip::Esp32c3 => order!(esp32c3, bit(order == 1)),
                Chip::Esp32s3 => order!(esp32s3, bits(order)),
                Chip::Esp32c5 => order!(esp32c5, bits(order)),
                Chip::Esp32c6 => order!(esp32c6, bits(order)),
                Chip::Esp32h2 => order!(esp32h2, bits(order)),
                Chip::Esp32p4 => order!(esp32p4, bits(order)),
                other => panic!("the {other} has no GDMA"),
            }
            rig.update();
            rig.start();
            rig.run_to(48 * BIT);
            assert_eq!(rig.bytes_sent(), expected);
        }
    }
}

#[test]
fn the_crystal_halves_the_rate_and_no_clock_stops_it() {
    for mut rig in Rig::each().filter(|rig| matches!(rig.chip, Chip::Esp32s3 | Chip::Esp32c3)) {
        rig.configure(8, false);
        with_blocks!(rig, |spi, _dma, _| set!(rig.spi, spi, spi.clk_gate(), bits(0)));
        rig.start();
        rig.run_to(100 * BIT);
        assert_eq!((rig.state(), rig.spi.next_event(None)), (BUSY, None));
        with_blocks!(rig, |spi, _dma, _| set!(
            rig.spi,
            spi,
            spi.clk_gate(),
            mst_clk_active().set_bit()
        ));
        assert_eq!(rig.spi.next_event(None), Some(116 * BIT));
        rig.assert_violations(&["clock off"]);
    }
}

#[test]
fn a_source_of_160_mhz_is_too_fast() {
    let mut rig = Rig::new(Chip::Esp32c5, 0);
    rig.spi.set_source_hz(160_000_000);
    rig.configure(8, false);
    rig.start();
    rig.assert_violations(&["over 80 MHz"]);
}

#[test]
fn a_length_that_was_not_latched_is_not_used() {
    for mut rig in Rig::each() {
        rig.configure(8, false);
        with_blocks!(rig, |spi, _dma, _| set!(
            rig.spi,
            spi,
            spi.ms_dlen(),
            ms_data_bitlen().bits(99)
        ));
        rig.start();
        rig.run_to(8 * BIT);
        assert_eq!(rig.state(), DONE);
        rig.assert_violations(&["not latched"]);
    }
}

#[test]
fn a_buffer_that_changes_during_a_transfer_shows_beyond_the_fifo() {
    for mut rig in Rig::each().map(|rig| sending_by_dma(rig, 100, 100)) {
        rig.run_to(80 * BIT - 1);
        rig.ram[DATA..].fill(0xee);
        rig.run_to(800 * BIT);
        assert_eq!(rig.bytes_sent(), (1..=42).chain([0xee; 58]).collect::<Vec<u8>>());
        rig.assert_violations(&[]);
    }
}

#[test]
fn an_underrun_repeats_the_last_byte() {
    for mut rig in Rig::each().map(|rig| sending_by_dma(rig, 3, 5)) {
        rig.run_to(48 * BIT);
        assert_eq!((rig.bytes_sent(), rig.state()), (vec![1, 2, 3, 3, 3, 0], DONE));
        with_blocks!(rig, |spi, _dma, _| {
            assert!(load!(rig.spi, spi, spi.dma_int_raw()).read().dma_outfifo_empty_err().bit());
        });
        assert_eq!(rig.dma_flags(), [true, true, true, false]);
        rig.assert_violations(&["ran out of DMA data"]);
    }
}

#[test]
fn a_shorter_length_ends_with_the_byte_and_a_soft_reset_at_once() {
    for (soft, third, state) in [(false, 3, DONE), (true, 2, (false, false))] {
        for mut rig in Rig::each().map(|rig| sending_by_dma(rig, 100, 100)) {
            rig.run_to(23 * BIT - 1);
            with_blocks!(rig, |spi, _dma, _| {
                set!(rig.spi, spi, spi.ms_dlen(), ms_data_bitlen().bits(7));
                if soft {
                    set!(rig.spi, spi, spi.slave(), soft_reset().set_bit());
                } else {
                    rig.update();
                }
            });
            rig.run_to(40 * BIT);
            assert_eq!((rig.bytes_sent(), rig.state()), (vec![1, 2, third, 0, 0], state));
        }
    }
}

#[test]
fn nothing_changes_before_the_next_event() {
    let seen =
        |rig: &Rig| (rig.state(), rig.dma_flags(), rig.spi.violations().len(), rig.ram.clone());
    for mut rig in Rig::each() {
        rig.describe(0, OWNED | EOF, 0, 70, Some(1));
        rig.describe(1, OWNED | EOF, 70, 50, None);
        with_blocks!(rig, |_, dma, _| {
            set!(rig.dma, dma, dma.ch(rig.channel).out_conf0(), out_auto_wrback().set_bit());
        });
        rig.start_dma();
        rig.configure(8 * 130, true);
        rig.start();
        let mut events = 0;
        while let Some(at) = rig.spi.next_event(Some(&rig.dma)) {
            let before = seen(&rig);
            rig.run_to(at - 1);
            assert_eq!(seen(&rig), before);
            rig.run_to(at);
            events += 1;
        }
        // Two descriptors read, two EOFs, the underrun and the end.
        assert_eq!((events, rig.now), (6, 8 * 130 * BIT));
    }
}
