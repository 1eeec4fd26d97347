//! Where each chip keeps the registers of PARL_IO's transmitter.

use steadyled::Chip;

use crate::registers::Bits;

#[derive(Debug)]
pub struct Layout {
    /// The fastest source of its clock.
    pub pll_hz: u32,
    pub length: Bits,
    /// The bits that `length` counts as one.
    pub length_unit: u32,
    pub width: Bits,
    /// The lines for each value of `width`.
    pub widths: &'static [u32],
    pub unpack_order: Bits,
    pub start: Bits,
    pub fifo_reset: Bits,
    pub idle_value: Bits,
    /// The valid signal, and ending on DMA's EOF.
    pub unmodelled: Bits,
    /// The interrupts' enable, raw, status and clear registers follow.
    pub status: u32,
    pub rx_start: Bits,
    pub reset_values: &'static [(u32, u32)],
}

const ESP32C6: Layout = Layout {
    pll_hz: 240_000_000,
    length: (0x08, 0xffff << 2),
    length_unit: 8,
    width: (0x08, 7 << 27),
    widths: &[16, 8, 4, 2, 1],
    unpack_order: (0x08, 1 << 26),
    start: (0x08, 1 << 19),
    fifo_reset: (0x08, 1 << 30),
    idle_value: (0x0c, 0xffff << 16),
    unmodelled: (0x08, 1 << 20),
    status: 0x10,
    rx_start: (0x00, 1 << 1),
    reset_values: &[],
};

const ESP32C5: Layout = Layout {
    pll_hz: 240_000_000,
    length: (0x10, 0x7_ffff << 9),
    length_unit: 1,
    width: (0x10, 7 << 29),
    widths: &[1, 2, 4, 8],
    unpack_order: (0x10, 1 << 28),
    start: (0x14, 1 << 31),
    fifo_reset: (0x1c, 1 << 30),
    idle_value: (0x18, 0xff << 14),
    unmodelled: (0x18, 1 << 31 | 1 << 13),
    status: 0x24,
    rx_start: (0x0c, 1 << 31),
    reset_values: &[(0x10, 3 << 29)],
};

const ESP32H2: Layout = Layout { pll_hz: 96_000_000, ..ESP32C5 };

impl Layout {
    pub fn of(chip: Chip) -> Option<&'static Self> {
        match chip {
            Chip::Esp32c5 => Some(&ESP32C5),
            Chip::Esp32c6 => Some(&ESP32C6),
            Chip::Esp32h2 => Some(&ESP32H2),
            _ => None,
        }
    }

    /// The interrupts' enable, raw, status and clear registers.
    pub fn interrupts(&self) -> [u32; 4] {
        [4, 8, 12, 16].map(|after| self.status + after)
    }
}
