//! Where each chip keeps GP-SPI2's registers, and what clocks it.

use steadyled::Chip;

use crate::{oscillators::XTAL_HZ, registers::Bits};

/// The offsets that all chips share.
pub const CMD: u32 = 0x00;
pub const ADDR: u32 = 0x04;
pub const CTRL: u32 = 0x08;
pub const BUFFER: u32 = 0x98;

/// Bits of `cmd`.
pub const UPDATE: u32 = 1 << 23;
pub const USR: u32 = 1 << 24;
/// Bits of `clk_gate`.
pub const CLOCK_ACTIVE: Bits = (0xe8, 1 << 1);
pub const CLOCK_FROM_PLL: Bits = (0xe8, 1 << 2);

#[derive(Debug)]
pub struct Layout {
    pub base: u32,
    /// The fastest source that it can have and take, which ESP-IDF chooses.
    pub source_hz: u32,
    /// Without `mst_clk_sel`. `None` where the source is not chosen in the peripheral.
    pub crystal_hz: Option<u32>,
    /// Whether settings wait for `update`.
    pub latches: bool,
    /// The bit of `ctrl` that sends the low bit first.
    pub order_bit: u32,
    pub clock: u32,
    /// The mask of `clkdiv_pre`, shifted down.
    pub most_pre: u32,
    /// `user1` and `user2` follow.
    pub user: u32,
    pub data_length: Bits,
    pub buffer_bytes: u32,
    /// Whether a longer transfer goes round the buffer, or repeats its last byte up to each 256th.
    pub buffer_wraps: bool,
    pub dma_tx: Bits,
    pub dma_rx: Bits,
    pub fifo_resets: Bits,
    pub slave_mode: Bits,
    pub soft_reset: Bits,
    pub int_enable: u32,
    pub int_clear: u32,
    pub int_raw: u32,
    pub int_status: u32,
    /// A mask in `int_raw`.
    pub underrun: u32,
    pub done: Bits,
    pub done_enable: Bits,
    pub reset_values: &'static [(u32, u32)],
}

const ESP32S2: Layout = Layout {
    base: 0x3f42_4000,
    source_hz: 80_000_000,
    crystal_hz: None,
    latches: false,
    order_bit: 26,
    clock: 0x14,
    most_pre: 0x1fff,
    user: 0x18,
    data_length: (0x24, 0x7f_ffff),
    buffer_bytes: 72,
    buffer_wraps: true,
    dma_tx: (0x50, 1 << 31),
    dma_rx: (0x54, 1 << 31),
    fifo_resets: (0x4c, 0xf << 2),
    slave_mode: (0x30, 1 << 30),
    soft_reset: (0x30, 1 << 31),
    int_enable: 0x58,
    int_clear: 0x64,
    int_raw: 0x5c,
    int_status: 0x60,
    underrun: 1 << 10,
    done: (0x30, 1 << 4),
    done_enable: (0x30, 1 << 9),
    reset_values: &[
        (CTRL, 0x002c_0000),
        (0x14, 0x8000_3043),
        (0x18, 0x8000_00c0),
        (0x1c, 0xb800_0007),
        (0x20, 0x7000_0000),
        (0x2c, 0x3e),
        (0x30, 0x200),
    ],
};

const ESP32S3: Layout = Layout {
    base: 0x6002_4000,
    source_hz: 80_000_000,
    crystal_hz: Some(XTAL_HZ),
    latches: true,
    order_bit: 25,
    clock: 0x0c,
    most_pre: 0xf,
    user: 0x10,
    data_length: (0x1c, 0x3_ffff),
    buffer_bytes: 64,
    buffer_wraps: true,
    dma_tx: (0x30, 1 << 28),
    dma_rx: (0x30, 1 << 27),
    fifo_resets: (0x30, 7 << 29),
    slave_mode: (0xe0, 1 << 26),
    soft_reset: (0xe0, 1 << 27),
    int_enable: 0x34,
    int_clear: 0x38,
    int_raw: 0x3c,
    int_status: 0x40,
    underrun: 1 << 1,
    done: (0x3c, 1 << 12),
    done_enable: (0x34, 1 << 12),
    reset_values: &[
        (CTRL, 0x003c_0000),
        (0x0c, 0x8000_3043),
        (0x10, 0x8000_00c0),
        (0x14, 0xb841_0007),
        (0x18, 0x7800_0000),
        (0x20, 0x3e),
        (0xe0, 0x0280_0000),
    ],
};

const ESP32C3: Layout = Layout { order_bit: 26, ..ESP32S3 };
const ESP32C6: Layout =
    Layout { base: 0x6008_1000, crystal_hz: None, buffer_wraps: false, ..ESP32S3 };
const ESP32C5: Layout = ESP32C6;
const ESP32H2: Layout = Layout { source_hz: 48_000_000, ..ESP32C6 };
const ESP32P4: Layout = Layout { base: 0x500d_0000, ..ESP32C6 };

impl Layout {
    pub fn of(chip: Chip) -> Option<&'static Self> {
        match chip {
            Chip::Esp32 => None,
            Chip::Esp32s2 => Some(&ESP32S2),
            Chip::Esp32s3 => Some(&ESP32S3),
            Chip::Esp32c3 => Some(&ESP32C3),
            Chip::Esp32c5 => Some(&ESP32C5),
            Chip::Esp32c6 => Some(&ESP32C6),
            Chip::Esp32h2 => Some(&ESP32H2),
            Chip::Esp32p4 => Some(&ESP32P4),
            unknown => unimplemented!("the {unknown} has no model of its SPI"),
        }
    }

    /// The offset and shift of a transfer's byte in the buffer, whose high part begins at `w8`.
    pub fn buffer_byte(&self, index: u32, high_part: bool) -> (u32, u32) {
        let first = if high_part { 32 } else { 0 };
        let bytes = self.buffer_bytes - first;
        let at =
            first + if self.buffer_wraps { index % bytes } else { (index % 256).min(bytes - 1) };
        (BUFFER + (at & !3), 8 * (at % 4))
    }
}
