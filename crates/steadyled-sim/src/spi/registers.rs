//! The settings in GP-SPI2's registers.

use super::layout::{ADDR, CTRL, Layout};
use crate::{registers::Registers, words::bit};

/// What the `update` bit carries into the SPI clock domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    ctrl: u32,
    /// Source clock cycles in a bit.
    pub divider: u32,
    user: u32,
    user1: u32,
    user2: u32,
    pub data_bits: u32,
}

impl Settings {
    pub fn decode(layout: &Layout, registers: &Registers) -> Self {
        let [ctrl, clock, length] =
            [CTRL, layout.clock, layout.data_length.0].map(|offset| registers.get(offset));
        let [user, user1, user2] = [0, 4, 8].map(|offset| registers.get(layout.user + offset));
        let (pre, n) = (clock >> 18 & layout.most_pre, clock >> 12 & 63);
        let divider = if bit(clock, 31) { 1 } else { (pre + 1) * (n + 1) };
        Self { ctrl, divider, user, user1, user2, data_bits: (length & layout.data_length.1) + 1 }
    }

    pub fn idles_high(&self) -> bool {
        bit(self.ctrl, 19)
    }

    /// The idle levels of D, Q, WP and HD, from the low bit up.
    pub fn idle_levels(&self) -> u16 {
        (0..).zip([19, 18, 21, 20]).map(|(line, at)| u16::from(bit(self.ctrl, at)) << line).sum()
    }

    /// The lines that carry the data phase.
    pub fn data_lines(&self) -> u32 {
        if bit(self.user, 13) { 4 } else { 1 }
    }

    pub fn is_full_duplex(&self) -> bool {
        bit(self.user, 0)
    }

    pub fn lsb_first(&self, order_bit: u32) -> bool {
        bit(self.ctrl, order_bit)
    }

    pub fn sends(&self) -> bool {
        bit(self.user, 27)
    }

    pub fn receives(&self) -> bool {
        bit(self.user, 28)
    }

    pub fn sends_high_part(&self) -> bool {
        bit(self.user, 25)
    }

    pub fn receives_high_part(&self) -> bool {
        bit(self.user, 24)
    }

    /// Whether it has several lines for anything but sending data on four.
    pub fn uses_other_lines(&self) -> bool {
        let reads_on_several = self.receives() && self.ctrl & 7 << 14 != 0;
        self.user & (5 << 12 | 3 << 3) != 0 || self.ctrl & 0x3f << 5 != 0 || reads_on_several
    }

    /// The levels of the command, address and dummy phases.
    pub fn preamble(&self, registers: &Registers, lsb_first: bool) -> Vec<bool> {
        let length = |enable, field: u32| if bit(self.user, enable) { field + 1 } else { 0 };
        let bits = |bytes: [u8; 4], length| {
            (0..length).map(move |n: u32| bit_of(bytes[n as usize / 8], n % 8, lsb_first))
        };
        let command = bits(self.user2.to_le_bytes(), length(31, self.user2 >> 28));
        let address = bits(registers.get(ADDR).to_be_bytes(), length(30, self.user1 >> 27));
        let dummy = (0..length(29, self.user1 & 0xff)).map(|_| self.idles_high());
        command.chain(address).chain(dummy).collect()
    }
}

/// The bit of a byte that goes out in place `index`.
pub fn bit_of(byte: u8, index: u32, lsb_first: bool) -> bool {
    bit(byte.into(), if lsb_first { index } else { 7 - index })
}
