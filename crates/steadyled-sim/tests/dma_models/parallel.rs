//! The buses for lanes: what each puts on its lines for the bytes 0x10, 0x11 and so on.

use steadyled::Chip;
use steadyled_sim::{
    gdma::GdmaModel,
    parallel::{BusQuirks, I2sModel, LcdCamModel, ParallelBus, ParlIoModel},
};
use steadyled_wave::{NANOSECOND, Picos};

use crate::{pac::*, rig::*};

/// Each test sets up 4 MHz.
const UNIT: Picos = 250 * NANOSECOND;

/// A register block over plain memory.
macro_rules! block {
    ($block:ty) => {
        // SAFETY: the block holds only integers in cells, for which zero is valid.
        &unsafe { std::mem::zeroed::<$block>() }
    };
}

/// A rig whose GDMA has eight bytes in two descriptors, for the peripheral that ESP-IDF gives this number.
fn gdma(chip: Chip, peripheral: u8) -> Rig {
    let mut rig = Rig::new(chip, 1);
    rig.describe(0, OWNED, 0x10, 4, Some(1));
    rig.describe(1, OWNED | EOF, 0x14, 4, None);
    rig.start_dma();
    with_blocks!(rig, |_, dma, _| {
        set!(rig.dma, dma, dma.ch(1).out_peri_sel(), peri_out_sel().bits(peripheral))
    });
    rig
}

fn run_to(bus: &mut impl ParallelBus, rig: &mut Rig, now: Picos) {
    rig.now = now;
    bus.shifter_mut().advance(now, Some((&mut rig.dma, &mut rig.ram)));
}

/// The lines in the middle of each cycle until the interrupt, and then at rest.
fn units(bus: &mut impl ParallelBus, rig: &mut Rig) -> Vec<u16> {
    let (mut units, mut earliest_event) = (Vec::new(), 0);
    while !bus.interrupt() {
        assert!(units.len() < 20);
        earliest_event = bus.shifter().next_event(Some(&rig.dma)).unwrap();
        run_to(bus, rig, units.len() as Picos * UNIT + UNIT / 2);
        units.push((0..16).map(|line| u16::from(bus.shifter().lines.level(line)) << line).sum());
    }
    assert_eq!(earliest_event, rig.now - UNIT / 2);
    units
}

#[track_caller]
fn assert_violation(bus: &impl ParallelBus, part: &str) {
    let found = bus.shifter().violations();
    assert!(matches!(found, [only] if only.contains(part)), "{found:?}");
}

fn parl_io(quirks: BusQuirks, width_code: u8, bytes: u16, from_low: bool) -> (ParlIoModel, Rig) {
    let (mut bus, mut rig) =
        (ParlIoModel::new(Chip::Esp32c6, quirks).unwrap(), gdma(Chip::Esp32c6, 9));
    let io = block!(esp32c6::parl_io::RegisterBlock);
    set!(bus, io, io.tx_cfg0(), tx_bus_wid_sel().bits(width_code).tx_bytelen().bits(bytes));
    set!(bus, io, io.tx_cfg0(), tx_bit_unpack_order().bit(from_low));
    set!(bus, io, io.tx_cfg1(), tx_idle_value().bits(0xabcd));
    set!(bus, io, io.int_ena(), tx_eof().set_bit());
    assert!(!load!(bus, io, io.st()).read().tx_ready().bit());
    run_to(&mut bus, &mut rig, 0);
    assert!(load!(bus, io, io.st()).read().tx_ready().bit());
    set!(bus, io, io.tx_cfg0(), tx_start().set_bit());
    assert!(!bus.shifter().is_busy());
    bus.set_clock(240_000_000, 60);
    (bus, rig)
}

#[test]
fn parl_io_sends_its_length_at_each_width_and_rests_at_its_idle_value() {
    let as_idf = BusQuirks { unpacks_as_esp_idf: true, ..BusQuirks::default() };
    for (quirks, width_code, bytes, from_low, expected) in [
        (BusQuirks::default(), 0, 6, false, &[0x1110, 0x1312, 0x1514, 0xabcd][..]),
        (BusQuirks::default(), 1, 3, false, &[0x10, 0x11, 0x12, 0xabcd]),
        (BusQuirks::default(), 2, 1, false, &[1, 0, 0xabcd]),
        (BusQuirks::default(), 2, 1, true, &[0, 1, 0xabcd]),
        (as_idf, 2, 1, false, &[0, 1, 0xabcd]),
        (BusQuirks::default(), 3, 1, false, &[0, 1, 0, 0, 0xabcd]),
    ] {
        let (mut bus, mut rig) = parl_io(quirks, width_code, bytes, from_low);
        assert_eq!(units(&mut bus, &mut rig), expected);
        assert_eq!(bus.shifter().violations(), [""; 0]);
    }
}

#[test]
fn parl_io_flags_an_empty_fifo_and_needs_a_reset_between_frames() {
    let io = block!(esp32c6::parl_io::RegisterBlock);
    let (mut bus, mut rig) = parl_io(BusQuirks::default(), 0, 10, false);
    units(&mut bus, &mut rig);
    assert_violation(&bus, "ran out of DMA data");
    let raw = load!(bus, io, io.int_raw()).read();
    assert!(raw.tx_fifo_rempty().bit() && raw.tx_eof().bit());
    set!(write bus, io, io.int_clr(), tx_eof().clear_bit_by_one());
    assert!(!load!(bus, io, io.int_st()).read().tx_eof().bit());

    let (mut bus, mut rig) = parl_io(BusQuirks::default(), 0, 2, false);
    units(&mut bus, &mut rig);
    set!(bus, io, io.tx_cfg0(), tx_start().clear_bit());
    set!(bus, io, io.tx_cfg0(), tx_start().set_bit());
    assert_violation(&bus, "without a reset of its core");
    bus.set_core_reset(true);
    assert!(!bus.shifter().is_busy());
    bus.set_core_reset(false);
    assert!(bus.shifter().is_busy());
}

#[test]
fn later_parl_ios_count_bits_and_start_out_with_eight_lines() {
    macro_rules! on {
        ($chip:expr, $pac:ident) => {
            let io = block!($pac::parl_io::RegisterBlock);
            let (mut bus, mut rig) = (ParlIoModel::new($chip, BusQuirks::default()).unwrap(), gdma($chip, 9));
            assert_reset!(bus, io, io.tx_data_cfg(), io.tx_genrl_cfg());
            bus.set_clock(96_000_000, 24);
            set!(bus, io, io.tx_data_cfg(), tx_bitlen().bits(24));
            set!(bus, io, io.tx_genrl_cfg(), tx_idle_value().bits(0xcd));
            set!(bus, io, io.int_ena(), tx_eof().set_bit());
            run_to(&mut bus, &mut rig, 0);
            assert!(load!(bus, io, io.st()).read().tx_ready().bit());
            set!(bus, io, io.tx_start_cfg(), tx_start().set_bit());
            assert_eq!(units(&mut bus, &mut rig), [0x10, 0x11, 0x12, 0xcd]);
            assert!(load!(bus, io, io.int_st()).read().tx_eof().bit());
            set!(write bus, io, io.int_clr(), tx_eof().clear_bit_by_one());
            set!(bus, io, io.rx_start_cfg(), rx_start().set_bit());
            assert!(!bus.interrupt() && bus.asked_to_receive());

            bus.set_core_reset(true);
            set!(bus, io, io.fifo_cfg(), tx_fifo_srst().set_bit());
            bus.set_core_reset(false);
            assert_violation(&bus, "its FIFO in reset");
        };
    }
    on!(Chip::Esp32c5, esp32c5);
    on!(Chip::Esp32h2, esp32h2);
}

#[test]
fn lcd_cam_sends_the_manuals_table_of_formats() {
    let lcd = block!(esp32s3::lcd_cam::RegisterBlock);
    let holding = BusQuirks { holds_last_unit: true, ..BusQuirks::default() };
    for (quirks, wide, swapped, cycles, expected) in [
        (BusQuirks::default(), true, false, None, &[0x1110, 0x1312, 0x1514, 0x1716, 0][..]),
        (holding, false, false, Some(3), &[0x10, 0x11, 0x12, 0x12]),
        (BusQuirks::default(), false, true, Some(4), &[0x11, 0x10, 0x13, 0x12, 0]),
    ] {
        let (mut bus, mut rig) = (LcdCamModel::new(quirks), gdma(Chip::Esp32s3, 5));
        assert_reset!(bus, lcd, lcd.lcd_user(), lcd.lcd_misc());
        // 160 MHz, divided by 6 + 2/3 and by 6.
        set!(bus, lcd, lcd.lcd_clock(), lcd_clk_sel().bits(3).lcd_clkm_div_num().bits(6));
        set!(bus, lcd, lcd.lcd_clock(), lcd_clkm_div_b().bits(2).lcd_clkm_div_a().bits(3));
        set!(bus, lcd, lcd.lcd_clock(), lcd_clkcnt_n().bits(5));
        set!(bus, lcd, lcd.lcd_user(), lcd_2byte_en().bit(wide).lcd_8bits_order().bit(swapped));
        set!(
            bus,
            lcd,
            lcd.lcd_user(),
            lcd_dout().set_bit().lcd_always_out_en().bit(cycles.is_none())
        );
        set!(bus, lcd, lcd.lcd_user(), lcd_dout_cyclelen().bits(cycles.unwrap_or(1) - 1));
        set!(bus, lcd, lcd.lc_dma_int_ena(), lcd_trans_done_int_ena().set_bit());
        set!(bus, lcd, lcd.lcd_user(), lcd_update().set_bit().lcd_start().set_bit());
        assert!(load!(bus, lcd, lcd.lcd_user()).read().lcd_start().bit());
        assert_eq!(units(&mut bus, &mut rig), expected);
        assert!(load!(bus, lcd, lcd.lc_dma_int_st()).read().lcd_trans_done_int_st().bit());
        set!(write bus, lcd, lcd.lc_dma_int_clr(), lcd_trans_done_int_clr().set_bit());
        assert!(!bus.interrupt() && bus.shifter().violations().is_empty());

        set!(bus, lcd, lcd.lcd_user(), lcd_dout_cyclelen().bits(9).lcd_start().set_bit());
        assert_violation(&bus, "lcd_update has not latched");
    }
}

/// The orders are those that esp-hal documents from silicon.
#[test]
fn the_esp32s_i2s_sends_the_high_half_of_each_word_first() {
    let i2s = block!(esp32::i2s0::RegisterBlock);
    for (bits, expected) in [
        (8, &[0x12, 0x13, 0x10, 0x11, 0x16, 0x17, 0x14, 0x15, 0][..]),
        (16, &[0x1312, 0x1110, 0x1716, 0x1514, 0]),
    ] {
        let (mut bus, dma) =
            (I2sModel::new(BusQuirks::default()), GdmaModel::for_lanes(Chip::Esp32));
        let mut rig = Rig { dma: dma.unwrap(), ..Rig::new(Chip::Esp32c3, 0) };
        assert_eq!(rig.dma.base_address() as usize, esp32::I2S1::PTR.addr());
        assert_reset!(bus, i2s, i2s.conf(), i2s.fifo_conf(), i2s.conf1());
        assert_reset!(bus, i2s, i2s.clkm_conf(), i2s.sample_rate_conf());
        assert_reset!(rig.dma, i2s, i2s.lc_conf());
        set!(bus, i2s, i2s.clkm_conf(), clkm_div_num().bits(10));
        set!(
            bus,
            i2s,
            i2s.sample_rate_conf(),
            tx_bck_div_num().bits(32 / bits).tx_bits_mod().bits(bits)
        );
        set!(bus, i2s, i2s.conf2(), lcd_en().set_bit());
        set!(bus, i2s, i2s.fifo_conf(), tx_fifo_mod().bits(1));
        set!(bus, i2s, i2s.conf_chan(), tx_chan_mod().bits(1));
        set!(bus, i2s, i2s.conf1(), tx_stop_en().set_bit());
        set!(bus, i2s, i2s.int_ena(), tx_rempty().set_bit());

        rig.describe(0, OWNED | EOF, 0x10, 8, None);
        let first = rig.address(0);
        set!(rig.dma, i2s, i2s.lc_conf(), out_auto_wrback().set_bit());
        set!(rig.dma, i2s, i2s.out_link(), outlink_addr().bits(first).outlink_start().set_bit());
        rig.dma.fill(&mut rig.ram);
        let raw = load!(rig.dma, i2s, i2s.int_raw()).read();
        assert!(raw.out_done().bit() && !raw.out_eof().bit() && rig.ram[3] >> 7 == 0);

        run_to(&mut bus, &mut rig, 0);
        set!(bus, i2s, i2s.conf(), tx_start().set_bit());
        assert!(!load!(bus, i2s, i2s.state()).read().tx_idle().bit());
        assert_eq!(units(&mut bus, &mut rig), expected);
        assert!(load!(rig.dma, i2s, i2s.int_raw()).read().out_total_eof().bit());
        assert_eq!(load!(rig.dma, i2s, i2s.out_eof_des_addr()).read().bits(), first);
        assert!(load!(bus, i2s, i2s.int_st()).read().tx_rempty().bit());
        assert!(bus.shifter().violations().is_empty() && rig.dma.violations().is_empty());
    }
}

/// The manual's table of bit orders: B7 and then B3 on HD, down to B4 and then B0 on D.
#[test]
fn the_c3s_spi_sends_a_byte_on_four_lines_in_two_cycles() {
    let spi = block!(esp32c3::spi2::RegisterBlock);
    for (lsb_first, expected) in [(false, [0xc, 0x6, 0xc, 0x7]), (true, [0x6, 0xc, 0x7, 0xc])] {
        let mut rig = Rig::new(Chip::Esp32c3, 0);
        rig.describe(0, OWNED | EOF, 0xc6, 2, None);
        rig.start_dma();
        set!(rig.spi, spi, spi.user(), fwrite_quad().set_bit());
        set!(rig.spi, spi, spi.ctrl(), wp_pol().clear_bit().wr_bit_order().bit(lsb_first));
        rig.configure(16, true);
        rig.start();
        let units = [0, 1, 2, 3, 4].map(|cycle| {
            assert!(rig.spi.next_event(Some(&rig.dma)).unwrap() <= 4 * BIT);
            rig.run_to(cycle * BIT + BIT / 2);
            (0..4).map(|line| u8::from(rig.spi.lines.level(line)) << line).sum::<u8>()
        });
        // Q and HD still idle high, as after a reset.
        assert_eq!((&units[..4], units[4]), (&expected[..], 0b1010));
        assert_eq!(rig.state(), (false, true));
        rig.assert_violations(&[]);
    }
}
