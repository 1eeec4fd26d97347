//! A peripheral's first 64 registers, as plain words.

/// A register's offset or address, and a mask in it.
pub type Bits = (u32, u32);

#[derive(Clone, Debug)]
pub struct Registers([u32; 64]);

impl Registers {
    pub fn new(reset_values: &[(u32, u32)]) -> Self {
        let mut registers = Self([0; 64]);
        for &(offset, value) in reset_values {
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

    /// The bits under the mask, shifted down.
    pub fn field(&self, (offset, mask): Bits) -> u32 {
        (self.get(offset) & mask) >> mask.trailing_zeros()
    }

    pub fn put(&mut self, (offset, mask): Bits, on: bool) {
        self.set(offset, self.get(offset) & !mask | if on { mask } else { 0 });
    }

    /// Whether a bit that clears itself was written.
    pub fn take(&mut self, command: Bits) -> bool {
        let asked = self.has(command);
        self.put(command, false);
        asked
    }
}
