//! GP-SPI2's registers, and the settings in them.

use super::layout::{ADDR, Bits, CTRL, Layout};

#[derive(Clone, Debug)]
pub struct Registers([u32; 64]);

impl Registers {
    pub fn new(layout: &Layout) -> Self {
        let mut registers = Self([0; 64]);
        for &(offset, value) in layout.reset_values {
            registers.set(offset, value);
        }
        registers
    }

    pub fn get(&self, offset: u32) -> u32 {
        self.0.get(offset as usize / 4).copied().unwrap_or(0)
    }

    pub fn set(&mut self, offset: u32, value: u32) {
        if let Some(word) = self.0.get_mut(offset as usize / 4) {
            *word = value;
        }
    }

    pub fn has(&self, (offset, mask): Bits) -> bool {
        self.get(offset) & mask != 0
    }

    pub fn put(&mut self, (offset, mask): Bits, on: bool) {
        self.set(offset, self.get(offset) & !mask | if on { mask } else { 0 });
    }
}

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

    pub fn uses_more_lines(&self) -> bool {
        self.user & (7 << 12 | 3 << 3) != 0 || self.ctrl & (7 << 14 | 0x3f << 5) != 0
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

fn bit(word: u32, index: u32) -> bool {
    word >> index & 1 != 0
}
