//! What firmware asks about the flash without the ROM: its ID from SPI1, and the MMU's first entry.

use crate::emulator::layout::FlashRegisters;

const READ_ID: u32 = 1 << 28;
/// The JEDEC ID of a W25Q32, first byte lowest. 0x16 stands for 4 MB.
const ID: u32 = 0x16_40_ef;
const MMU_PAGE: u32 = 0x1_0000;

/// Its registers go by address, because they lie in several blocks.
pub(in crate::emulator) struct FlashBus {
    layout: &'static FlashRegisters,
    /// Where in the flash the running image begins.
    pub image_offset: u32,
    command: u32,
    data: u32,
    mmu_index: u32,
}

impl FlashBus {
    pub(super) fn new(layout: &'static FlashRegisters) -> Self {
        Self { layout, image_offset: MMU_PAGE, command: 0, data: 0, mmu_index: 0 }
    }

    pub(super) fn read(&self, address: u32) -> u32 {
        match address {
            _ if address == self.layout.command => self.command,
            _ if address == self.layout.data => self.data,
            _ if Some(address) == self.layout.mmu_index => self.mmu_index,
            _ if self.mmu_index == 0 => (self.image_offset / MMU_PAGE) | self.layout.mmu_valid,
            _ => 0,
        }
    }

    pub(super) fn write(&mut self, address: u32, value: u32) {
        if address == self.layout.command {
            self.command = value & !READ_ID;
            if value & READ_ID != 0 {
                self.data = ID;
            }
        } else if address == self.layout.data {
            self.data = value;
        } else if Some(address) == self.layout.mmu_index {
            self.mmu_index = value;
        }
    }

    /// What the firmware has asked for, and has no model.
    pub(super) fn missing(&self) -> Option<&'static str> {
        let other_command = (self.command != 0).then_some("SPI1");
        other_command.or((self.mmu_index != 0).then_some("MMU_TABLE"))
    }
}
