//! Each chip's bus for lanes, programmed as on a chip.

use steadyled::Chip;
use steadyled_wave::Picos;

use super::{dma::DmaChannel, spi_master::SpiMaster};
use crate::{
    data_lines::DataLines,
    gdma::GdmaModel,
    parallel::{BusQuirks, I2sModel, LcdCamModel, ParallelBus, ParlIoModel, i2s, lcd_cam, parl_io},
    registers::Bits,
};

/// A peripheral's model, and the register writes that make it send lanes.
pub trait LaneBus {
    /// Sets so many lines that idle low, and the clock.
    fn set_up(&mut self, width: u32, divider: u32);

    /// Starts on DMA's data.
    fn start(&mut self, bytes: u32);

    /// Whether the flag for a transfer's end interrupts.
    fn has_ended(&self) -> bool;

    /// Clears that flag, and leaves the peripheral stopped.
    fn finish(&mut self);

    fn advance(&mut self, now: Picos, dma: &mut DmaChannel);

    fn next_event(&self, dma: &GdmaModel) -> Option<Picos>;

    fn next_edge(&self) -> Option<Picos>;

    fn lines(&mut self) -> &mut DataLines;

    fn violations(&self) -> &[String];
}

/// The chip's bus and its DMA controller, if it has a model of them.
pub fn of(chip: Chip, quirks: BusQuirks) -> Option<(Box<dyn LaneBus>, GdmaModel)> {
    let bus: Box<dyn LaneBus> = match chip {
        Chip::Esp32 => Box::new(I2sModel::new(quirks)),
        Chip::Esp32s3 => Box::new(LcdCamModel::new(quirks)),
        Chip::Esp32c3 => Box::new(SpiMaster::new(chip, false)?),
        Chip::Esp32c6 => Box::new(ParlIoModel::new(quirks)),
        _ => return None,
    };
    Some((bus, GdmaModel::for_lanes(chip)?))
}

impl LaneBus for SpiMaster {
    fn set_up(&mut self, width: u32, divider: u32) {
        assert_eq!(width, 4, "the driver asks only for widths that the SPI has");
        self.use_four_lines();
        self.set_divider(divider);
    }

    fn start(&mut self, bytes: u32) {
        self.send(bytes);
    }

    fn has_ended(&self) -> bool {
        self.model.interrupt()
    }

    fn finish(&mut self) {
        self.clear_done();
    }

    fn advance(&mut self, now: Picos, dma: &mut DmaChannel) {
        self.model.advance(now, Some((&mut dma.model, &mut dma.ram)));
    }

    fn next_event(&self, dma: &GdmaModel) -> Option<Picos> {
        self.model.next_event(Some(dma))
    }

    fn next_edge(&self) -> Option<Picos> {
        self.model.next_edge()
    }

    fn lines(&mut self) -> &mut DataLines {
        &mut self.model.lines
    }

    fn violations(&self) -> &[String] {
        self.model.violations()
    }
}

/// What differs among the buses that are parallel by design.
trait Steps: ParallelBus {
    /// The registers that enable and clear interrupts, and the flag for the end.
    const END: [u32; 3];
    const START: Bits;

    fn set_format(&mut self, width: u32, divider: u32);

    fn prepare(&mut self, bytes: u32);

    /// A value that is too large loses its high bits, as in a register crate.
    fn set(&mut self, (register, mask): Bits, value: u32) {
        self.write(register, self.read(register) & !mask | value << mask.trailing_zeros() & mask);
    }
}

impl<B: Steps> LaneBus for B {
    fn set_up(&mut self, width: u32, divider: u32) {
        let [enable, _, flag] = B::END;
        self.set_format(width, divider);
        self.write(enable, flag);
    }

    fn start(&mut self, bytes: u32) {
        self.prepare(bytes);
        self.set(B::START, 1);
    }

    fn has_ended(&self) -> bool {
        self.interrupt()
    }

    fn finish(&mut self) {
        let [_, clear, flag] = B::END;
        self.write(clear, flag);
        self.set(B::START, 0);
    }

    fn advance(&mut self, now: Picos, dma: &mut DmaChannel) {
        self.shifter_mut().advance(now, Some((&mut dma.model, &mut dma.ram)));
    }

    fn next_event(&self, dma: &GdmaModel) -> Option<Picos> {
        self.shifter().next_event(Some(dma))
    }

    fn next_edge(&self) -> Option<Picos> {
        self.shifter().next_edge()
    }

    fn lines(&mut self) -> &mut DataLines {
        &mut self.shifter_mut().lines
    }

    fn violations(&self) -> &[String] {
        self.shifter().violations()
    }
}

impl Steps for ParlIoModel {
    const END: [u32; 3] = [parl_io::INT_ENABLE, parl_io::INT_CLEAR, parl_io::EOF];
    const START: Bits = parl_io::START;

    fn set_format(&mut self, width: u32, divider: u32) {
        self.set_clock(parl_io::PLL_HZ, divider);
        self.set(parl_io::WIDTH, (16 / width).ilog2());
    }

    fn prepare(&mut self, bytes: u32) {
        self.set_core_reset(true);
        self.set(parl_io::BYTES, bytes);
        self.set_core_reset(false);
    }
}

impl Steps for LcdCamModel {
    const END: [u32; 3] = [lcd_cam::INT_ENABLE, lcd_cam::INT_CLEAR, lcd_cam::DONE];
    const START: Bits = lcd_cam::START;

    /// From PLL_F160M, which must at least be halved.
    fn set_format(&mut self, width: u32, divider: u32) {
        self.set(lcd_cam::SOURCE, 3);
        self.set(lcd_cam::DIVIDER, 2 * divider);
        self.set(lcd_cam::TWO_BYTES, width / 16);
        for bit in [lcd_cam::UNDIVIDED_PIXELS, lcd_cam::DATA_PHASE, lcd_cam::CONTINUOUS] {
            self.set(bit, 1);
        }
    }

    fn prepare(&mut self, _: u32) {
        for command in [lcd_cam::UPDATE, lcd_cam::RESET, lcd_cam::FIFO_RESET] {
            self.set(command, 1);
        }
    }
}

impl Steps for I2sModel {
    const END: [u32; 3] = [i2s::INT_ENABLE, i2s::INT_CLEAR, i2s::FIFO_EMPTY];
    const START: Bits = i2s::START;

    fn set_format(&mut self, width: u32, divider: u32) {
        self.set(i2s::DIVIDER, divider);
        self.set(i2s::BIT_DIVIDER, 16 / width);
        self.set(i2s::BITS, width);
        for field in [i2s::LCD_MODE, i2s::FIFO_MODE, i2s::CHANNEL_MODE, i2s::STOPS_WHEN_EMPTY] {
            self.set(field, 1);
        }
    }

    fn prepare(&mut self, _: u32) {
        for reset in [i2s::RESET, i2s::FIFO_RESET] {
            self.set(reset, 1);
            self.set(reset, 0);
        }
    }
}
