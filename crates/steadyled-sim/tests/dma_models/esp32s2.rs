//! The ESP32-S2's SPI, which has no `update`, and keeps its DMA's registers among its own.

use esp32s2::spi2::RegisterBlock;
use steadyled::Chip;

use crate::{pac::*, rig::*};

/// Both models, as the one block that the CPU sees.
struct Block(Rig);

impl Block {
    fn read(&self, offset: u32) -> u32 {
        let is_shared = (0x4c..0x98).contains(&offset);
        self.0.spi.read(offset) | if is_shared { self.0.dma.read(offset) } else { 0 }
    }

    fn write(&mut self, offset: u32, value: u32) {
        self.0.dma.write(offset, value);
        self.0.dma.fill(&mut self.0.ram);
        self.0.spi.write(offset, value);
    }

    /// A data phase alone, on a line that idles low.
    fn sending(spi: &RegisterBlock, bits: u32) -> Self {
        let mut block = Self(Rig::new(Chip::Esp32s2, 0));
        // Too large for the later chips' `clkdiv_pre`.
        set!(block, spi, spi.clock(), bits(0).clkdiv_pre().bits(31));
        set!(block, spi, spi.ctrl(), d_pol().clear_bit());
        set!(block, spi, spi.user(), usr_command().clear_bit().usr_mosi().set_bit());
        set!(block, spi, spi.mosi_dlen(), usr_mosi_dbitlen().bits(bits - 1));
        block
    }
}

fn registers() -> RegisterBlock {
    // SAFETY: the block holds only integers in cells, for which zero is valid.
    unsafe { std::mem::zeroed() }
}

#[test]
fn addresses_and_reset_values_are_the_crate_s() {
    let (block, spi) = (Block(Rig::new(Chip::Esp32s2, 0)), &registers());
    let bases = [block.0.spi.base_address(), block.0.dma.base_address()];
    assert_eq!(bases, [esp32s2::SPI2::PTR.addr() as u32; 2]);
    assert_reset!(block, spi, spi.cmd(), spi.ctrl(), spi.clock(), spi.user(), spi.user1());
    assert_reset!(block, spi, spi.user2(), spi.mosi_dlen(), spi.misc(), spi.slave());
    assert_reset!(block, spi, spi.dma_conf(), spi.dma_out_link(), spi.dma_int_ena());
    assert!(load!(block, spi, spi.dma_outstatus()).read().dma_outfifo_empty().bit());
    assert!(block.0.spi.level());
}

#[test]
fn settings_act_at_once_and_the_buffer_repeats_after_72_bytes() {
    let spi = &registers();
    let mut block = Block::sending(spi, 8 * 74);
    assert!(!block.0.spi.level());
    for n in 0..18 {
        set!(block, spi, spi.w(n), bits(0x0403_0201 + 0x0404_0404 * n as u32));
    }
    set!(block, spi, spi.cmd(), usr().set_bit());
    block.0.run_to(8 * 74 * BIT - 1);
    assert!(load!(block, spi, spi.cmd()).read().usr().bit() && !block.0.spi.interrupt());
    block.0.run_to(8 * 74 * BIT);
    assert!(load!(block, spi, spi.slave()).read().trans_done().bit() && block.0.spi.interrupt());
    assert_eq!(block.0.bytes_sent(), (1..=72).chain(1..=2).collect::<Vec<u8>>());
    set!(block, spi, spi.slave(), trans_done().clear_bit());
    assert!(!block.0.spi.interrupt());
    block.0.assert_violations(&[]);
}

#[test]
fn its_dma_follows_a_chain_and_an_underrun_repeats_the_last_byte() {
    let spi = &registers();
    let mut block = Block::sending(spi, 8 * 62);
    block.0.describe(0, OWNED, 1, 40, Some(1));
    block.0.describe(1, OWNED | EOF, 101, 20, None);
    let address = block.0.address(0);
    set!(block, spi, spi.dma_conf(), out_auto_wrback().set_bit());
    set!(block, spi, spi.dma_out_link(), outlink_addr().bits(address).dma_tx_ena().set_bit());
    set!(block, spi, spi.dma_out_link(), outlink_start().set_bit());
    set!(block, spi, spi.cmd(), usr().set_bit());
    block.0.run_to(8 * 62 * BIT);
    assert_eq!(
        block.0.bytes_sent(),
        (1..=40).chain(101..=120).chain([120; 2]).collect::<Vec<u8>>()
    );
    let raw = load!(block, spi, spi.dma_int_raw()).read();
    assert!(raw.out_done().bit() && raw.out_eof().bit() && raw.out_total_eof().bit());
    assert!(raw.outfifo_empty_err().bit() && !raw.outlink_dscr_error().bit());
    assert_eq!(load!(block, spi, spi.out_eof_des_addr()).read().bits(), block.0.address(STRIDE));
    assert_eq!(block.0.ram[3] >> 7, 0, "the descriptor was handed back");
    block.0.assert_violations(&["ran out of DMA data"]);
    block.write(offset!(spi, spi.dma_int_clr()), raw.bits());
    assert_eq!(load!(block, spi, spi.dma_int_raw()).read().bits(), 0);
}
