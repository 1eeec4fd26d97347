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
        _ => Box::new(ParlIoModel::new(chip, quirks)?),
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

/// The bits that start a transfer, and that enable and clear the flag for its end.
struct Controls {
    start: Bits,
    enable_end: Bits,
    clear_end: Bits,
}

/// What differs among the buses that are parallel by design.
trait Steps: ParallelBus {
    fn controls(&self) -> Controls;

    fn set_format(&mut self, width: u32, divider: u32);

    fn prepare(&mut self, bytes: u32);

    /// A value that is too large loses its high bits, as in a register crate.
    fn set(&mut self, (register, mask): Bits, value: u32) {
        self.write(register, self.read(register) & !mask | value << mask.trailing_zeros() & mask);
    }
}

impl<B: Steps> LaneBus for B {
    fn set_up(&mut self, width: u32, divider: u32) {
        self.set_format(width, divider);
        self.set(self.controls().enable_end, 1);
    }

    fn start(&mut self, bytes: u32) {
        self.prepare(bytes);
        self.set(self.controls().start, 1);
    }

    fn has_ended(&self) -> bool {
        self.interrupt()
    }

    fn finish(&mut self) {
        let (clear, flag) = self.controls().clear_end;
        self.write(clear, flag);
        self.set(self.controls().start, 0);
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
    fn controls(&self) -> Controls {
        let [enable, .., clear] = self.layout.interrupts();
        let (enable_end, clear_end) = ((enable, parl_io::EOF), (clear, parl_io::EOF));
        Controls { start: self.layout.start, enable_end, clear_end }
    }

    fn set_format(&mut self, width: u32, divider: u32) {
        self.set_clock(self.layout.pll_hz, divider);
        let code = self.layout.widths.iter().position(|&lines| lines == width);
        self.set(
            self.layout.width,
            code.expect("the driver asks only for widths that the bus has") as u32,
        );
    }

    fn prepare(&mut self, bytes: u32) {
        self.set_core_reset(true);
        self.set(self.layout.length, 8 * bytes / self.layout.length_unit);
        self.set_core_reset(false);
    }
}

impl Steps for LcdCamModel {
    fn controls(&self) -> Controls {
        use lcd_cam::*;
        Controls { start: START, enable_end: (INT_ENABLE, DONE), clear_end: (INT_CLEAR, DONE) }
    }

    /// From PLL_F160M, with two cycles in a unit and two dummy units.
    fn set_format(&mut self, width: u32, divider: u32) {
        self.set(lcd_cam::SOURCE, 3);
        self.set(lcd_cam::DIVIDER, divider);
        self.set(lcd_cam::TWO_BYTES, width / 16);
        for bit in [
            lcd_cam::PIXEL_DIVIDER,
            lcd_cam::DUMMY_PHASE,
            lcd_cam::DUMMY_CYCLES,
            lcd_cam::DATA_PHASE,
            lcd_cam::CONTINUOUS,
        ] {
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
    fn controls(&self) -> Controls {
        use i2s::*;
        Controls {
            start: START,
            enable_end: (INT_ENABLE, FIFO_EMPTY),
            clear_end: (INT_CLEAR, FIFO_EMPTY),
        }
    }

    fn set_format(&mut self, width: u32, divider: u32) {
        self.set(i2s::DIVIDER, divider / 2);
        self.set(i2s::NUMERATOR, divider % 2);
        self.set(i2s::DENOMINATOR, 2);
        self.set(i2s::BIT_DIVIDER, 32 / width);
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
