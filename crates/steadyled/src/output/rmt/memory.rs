//! Which channel holds which of the RMT's memory blocks.

use super::{RmtConfig, RmtLayout};
use crate::error::ConfigError;

/// The blocks that each channel holds, from its own upward; 0 for a free channel.
#[derive(Debug)]
pub(super) struct Memory([u8; 8]);

impl Memory {
    pub const fn new() -> Self {
        Self([0; 8])
    }

    pub fn free(&mut self, channel: u8) {
        self.0[usize::from(channel)] = 0;
    }

    /// Reserves a channel and its memory, and returns the channel's number and block count.
    pub fn claim(
        &mut self,
        layout: &RmtLayout,
        config: &RmtConfig,
    ) -> Result<(u8, u8), ConfigError> {
        let chip = layout.chip;
        let (strips, most) = (config.strips, layout.senders);
        if strips == 0 || strips > most {
            return Err(ConfigError::StripCount { chip, strips, most });
        }
        let mut shares = (0..strips).map(|strip| first_block(layout, strip, strips));
        let share = shares.clone().find(|&first| strips > 1 && self.owner_of(first).is_none());
        let channel =
            config.channel.or(share).unwrap_or_else(|| self.pick_channel(layout, config.blocks));
        if channel >= layout.senders {
            return Err(ConfigError::NoSuchChannel { chip, channel, last: layout.senders - 1 });
        }
        let free = self.free_blocks(layout, channel);
        let most = layout.blocks - channel;
        let fair = shares.find(|&first| first > channel).map_or(most, |next| next - channel);
        let blocks = config.blocks.unwrap_or(free.clamp(1, fair));
        self.take(layout, channel, blocks).map(|()| (channel, blocks))
    }

    /// Reserves a receiving channel, by default the highest with enough memory, and returns its number.
    pub fn claim_receiver(
        &mut self,
        layout: &RmtLayout,
        channel: Option<u8>,
        blocks: u8,
    ) -> Result<u8, ConfigError> {
        let (first, last) = (layout.first_receiver(), layout.blocks - 1);
        let fits = |&channel: &u8| self.free_blocks(layout, channel) >= blocks;
        let channel = channel.or_else(|| (first..=last).rev().find(fits)).unwrap_or(first);
        if !(first..=last).contains(&channel) {
            return Err(ConfigError::NoSuchReceiver { chip: layout.chip, channel, first, last });
        }
        self.take(layout, channel, blocks).map(|()| channel)
    }

    fn take(&mut self, layout: &RmtLayout, channel: u8, blocks: u8) -> Result<(), ConfigError> {
        let (block, most) = (channel + self.free_blocks(layout, channel), layout.blocks - channel);
        if let Some(owner) = self.owner_of(block).filter(|_| blocks > block - channel) {
            let owner_blocks = self.0[usize::from(owner)];
            return Err(ConfigError::BlockTaken { channel, block, owner, owner_blocks });
        }
        if blocks == 0 || blocks > most {
            return Err(ConfigError::BlockCount { chip: layout.chip, channel, blocks, most });
        }
        self.0[usize::from(channel)] = blocks;
        Ok(())
    }

    /// The lowest channel with enough memory; failing that, the one that best explains why not.
    fn pick_channel(&self, layout: &RmtLayout, blocks: Option<u8>) -> u8 {
        let with_free =
            |least| (0..layout.senders).find(|&channel| self.free_blocks(layout, channel) >= least);
        let unused = || (0..layout.senders).find(|&c| self.0[usize::from(c)] == 0);
        with_free(blocks.unwrap_or(1)).or_else(|| with_free(1)).or_else(unused).unwrap_or(0)
    }

    /// The free blocks in a row from the channel's own.
    fn free_blocks(&self, layout: &RmtLayout, channel: u8) -> u8 {
        (channel..layout.blocks).take_while(|&block| self.owner_of(block).is_none()).count() as u8
    }

    fn owner_of(&self, block: u8) -> Option<u8> {
        let mut channels = (0..).zip(self.0);
        channels
            .find_map(|(first, blocks)| (first..first + blocks).contains(&block).then_some(first))
    }
}

/// Where one of `strips` equal shares starts, or as near as leaves a channel for each later strip.
fn first_block(layout: &RmtLayout, strip: u8, strips: u8) -> u8 {
    (strip * layout.blocks / strips).min(layout.senders - (strips - strip))
}
