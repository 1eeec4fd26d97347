//! Programs the SPI's model as esp-hal programs a chip.

use steadyled::Chip;

use crate::{
    registers::Bits,
    spi::{
        SpiModel,
        layout::{CLOCK_ACTIVE, CLOCK_FROM_PLL, CMD, CTRL, UPDATE, USR},
    },
};

const D_POL: u32 = 1 << 19;
const FWRITE_QUAD: u32 = 1 << 13;
const USR_MOSI: u32 = 1 << 27;

/// An SPI that sends what DMA gives it, and interrupts at the end.
pub struct SpiMaster {
    pub model: SpiModel,
}

impl SpiMaster {
    pub fn new(chip: Chip, idles_high: bool) -> Option<Self> {
        let mut master = Self { model: SpiModel::new(chip)? };
        let layout = master.model.layout;
        master.model.write(CTRL, if idles_high { D_POL } else { 0 });
        master.model.write(layout.user, USR_MOSI);
        if layout.crystal_hz.is_some() {
            master.set(CLOCK_ACTIVE);
            master.set(CLOCK_FROM_PLL);
        }
        master.set(layout.dma_tx);
        master.set(layout.done_enable);
        Some(master)
    }

    pub fn use_four_lines(&mut self) {
        self.set((self.model.layout.user, FWRITE_QUAD));
    }

    pub fn set_divider(&mut self, divider: u32) {
        let layout = self.model.layout;
        let fits = |&pre: &u32| divider.is_multiple_of(pre) && divider / pre <= 64;
        let pre = (1..=layout.most_pre + 1).find(fits);
        let pre = pre.expect("the driver asks only for dividers that the SPI has");
        let n = divider / pre - 1;
        self.model.write(layout.clock, (pre - 1) << 18 | n << 12 | (n / 2) << 6 | n);
        self.update();
    }

    pub fn send(&mut self, bytes: u32) {
        self.model.write(self.model.layout.data_length.0, 8 * bytes - 1);
        self.update();
        self.model.write(CMD, USR);
    }

    pub fn clear_done(&mut self) {
        let layout = self.model.layout;
        match layout.done {
            (register, mask) if register == layout.int_raw => {
                self.model.write(layout.int_clear, mask)
            }
            (register, mask) => self.model.write(register, self.model.read(register) & !mask),
        }
    }

    fn set(&mut self, (register, mask): Bits) {
        self.model.write(register, self.model.read(register) | mask);
    }

    fn update(&mut self) {
        if self.model.layout.latches {
            self.model.write(CMD, UPDATE);
        }
    }
}
