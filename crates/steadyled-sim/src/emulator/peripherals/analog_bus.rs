//! The ESP32-C6's internal I2C bus to its analogue registers. Every transfer ends at once.

use std::collections::HashMap;

use super::registers::RegisterPage;

const MASTERS: [u32; 2] = [0x00, 0x04];
const ANA_CONF0: u32 = 0x18;

const WRITE: u32 = 1 << 24;
const PLL_CALIBRATED: u32 = 1 << 24;

pub(super) struct AnalogBus {
    registers: RegisterPage,
    /// By register number and block.
    analog: HashMap<u16, u8>,
}

impl AnalogBus {
    pub fn new() -> Self {
        Self {
            registers: RegisterPage::new(&[(ANA_CONF0, PLL_CALIBRATED)]),
            analog: HashMap::new(),
        }
    }

    pub fn read(&self, offset: u32) -> u32 {
        self.registers[offset]
    }

    pub fn write(&mut self, offset: u32, value: u32) {
        self.registers[offset] = match offset {
            _ if MASTERS.contains(&offset) => {
                let data = self.analog.entry(value as u16).or_default();
                if value & WRITE != 0 {
                    *data = (value >> 16) as u8;
                }
                value & (WRITE | 0xffff) | u32::from(*data) << 16
            }
            ANA_CONF0 => value | PLL_CALIBRATED,
            _ => value,
        };
    }
}
