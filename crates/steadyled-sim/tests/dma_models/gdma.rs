//! Descriptor chains, flags and errors.

use steadyled::Chip;
use steadyled_sim::gdma::GdmaModel;

use crate::{pac::*, rig::*};

#[test]
fn addresses_and_reset_values_are_the_crates() {
    for rig in Rig::each_channel() {
        let bases = match rig.chip {
            Chip::Esp32c3 => [esp32c3::SPI2::PTR.addr(), esp32c3::DMA::PTR.addr()],
            Chip::Esp32c6 => [esp32c6::SPI2::PTR.addr(), esp32c6::DMA::PTR.addr()],
            Chip::Esp32s3 => [esp32s3::SPI2::PTR.addr(), esp32s3::DMA::PTR.addr()],
            Chip::Esp32c5 => [esp32c5::SPI2::PTR.addr(), esp32c5::DMA::PTR.addr()],
            Chip::Esp32h2 => [esp32h2::SPI2::PTR.addr(), esp32h2::DMA::PTR.addr()],
            Chip::Esp32p4 if rig.for_rmt => {
                [esp32p4::SPI2::PTR.addr(), esp32p4::AHB_DMA::PTR.addr()]
            }
            Chip::Esp32p4 => [esp32p4::SPI2::PTR.addr(), esp32p4::AXI_DMA::PTR.addr()],
            other => panic!("the {other} has no GDMA"),
        };
        assert_eq!([rig.spi.base_address(), rig.dma.base_address()].map(|at| at as usize), bases);
        with_blocks!(rig, |spi, dma, flags| {
            let ch = dma.ch(rig.channel);
            assert_reset!(rig.dma, dma, ch.out_conf0(), ch.out_conf1(), ch.out_link());
            assert_reset!(rig.dma, dma, ch.out_peri_sel(), flags.ena());
            assert_reset!(
                rig.spi,
                spi,
                spi.cmd(),
                spi.ctrl(),
                spi.clock(),
                spi.user(),
                spi.user1()
            );
            assert_reset!(
                rig.spi,
                spi,
                spi.user2(),
                spi.ms_dlen(),
                spi.misc(),
                spi.slave(),
                spi.clk_gate()
            );
        });
    }
    assert!(GdmaModel::new(Chip::Esp32).is_none());
}

#[test]
fn a_chain_is_followed_and_flagged_as_its_bytes_are_taken() {
    for mut rig in Rig::each_channel() {
        rig.describe(0, OWNED, 1, 50, Some(2));
        rig.describe(2, OWNED | EOF, 101, 70, None);
        with_blocks!(rig, |_, dma, flags| set!(
            rig.dma,
            dma,
            flags.ena(),
            out_total_eof().set_bit()
        ));
        rig.start_dma();
        assert_eq!(rig.dma_flags(), [false; 4]);
        assert_eq!(rig.dma.take(rig.peripheral() + 1, &mut rig.ram), None);
        assert_eq!(rig.take(119), (1..51).chain(101..170).collect::<Vec<u8>>());
        assert_eq!((rig.dma_flags(), rig.dma.interrupts()), ([true, false, false, false], 0));
        assert_eq!(rig.take(9), [170]);
        assert_eq!(rig.dma_flags(), [true, true, true, false]);
        assert_eq!(rig.dma.interrupts(), 1 << rig.channel);
        with_blocks!(rig, |_, dma, flags| {
            let last = load!(rig.dma, dma, dma.ch(rig.channel).out_eof_des_addr()).read().bits();
            assert_eq!(last, rig.address(2 * STRIDE));
            set!(write rig.dma, dma, flags.clr(), out_total_eof().clear_bit_by_one());
        });
        assert_eq!((rig.dma_flags(), rig.dma.interrupts()), ([true, true, false, false], 0));
        assert_eq!(rig.ram[3] >> 7, 1, "the owner bit stays without write-back");
        rig.assert_violations(&[]);
    }
}

#[test]
fn eof_mode_0_flags_the_last_byte_as_it_enters_the_fifo() {
    for mut rig in Rig::each_channel() {
        rig.describe(0, OWNED | EOF, 0, 4, None);
        with_blocks!(rig, |_, dma, _| {
            set!(rig.dma, dma, dma.ch(rig.channel).out_conf0(), out_eof_mode().clear_bit());
        });
        rig.start_dma();
        assert_eq!(rig.dma_flags(), [true, true, true, false]);
    }
}

#[test]
fn a_ring_runs_until_the_owner_check_meets_a_descriptor_that_was_handed_back() {
    for (check, length) in [(false, 200), (true, 80)] {
        for mut rig in Rig::each_channel() {
            rig.describe(0, OWNED, 0, 40, Some(1));
            rig.describe(1, OWNED | EOF, 40, 40, Some(0));
            with_blocks!(rig, |_, dma, _| {
                set!(rig.dma, dma, dma.ch(rig.channel).out_conf0(), out_auto_wrback().set_bit());
                set!(rig.dma, dma, dma.ch(rig.channel).out_conf1(), out_check_owner().bit(check));
            });
            rig.start_dma();
            assert_eq!(rig.take(200), (0..80).cycle().take(length).collect::<Vec<u8>>());
            assert_eq!(rig.dma_flags(), [true, true, false, check]);
            rig.assert_violations(if check { &["the CPU owns"] } else { &[] });
        }
    }
}

#[test]
fn a_buffer_outside_internal_ram_is_an_error() {
    for mut rig in Rig::each_channel() {
        rig.describe(0, OWNED | EOF, 0, 4, None);
        rig.ram[4..8].copy_from_slice(&0x3c00_0000_u32.to_le_bytes());
        rig.start_dma();
        assert_eq!((rig.take(1), rig.dma_flags()), (vec![], [false, false, false, true]));
        rig.assert_violations(&["buffer outside"]);
    }
}

#[test]
fn only_the_esp32p4_s_axi_controller_wants_descriptors_at_multiples_of_8() {
    for mut rig in Rig::each_channel() {
        rig.describe(0, OWNED | EOF, 1, 1, None);
        rig.ram.copy_within(..12, 12);
        rig.start_dma_at(rig.address(12));
        let refused = rig.chip == Chip::Esp32p4 && !rig.for_rmt;
        assert_eq!(rig.take(1).is_empty(), refused);
        rig.assert_violations(if refused { &["unaligned"] } else { &[] });
    }
}

#[test]
fn an_appended_descriptor_needs_a_restart_whether_the_chain_has_ended_or_not() {
    for (taken, restart, total) in [(1, true, 70), (60, true, 70), (1, false, 60)] {
        for mut rig in Rig::each_channel() {
            rig.describe(0, OWNED, 0, 60, None);
            rig.start_dma();
            let mut bytes = rig.take(taken);
            rig.describe(0, OWNED, 0, 60, Some(1));
            rig.describe(1, OWNED | EOF, 60, 10, None);
            with_blocks!(rig, |_, dma, _| {
                set!(rig.dma, dma, dma.ch(rig.channel).out_link(), outlink_restart().bit(restart));
            });
            rig.dma.fill(&mut rig.ram);
            bytes.extend(rig.take(100));
            assert_eq!(bytes, (0..total).collect::<Vec<u8>>());
        }
    }
}

#[test]
fn a_stop_leaves_old_bytes_that_only_a_reset_removes() {
    for reset in [false, true] {
        for mut rig in Rig::each_channel() {
            rig.describe(0, OWNED | EOF, 0, 100, None);
            rig.start_dma();
            rig.take(5);
            with_blocks!(rig, |_, dma, _| {
                let ch = dma.ch(rig.channel);
                set!(rig.dma, dma, ch.out_link(), outlink_stop().set_bit());
                assert!(load!(rig.dma, dma, ch.out_link()).read().outlink_park().bit());
                set!(rig.dma, dma, ch.out_conf0(), out_rst().bit(reset));
                set!(rig.dma, dma, ch.out_conf0(), out_rst().clear_bit());
            });
            rig.start_dma();
            assert_eq!(rig.take(1), [if reset { 0 } else { 5 }]);
            rig.assert_violations(if reset { &[] } else { &["no reset"] });
        }
    }
}
