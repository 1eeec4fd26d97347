//! The DMA mode of the ESP32-S3 and ESP32-P4.

use steadyled::Chip;
use steadyled_sim::{gdma::GdmaModel, rmt::Quirks};

use crate::rig::*;

/// `RMT_DMA_ACCESS_EN_CH3` in the manual. The register crates lack it.
const DMA_ACCESS: u32 = 1 << 25;

struct Fed {
    rig: Rig,
    dma: GdmaModel,
    ram: Vec<u8>,
}

impl Fed {
    /// A channel in DMA mode, and a DMA channel that is started on `words`.
    fn new(quirks: Quirks, channel: usize, config: Config, words: &[u32]) -> Self {
        Self::on(Chip::Esp32s3, quirks, channel, config, words)
    }

    fn on(chip: Chip, quirks: Quirks, channel: usize, config: Config, words: &[u32]) -> Self {
        let mut rig = Rig::new(chip, quirks, channel, config);
        let tx_conf0 = 0x20 + 4 * channel as u32;
        let value = rig.read(tx_conf0);
        rig.write(tx_conf0, value | DMA_ACCESS);

        let mut dma = GdmaModel::for_rmt(chip).unwrap();
        let (base, length) = (dma.ram_addresses().start, size_of_val(words) as u32);
        let descriptor = [3 << 30 | length << 12 | length, base + 12, 0];
        let mut ram: Vec<u8> =
            descriptor.iter().chain(words).flat_map(|w| w.to_le_bytes()).collect();
        // `out_peri_sel` with `SOC_GDMA_TRIG_PERIPH_RMT0`, and `out_link` with its start bit.
        let writes: &[_] = match chip {
            Chip::Esp32s3 => &[(0xa8, 9), (0x80, 1 << 21 | base & 0xf_ffff)],
            Chip::Esp32p4 => &[(0x100, 10), (0x3b8, base), (0xe0, 1 << 1)],
            other => panic!("the RMT of the {other} has no DMA"),
        };
        writes.iter().for_each(|&(offset, value)| dma.write(offset, value));
        dma.fill(&mut ram);
        Self { rig, dma, ram }
    }

    fn run_to(&mut self, words: u64) {
        self.rig.now = words * WORD;
        self.rig.model.advance_with_dma(self.rig.now, &mut self.dma, &mut self.ram);
    }

    fn start(&mut self) {
        self.run_to(0);
        self.rig.trigger(false, true);
    }
}

fn frame(words: usize) -> Vec<u32> {
    (0..words).map(numbered).chain([0]).collect()
}

#[test]
fn more_than_a_block_goes_out_with_no_help_from_the_cpu() {
    for (chip, quirks) in Quirks::all().flat_map(|q| [(Chip::Esp32s3, q), (Chip::Esp32p4, q)]) {
        let mut fed = Fed::on(chip, quirks, 3, Config::BASIC, &frame(200));
        fed.start();
        fed.run_to(300);
        assert_eq!(fed.rig.numbers_sent(), Vec::from_iter(0..200));
        let flags = fed.rig.take_flags();
        assert!(flags.end && !flags.error);
        fed.rig.assert_clean();
    }
}

#[test]
fn memory_is_read_a_block_and_a_fifo_ahead_of_the_wire() {
    let mut fed = Fed::new(Quirks::default(), 3, Config::BASIC, &frame(200));
    fed.start();
    fed.run_to(10);
    fed.ram[12..].fill(0);
    fed.run_to(300);
    assert_eq!(fed.rig.numbers_sent(), Vec::from_iter(0..11 + 48 + 8));
}

#[test]
fn a_starved_channel_sends_old_words() {
    for quirks in Quirks::all() {
        let mut fed = Fed::new(quirks, 3, Config::BASIC, &frame(60)[..60]);
        fed.start();
        fed.run_to(59);
        fed.rig.assert_clean();
        fed.run_to(63);
        assert_eq!(fed.rig.numbers_sent(), Vec::from_iter((0..60).chain(12..15)));
        fed.rig.assert_violation("ran out of DMA data");
    }
}

#[test]
fn starting_before_the_data_is_there_is_a_violation() {
    let mut fed = Fed::new(Quirks::default(), 3, Config::BASIC, &frame(60));
    fed.rig.trigger(false, true);
    fed.rig.assert_violation("ran out of DMA data");
}

#[test]
fn the_cpu_must_leave_the_block_alone() {
    let mut fed = Fed::new(Quirks::default(), 3, Config::BASIC, &frame(20));
    fed.start();
    fed.rig.write(0x800 + 4 * (3 * 48 - 1), 0);
    fed.rig.assert_clean();
    fed.rig.fill(5, [0]);
    fed.rig.assert_violation("accessed by the CPU");
}

#[test]
fn only_channel_3_with_one_block_and_wrap_will_do() {
    for (channel, config, violation) in [
        (2, Config::BASIC, "only channel 3"),
        (3, Config { wrap: false, ..Config::BASIC }, "one block and wrap"),
        (3, Config { blocks: 2, ..Config::BASIC }, "one block and wrap"),
    ] {
        let mut fed = Fed::new(Quirks::default(), channel, config, &frame(20));
        fed.start();
        fed.rig.assert_violation(violation);
    }
}
