//! The bus's width and clock, and where things lie in the frame buffer.

use core::ops::Range;

use crate::{
    chip::{Chip, facts::LaneBus},
    config::Lanes,
    error::ConfigError,
    led::Pulse,
    output::{
        dma::{DESCRIPTOR_WORDS, WORDS_PER_DESCRIPTOR},
        spi::SpiEncoding,
    },
};

pub(super) const SLOTS: u8 = 4;
/// A transfer begins low, so that its first pulse does not depend on how the peripheral starts up.
pub(super) const LEAD_WORDS: usize = 4;

/// The buffer holds the descriptors, the reset, the lead and the columns, in this order. The reset
/// goes out last, from descriptors of its own, so DMA has read all columns well before the end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub encoding: SpiEncoding,
    /// The bus's lines, which is also the words in a column.
    pub width: usize,
    /// Where each slot lies among the four units of a bit.
    pub slot_order: [u8; 4],
    reset_words: usize,
    columns: usize,
}

impl Plan {
    pub const fn new(chip: Chip, lanes: &Lanes) -> Result<Self, ConfigError> {
        let Some(bus) = &chip.facts().lanes else { return Err(ConfigError::NoLanes { chip }) };
        let count = lanes.count();
        if count == 0 || count > bus.widest as usize {
            return Err(ConfigError::LaneCount { chip, lanes: count, most: bus.widest });
        }
        let width = count.next_power_of_two();
        let width = if width < bus.narrowest as usize { bus.narrowest as usize } else { width };
        let strip = lanes.strip();
        let Some(encoding) = SpiEncoding::of_length(SLOTS, bus.source_hz, bus.dividers, &strip)
        else {
            let (t0h, t1h) = (strip.window().limits(Pulse::T0H), strip.window().limits(Pulse::T1H));
            return Err(ConfigError::NoLanePattern { t0h, t1h });
        };
        let plan = Self {
            encoding,
            width,
            slot_order: bus.slot_orders[width.ilog2() as usize - 2],
            reset_words: encoding.reset_words.saturating_mul(width),
            columns: lanes.wire_bytes(lanes.longest()),
        };
        plan.within(bus, chip, lanes)
    }

    const fn within(self, bus: &LaneBus, chip: Chip, lanes: &Lanes) -> Result<Self, ConfigError> {
        let ram = chip.facts().dma_ram.end - chip.facts().dma_ram.start;
        let bytes = if bus.longest_transfer < ram { bus.longest_transfer } else { ram };
        let room = (bytes / 4).saturating_sub(self.reset_words.saturating_add(LEAD_WORDS));
        let (columns, pixel) = (room / self.width, lanes.pixel_bytes(lanes.longest()));
        if self.columns > columns {
            let settings = lanes.strip().model().settings_len();
            let (leds, most_leds) =
                ((self.columns - settings) / pixel, columns.saturating_sub(settings) / pixel);
            return Err(ConfigError::LaneTooLong { chip, leds, most_leds, bytes });
        }
        Ok(self)
    }

    pub const fn descriptors(&self) -> Range<usize> {
        let data = (LEAD_WORDS + self.columns * self.width).div_ceil(WORDS_PER_DESCRIPTOR);
        0..DESCRIPTOR_WORDS * (data + self.reset_words.div_ceil(WORDS_PER_DESCRIPTOR))
    }

    pub const fn reset(&self) -> Range<usize> {
        self.descriptors().end..self.descriptors().end + self.reset_words
    }

    /// The lead, and so many columns.
    pub const fn data(&self, columns: usize) -> Range<usize> {
        self.reset().end..self.column(columns)
    }

    /// Where a column starts.
    pub const fn column(&self, column: usize) -> usize {
        self.reset().end + LEAD_WORDS + column * self.width
    }

    pub const fn words(&self) -> usize {
        self.column(self.columns)
    }
}

impl Lanes {
    /// The words that the frame buffer needs on `chip`; 0 if set-up will refuse these lanes.
    ///
    /// It is 4 bytes for each byte of the longest lane and each line of the bus, and the reset. The
    /// bus has 4, 8 or 16 lines, or as few as the chip allows.
    pub const fn frame_words(&self, chip: Chip) -> usize {
        match Plan::new(chip, self) {
            Ok(plan) => plan.words(),
            Err(_) => 0,
        }
    }
}
