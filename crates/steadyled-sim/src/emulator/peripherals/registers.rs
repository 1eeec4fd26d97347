//! Storage for the registers that only hold what was written.

use std::ops::{Index, IndexMut};

use crate::words::{bit, join};

/// One 4 KiB page of registers, indexed by byte offset.
pub(super) struct RegisterPage(Box<[u32; 1024]>);

impl RegisterPage {
    /// All zero but for the given offsets and reset values.
    pub fn new(reset_values: &[(u32, u32)]) -> Self {
        let mut registers = Self(Box::new([0; 1024]));
        for &(offset, value) in reset_values {
            registers[offset] = value;
        }
        registers
    }

    pub fn bit(&self, offset: u32, at: u32) -> bool {
        bit(self[offset], at)
    }

    /// The 64-bit value in two registers.
    pub fn pair(&self, low: u32, high: u32) -> u64 {
        join(self[low], self[high])
    }
}

impl Index<u32> for RegisterPage {
    type Output = u32;

    fn index(&self, offset: u32) -> &u32 {
        &self.0[offset as usize / 4 % 1024]
    }
}

impl IndexMut<u32> for RegisterPage {
    fn index_mut(&mut self, offset: u32) -> &mut u32 {
        &mut self.0[offset as usize / 4 % 1024]
    }
}
