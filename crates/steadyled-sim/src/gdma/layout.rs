//! Where each DMA controller keeps the registers of its out channels.

use std::ops::Range;

use steadyled::Chip;

/// A register, or a group of them, that each channel has.
#[derive(Clone, Copy, Debug)]
pub struct Each {
    first: u32,
    stride: u32,
}

impl Each {
    pub fn of(self, channel: usize) -> u32 {
        self.first + self.stride * channel as u32
    }
}

/// Masks in a channel's interrupt registers.
#[derive(Debug)]
pub struct Flags {
    pub done: u32,
    pub eof: u32,
    pub descriptor_error: u32,
    pub total_eof: u32,
}

/// Masks in `out_conf0`.
#[derive(Debug)]
pub struct ConfBits {
    pub reset: u32,
    pub write_back: u32,
    pub eof_when_taken: u32,
}

/// Masks in `out_link`, and `in_link`'s start bit.
#[derive(Debug)]
pub struct LinkBits {
    pub stop: u32,
    pub start: u32,
    pub restart: u32,
    pub parked: u32,
    pub in_start: u32,
}

#[derive(Debug)]
pub struct Layout {
    pub base: u32,
    pub ram: Range<u32>,
    pub channels: usize,
    /// What `out_peri_sel` calls the peripheral that the controller is asked for. The board
    /// selects it. LCD_CAM and PARL_IO know their own numbers, so that the two can disagree.
    pub peripheral: u32,
    pub descriptor_alignment: u32,
    /// The start of an out channel's registers.
    pub out: Each,
    pub conf0_at_reset: u32,
    pub conf_bits: ConfBits,
    /// These count from `out`.
    pub conf0: u32,
    pub conf1: Option<u32>,
    pub fifo_status: u32,
    pub link: u32,
    pub eof_address: u32,
    pub fetched: u32,
    /// `None` where the channel belongs to its peripheral.
    pub peripheral_select: Option<u32>,
    pub link_bits: LinkBits,
    /// The first descriptor's address. Without it, `out_link` holds the low 20 bits.
    pub link_address: Option<Each>,
    pub interrupts: Each,
    /// From `interrupts`: the raw flags, and the status, enable and clear registers.
    pub interrupt_order: [u32; 4],
    pub flags: Flags,
    pub in_link: Each,
    /// The masks of the FIFO's full and empty bits.
    pub fifo_full: u32,
    pub fifo_empty: u32,
}

const OWN_REGISTER: Flags = Flags { done: 1, eof: 2, descriptor_error: 4, total_eof: 8 };

/// SPI2's own DMA, whose registers lie among the SPI's.
const ESP32S2: Layout = Layout {
    base: 0x3f42_4000,
    ram: 0x3ffb_0000..0x4000_0000,
    channels: 1,
    peripheral: 0,
    descriptor_alignment: 4,
    out: Each { first: 0x4c, stride: 0 },
    conf0_at_reset: 1 << 9,
    conf_bits: ConfBits { reset: 1 << 3, write_back: 1 << 8, eof_when_taken: 1 << 9 },
    conf0: 0,
    conf1: None,
    fifo_status: 0x44,
    link: 0x04,
    eof_address: 0x34,
    fetched: 0x38,
    peripheral_select: None,
    link_bits: LinkBits {
        stop: 1 << 28,
        start: 1 << 29,
        restart: 1 << 30,
        parked: 0,
        in_start: 1 << 29,
    },
    link_address: None,
    interrupts: Each { first: 0x58, stride: 0 },
    interrupt_order: [0x4, 0x8, 0x0, 0xc],
    flags: Flags { done: 1 << 6, eof: 1 << 7, descriptor_error: 1 << 1, total_eof: 1 << 8 },
    in_link: Each { first: 0x54, stride: 0 },
    fifo_full: 1 << 30,
    fifo_empty: 1 << 31,
};

/// I2S1's own DMA, whose registers lie among the I2S's.
const ESP32_FOR_LANES: Layout = Layout {
    base: 0x3ff6_d000,
    ram: 0x3ffa_e000..0x4000_0000,
    out: Each { first: 0, stride: 0 },
    conf0_at_reset: 1 << 8,
    conf_bits: ConfBits { reset: 1 << 1, write_back: 1 << 6, eof_when_taken: 1 << 8 },
    conf0: 0x60,
    fifo_status: 0x70,
    link: 0x30,
    eof_address: 0x38,
    fetched: 0x54,
    link_bits: LinkBits { parked: 1 << 31, ..ESP32S2.link_bits },
    interrupts: Each { first: 0x0c, stride: 0 },
    interrupt_order: [0x0, 0x4, 0x8, 0xc],
    flags: Flags { done: 1 << 11, eof: 1 << 12, descriptor_error: 1 << 14, total_eof: 1 << 16 },
    in_link: Each { first: 0x34, stride: 0 },
    // The manual does not say what `lc_state1` shows.
    fifo_full: 0,
    fifo_empty: 0,
    ..ESP32S2
};

const ESP32C3: Layout = Layout {
    base: 0x6003_f000,
    ram: 0x3fc8_0000..0x3fce_0000,
    channels: 3,
    peripheral: 0,
    descriptor_alignment: 4,
    out: Each { first: 0xd0, stride: 0xc0 },
    conf0_at_reset: 1 << 3,
    conf_bits: ConfBits { reset: 1, write_back: 1 << 2, eof_when_taken: 1 << 3 },
    conf0: 0,
    conf1: Some(0x04),
    fifo_status: 0x08,
    link: 0x10,
    eof_address: 0x18,
    fetched: 0x20,
    peripheral_select: Some(0x30),
    link_bits: LinkBits {
        stop: 1 << 20,
        start: 1 << 21,
        restart: 1 << 22,
        parked: 1 << 23,
        in_start: 1 << 22,
    },
    link_address: None,
    interrupts: Each { first: 0x00, stride: 0x10 },
    interrupt_order: [0x0, 0x4, 0x8, 0xc],
    flags: Flags { done: 1 << 3, eof: 1 << 4, descriptor_error: 1 << 6, total_eof: 1 << 8 },
    in_link: Each { first: 0x80, stride: 0xc0 },
    fifo_full: 1,
    fifo_empty: 2,
};

const ESP32C6: Layout = Layout {
    base: 0x6008_0000,
    ram: 0x4080_0000..0x4088_0000,
    interrupts: Each { first: 0x30, stride: 0x10 },
    flags: OWN_REGISTER,
    ..ESP32C3
};

const ESP32C6_FOR_LANES: Layout = Layout { peripheral: 9, ..ESP32C6 };

const ESP32H2: Layout = Layout { ram: 0x4080_0000..0x4085_0000, ..ESP32C6 };

const ESP32C5: Layout = Layout {
    ram: 0x4080_0000..0x4086_0000,
    peripheral: 1,
    link_bits: LinkBits { stop: 1, start: 2, restart: 4, parked: 8, in_start: 4 },
    link_address: Some(Each { first: 0x3b8, stride: 4 }),
    ..ESP32C6
};

const ESP32H2_FOR_LANES: Layout = Layout { peripheral: 9, ..ESP32H2 };
const ESP32C5_FOR_LANES: Layout = Layout { peripheral: 9, ..ESP32C5 };

const ESP32S3: Layout = Layout {
    base: 0x6003_f000,
    ram: 0x3fc8_8000..0x3fd0_0000,
    channels: 5,
    out: Each { first: 0x60, stride: 0xc0 },
    fifo_status: 0x18,
    link: 0x20,
    eof_address: 0x28,
    fetched: 0x30,
    peripheral_select: Some(0x48),
    interrupts: Each { first: 0x68, stride: 0xc0 },
    flags: OWN_REGISTER,
    in_link: Each { first: 0x20, stride: 0xc0 },
    // Its three FIFOs in a row show as one.
    fifo_full: 0b01_0101,
    fifo_empty: 0b10_1010,
    ..ESP32C3
};

const ESP32S3_FOR_RMT: Layout = Layout { peripheral: 9, ..ESP32S3 };

const ESP32S3_FOR_LANES: Layout = Layout { peripheral: 5, ..ESP32S3 };

const ESP32P4_AHB: Layout = Layout {
    base: 0x5008_5000,
    ram: 0x4ff0_0000..0x4ffc_0000,
    peripheral: 10,
    conf0_at_reset: 0x108,
    ..ESP32C5
};

const ESP32P4_AXI: Layout = Layout {
    base: 0x5008_a000,
    peripheral: 1,
    descriptor_alignment: 8,
    out: Each { first: 0x148, stride: 0x68 },
    conf0_at_reset: 1 << 3,
    eof_address: 0x1c,
    fetched: 0x24,
    peripheral_select: Some(0x34),
    link_address: Some(Each { first: 0x15c, stride: 0x68 }),
    interrupts: Each { first: 0x138, stride: 0x68 },
    in_link: Each { first: 0x20, stride: 0x68 },
    fifo_full: 0x4401,
    fifo_empty: 0x8802,
    ..ESP32P4_AHB
};

/// The controllers that feed a chip's SPI2, its RMT and its bus for lanes.
pub struct Controllers {
    pub spi: Option<&'static Layout>,
    pub rmt: Option<&'static Layout>,
    pub lanes: Option<&'static Layout>,
}

impl Controllers {
    pub fn of(chip: Chip) -> Self {
        let (spi, rmt, lanes) = match chip {
            Chip::Esp32 => (None, None, Some(&ESP32_FOR_LANES)),
            Chip::Esp32s2 => (Some(&ESP32S2), None, None),
            Chip::Esp32s3 => (Some(&ESP32S3), Some(&ESP32S3_FOR_RMT), Some(&ESP32S3_FOR_LANES)),
            Chip::Esp32c3 => (Some(&ESP32C3), None, Some(&ESP32C3)),
            Chip::Esp32c5 => (Some(&ESP32C5), None, Some(&ESP32C5_FOR_LANES)),
            Chip::Esp32c6 => (Some(&ESP32C6), None, Some(&ESP32C6_FOR_LANES)),
            Chip::Esp32h2 => (Some(&ESP32H2), None, Some(&ESP32H2_FOR_LANES)),
            Chip::Esp32p4 => (Some(&ESP32P4_AXI), Some(&ESP32P4_AHB), None),
            unknown => unimplemented!("the {unknown} has no model of its DMA"),
        };
        Self { spi, rmt, lanes }
    }
}

impl Layout {
    /// Where `length` bytes at `address` lie in a slice of `available` bytes of the RAM.
    pub fn span(&self, address: u32, length: u32, available: usize) -> Option<Range<usize>> {
        let start = address.checked_sub(self.ram.start)? as usize;
        let end = start + length as usize;
        (end <= available.min(self.ram.len())).then_some(start..end)
    }
}
