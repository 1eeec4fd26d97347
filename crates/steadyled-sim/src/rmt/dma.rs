//! Channel 3 of the ESP32-S3 and ESP32-P4, whose block GDMA can fill in the CPU's place.

use steadyled_wave::Picos;

use super::RmtModel;
use crate::gdma::{GdmaModel, Ram};

pub const CHANNEL: usize = 3;
/// A bit of `tx_conf0`.
const DMA_ACCESS: u32 = 1 << 25;

/// What DMA has put into the block since `apb_mem_rst`.
#[derive(Clone, Debug, Default)]
pub struct Feed {
    bytes: usize,
    /// The word that is being put together.
    word: [u8; 4],
    /// The first word that the channel fetched before it was there.
    first_stale: Option<usize>,
}

impl RmtModel {
    /// [`Self::advance`], while `dma` feeds a channel that asks for it.
    ///
    /// Call it before each other use of the model at a later time, before each change to `ram`,
    /// and after a write to either model.
    pub fn advance_with_dma(&mut self, now: Picos, dma: &mut GdmaModel, ram: &mut dyn Ram) {
        while self.asks_for_dma(CHANNEL) {
            self.top_up(dma, ram);
            match self.transmitters[CHANNEL].quiet_until() {
                due if due <= now && due != Picos::MAX => self.advance(due),
                _ => break,
            }
        }
        self.advance(now);
    }

    /// Whether the CPU may touch a word of the RAM.
    pub(super) fn is_free_of_dma(&mut self, address: usize) -> bool {
        let taken = self.asks_for_dma(CHANNEL) && address / self.layout.block_words == CHANNEL;
        if taken {
            self.report(CHANNEL, "had its block accessed by the CPU in DMA mode");
        }
        !taken
    }

    pub(super) fn check_dma_settings(&mut self, channel: usize) {
        if !self.asks_for_dma(channel) {
            return;
        }
        let shape = self.transmitters[channel].settings().shape;
        if channel != CHANNEL {
            self.report(channel, "was started with DMA, which only channel 3 has");
        } else if !shape.wrap || shape.window_words != self.layout.block_words {
            self.report(channel, "was started with DMA, but not with one block and wrap on");
        }
    }

    pub(super) fn check_starvation(&mut self) {
        if !self.asks_for_dma(CHANNEL) {
            return;
        }
        let (transmitter, written) = (&self.transmitters[CHANNEL], self.feed.bytes / 4);
        // Fetching ahead past the end marker does no harm, as those words never begin.
        if transmitter.words_fetched() > written {
            self.feed.first_stale.get_or_insert(written);
        }
        if self.feed.first_stale.is_some_and(|stale| transmitter.words_begun() > stale) {
            self.report(CHANNEL, "ran out of DMA data, and sent an old word");
        }
    }

    fn asks_for_dma(&self, channel: usize) -> bool {
        self.layout.has_dma && self.registers[self.layout.control.slot(channel)] & DMA_ACCESS != 0
    }

    fn top_up(&mut self, dma: &mut GdmaModel, ram: &mut dyn Ram) {
        let (block, feed) = (self.layout.block_words, &mut self.feed);
        let room = 4 * (self.transmitters[CHANNEL].words_fetched() + block);
        while feed.bytes < room
            && let Some(byte) = dma.take(dma.peripheral(), ram)
        {
            feed.word[feed.bytes % 4] = byte;
            if feed.bytes % 4 == 3 {
                let address = CHANNEL * block + feed.bytes / 4 % block;
                self.shared.ram[address] = u32::from_le_bytes(feed.word);
            }
            feed.bytes += 1;
        }
    }
}
