//! A UART whose transmit FIFO drains at once, and which receives nothing.

use super::registers::RegisterPage;
use crate::emulator::layout::UartRegisters;
use crate::registers::Bits;

const FIFO: u32 = 0x00;
const INT_RAW: u32 = 0x04;
const INT_ST: u32 = 0x08;
const INT_ENA: u32 = 0x0c;
const INT_CLR: u32 = 0x10;
const CLKDIV: u32 = 0x14;
const STATUS: u32 = 0x1c;

const TXFIFO_EMPTY_AND_TX_DONE: u32 = 1 << 1 | 1 << 14;

pub(super) struct Uart {
    registers: RegisterPage,
    update: Bits,
}

impl Uart {
    pub fn new(layout: &UartRegisters) -> Self {
        let common = [(INT_RAW, TXFIFO_EMPTY_AND_TX_DONE), (CLKDIV, 0x2b6), (STATUS, 0xe000_c000)];
        let registers = RegisterPage::new(&[&common, layout.reset_values].concat());
        Self { registers, update: layout.update }
    }

    pub fn read(&self, offset: u32) -> u32 {
        if offset == INT_ST {
            self.registers[INT_RAW] & self.registers[INT_ENA]
        } else {
            self.registers[offset]
        }
    }

    /// Gives the byte that the write sends, if any.
    pub fn write(&mut self, offset: u32, value: u32) -> Option<u8> {
        match offset {
            FIFO => return Some(value as u8),
            INT_RAW | INT_CLR | STATUS => {}
            _ if offset == self.update.0 => self.registers[offset] = value & !self.update.1,
            _ => self.registers[offset] = value,
        }
        None
    }

    pub fn interrupt(&self) -> bool {
        self.read(INT_ST) != 0
    }
}
