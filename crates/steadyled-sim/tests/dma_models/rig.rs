//! An SPI, one DMA channel and their RAM, with a clock that the test moves.

use steadyled::Chip;
use steadyled_sim::{gdma::GdmaModel, spi::SpiModel};
use steadyled_wave::{NANOSECOND, Picos};

use crate::pac::*;

/// The bit time after [`Rig::configure`]: 80 MHz, divided by 2 and by 16.
pub const BIT: Picos = 400 * NANOSECOND;
/// From one descriptor to the next: the ESP32-P4 wants multiples of 8.
pub const STRIDE: usize = 16;
pub const OWNED: u32 = 1 << 31;
pub const EOF: u32 = 1 << 30;
/// Where the buffers begin. The RAM's byte at this offset plus `n` is `n`.
pub const DATA: usize = 0x100;

pub struct Rig {
    pub chip: Chip,
    pub channel: usize,
    /// Whether the controller is the RMT's, and not the SPI's.
    pub for_rmt: bool,
    pub spi: SpiModel,
    pub dma: GdmaModel,
    pub ram: Vec<u8>,
    pub now: Picos,
}

impl Rig {
    pub fn new(chip: Chip, channel: usize) -> Self {
        println!("{chip} channel {channel}");
        let (mut spi, dma) = SpiModel::new(chip).zip(GdmaModel::new(chip)).unwrap();
        spi.set_source_hz(80_000_000);
        let ram = (0..0x200).map(|n| n as u8).collect();
        Self { chip, channel, for_rmt: false, spi, dma, ram, now: 0 }
    }

    /// Each GDMA channel that can feed an SPI, straight from reset.
    pub fn each() -> impl Iterator<Item = Self> {
        let channels = |chip| match chip {
            Chip::Esp32 | Chip::Esp32s2 => 0,
            Chip::Esp32c3 | Chip::Esp32c5 | Chip::Esp32c6 | Chip::Esp32h2 | Chip::Esp32p4 => 3,
            Chip::Esp32s3 => 5,
            other => panic!("the tests do not know the {other}"),
        };
        Chip::ALL.iter().flat_map(move |&chip| (0..channels(chip)).map(move |n| Self::new(chip, n)))
    }

    /// Those, and the channels of the ESP32-P4's other controller.
    pub fn each_channel() -> impl Iterator<Item = Self> {
        let ahb = || GdmaModel::for_rmt(Chip::Esp32p4).unwrap();
        let other = move |n| Self { for_rmt: true, dma: ahb(), ..Self::new(Chip::Esp32p4, n) };
        Self::each().chain((0..3).map(other))
    }

    /// `SOC_GDMA_TRIG_PERIPH_SPI2` or `_RMT0` in ESP-IDF.
    pub fn peripheral(&self) -> u32 {
        match self.chip {
            Chip::Esp32p4 if self.for_rmt => 10,
            Chip::Esp32c5 | Chip::Esp32p4 => 1,
            Chip::Esp32s2 | Chip::Esp32s3 | Chip::Esp32c3 | Chip::Esp32c6 | Chip::Esp32h2 => 0,
            other => panic!("the tests do not know the {other}"),
        }
    }

    pub fn address(&self, offset: usize) -> u32 {
        self.dma.ram_addresses().start + offset as u32
    }

    /// Writes descriptor number `index`, for `length` bytes from `from` on.
    pub fn describe(
        &mut self,
        index: usize,
        flags: u32,
        from: usize,
        length: u32,
        next: Option<usize>,
    ) {
        let next = next.map_or(0, |next| self.address(STRIDE * next));
        let words = [flags | length << 12 | length, self.address(DATA + from), next];
        self.ram[STRIDE * index..][..12]
            .copy_from_slice(words.map(u32::to_le_bytes).as_flattened());
    }

    /// Starts the channel on descriptor 0.
    pub fn start_dma(&mut self) {
        self.start_dma_at(self.address(0));
    }

    pub fn start_dma_at(&mut self, address: u32) {
        let (n, peripheral) = (self.channel, self.peripheral() as u8);
        macro_rules! point {
            ($pac:ident::$module:ident, $dma:ident => $register:expr) => {
                with_blocks!($pac::$module, _, $dma, _ = 0, {
                    set!(self.dma, $dma, $register, outlink_addr().bits(address))
                })
            };
        }
        match self.chip {
            Chip::Esp32s3 => point!(esp32s3::dma, dma => dma.ch(n).out_link()),
            Chip::Esp32c3 => point!(esp32c3::dma, dma => dma.ch(n).out_link()),
            Chip::Esp32c5 => point!(esp32c5::dma, dma => dma.out_link_addr_ch(n)),
            Chip::Esp32c6 => point!(esp32c6::dma, dma => dma.ch(n).out_link()),
            Chip::Esp32h2 => point!(esp32h2::dma, dma => dma.ch(n).out_link()),
            Chip::Esp32p4 if self.for_rmt => {
                point!(esp32p4::ahb_dma, dma => dma.out_link_addr_ch(n))
            }
            Chip::Esp32p4 => point!(esp32p4::axi_dma, dma => dma.ch(n).out_link2()),
            other => panic!("the {other} has no GDMA"),
        }
        with_blocks!(self, |_, dma, _| {
            let ch = dma.ch(n);
            set!(self.dma, dma, ch.out_peri_sel(), peri_out_sel().bits(peripheral));
            set!(self.dma, dma, ch.out_link(), outlink_start().set_bit());
        });
        self.dma.fill(&mut self.ram);
    }

    /// Up to `most` bytes, as a peripheral would get them.
    pub fn take(&mut self, most: usize) -> Vec<u8> {
        std::iter::from_fn(|| self.dma.take(self.peripheral(), &mut self.ram)).take(most).collect()
    }

    /// The channel's flags, in the order done, EOF, total EOF and descriptor error.
    pub fn dma_flags(&self) -> [bool; 4] {
        with_blocks!(self, |_, dma, flags| {
            let raw = load!(self.dma, dma, flags.raw()).read();
            [
                raw.out_done().bit(),
                raw.out_eof().bit(),
                raw.out_total_eof().bit(),
                raw.out_dscr_err().bit(),
            ]
        })
    }

    /// Sets up a data phase alone, on a line that idles low.
    pub fn configure(&mut self, bits: u32, by_dma: bool) {
        with_blocks!(self, |spi, _dma, _| {
            set!(self.spi, spi, spi.clk_gate(), mst_clk_active().set_bit().mst_clk_sel().set_bit());
            set!(
                self.spi,
                spi,
                spi.clock(),
                clk_equ_sysclk().clear_bit().clkdiv_pre().bits(1).clkcnt_n().bits(15)
            );
            set!(self.spi, spi, spi.ctrl(), d_pol().clear_bit());
            set!(self.spi, spi, spi.user(), usr_command().clear_bit().usr_mosi().set_bit());
            set!(self.spi, spi, spi.ms_dlen(), ms_data_bitlen().bits(bits - 1));
            set!(self.spi, spi, spi.dma_conf(), dma_tx_ena().bit(by_dma));
        });
        self.update();
    }

    pub fn update(&mut self) {
        with_blocks!(self, |spi, _dma, _| set!(self.spi, spi, spi.cmd(), update().set_bit()));
    }

    pub fn start(&mut self) {
        with_blocks!(self, |spi, _dma, _| set!(self.spi, spi, spi.cmd(), usr().set_bit()));
    }

    pub fn run_to(&mut self, now: Picos) {
        self.now = now;
        self.spi.advance(now, Some((&mut self.dma, &mut self.ram)));
    }

    /// Whether the SPI is busy, and whether its done flag is up.
    pub fn state(&self) -> (bool, bool) {
        with_blocks!(self, |spi, _dma, _| (
            load!(self.spi, spi, spi.cmd()).read().usr().bit(),
            load!(self.spi, spi, spi.dma_int_raw()).read().trans_done().bit()
        ))
    }

    /// The line up to now, sampled in the middle of each bit.
    pub fn bytes_sent(&mut self) -> Vec<u8> {
        let mut edges = Vec::new();
        self.spi.take_edges(|at, level| edges.push((at, level)));
        let high = |bit| {
            edges.iter().rfind(|edge| edge.0 <= bit * BIT + BIT / 2).is_none_or(|edge| edge.1)
        };
        let byte = |index| (0..8).fold(0, |byte, bit| byte << 1 | u8::from(high(8 * index + bit)));
        (0..self.now / (8 * BIT)).map(byte).collect()
    }

    #[track_caller]
    pub fn assert_violations(&self, parts: &[&str]) {
        let found = [self.spi.violations(), self.dma.violations()].concat();
        let same = found.iter().zip(parts).all(|(text, part)| text.contains(part));
        assert!(same && found.len() == parts.len(), "{found:?} is not {parts:?}");
    }
}
