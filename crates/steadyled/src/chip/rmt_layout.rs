//! Where an RMT has its registers and flags.

use super::Chip;

/// One chip's RMT. Register fields hold offsets from `base`.
#[derive(Debug)]
pub struct RmtLayout {
    /// For messages.
    pub chip: Chip,
    /// Whether it is of the first design, in which any channel can send or receive.
    pub classic: bool,
    /// Its clock as esp-hal sets it up, before a channel's divider.
    pub source_hz: u32,
    /// Whether a sender has a stop bit.
    pub has_stop: bool,
    /// Whether several senders can start at once.
    pub has_group_start: bool,
    /// Whether it adds one to each of the carrier's counts.
    pub carrier_adds_one: bool,
    /// Whether a channel's divider needs a reset before each start.
    pub resets_divider_to_start: bool,
    /// The address of its registers.
    pub base: u32,
    /// Its memory.
    pub ram: u32,
    /// Channels that can send, counted from 0.
    pub senders: u8,
    /// Memory blocks, one for each channel.
    pub blocks: u8,
    /// The size of a block.
    pub block_words: u16,
    /// Channel 0's first configuration register.
    pub conf: u32,
    /// Channel 0's status register.
    pub status: u32,
    /// Where that has the read pointer.
    pub pointer_shift: u32,
    /// The read pointer's bits, once shifted.
    pub pointer_mask: u32,
    /// Where the status has the channel's state.
    pub state_shift: u32,
    /// Channel 0's threshold flag.
    pub threshold_bit: u8,
    /// `int_raw`; `int_st`, `int_ena` and `int_clr` follow it.
    pub int_raw: u32,
    /// Channel 0's threshold.
    pub tx_lim: u32,
    /// What all channels share.
    pub sys_conf: u32,
    /// Channel 0's carrier.
    pub carrier_duty: u32,
    /// The first receiver's first configuration register.
    pub rx_conf: u32,
    /// The first receiver's threshold.
    pub rx_lim: u32,
    /// Where `rx_conf` has the number of blocks.
    pub rx_blocks_shift: u32,
    /// The first receiver's end flag.
    pub rx_end_bit: u8,
    /// The APB's period, which limits the shortest pulse, if the manual states a limit.
    pub apb_period_ps: Option<u32>,
    /// The sending channel that the driver can feed by DMA.
    pub dma_channel: Option<u8>,
    /// Whether esp-hal holds a wake lock while its clock runs.
    pub clock_keeps_awake: bool,
}

impl RmtLayout {
    /// The layout of `chip`.
    #[inline(always)]
    pub const fn of(chip: Chip) -> &'static RmtLayout {
        &chip.facts().rmt
    }

    /// Channels from this one up can receive.
    #[inline(always)]
    pub const fn first_receiver(&self) -> u8 {
        if self.classic { 0 } else { self.senders }
    }

    /// Whether a receiver can go round its memory, and so take a burst that is longer.
    #[inline(always)]
    pub const fn receivers_wrap(&self) -> bool {
        !self.classic
    }

    /// The interrupt bits that say that a channel has stopped: end, and error.
    #[inline(always)]
    pub(crate) const fn stop_flags(&self, channel: u8) -> u32 {
        if self.classic { 0b101 << (3 * channel) } else { 0x11 << channel }
    }

    #[inline(always)]
    pub(crate) const fn error_flag(&self, channel: u8) -> u32 {
        if self.classic { 0b100 << (3 * channel) } else { 0x10 << channel }
    }

    #[inline(always)]
    pub(crate) const fn all_stop_flags(&self) -> u32 {
        if self.classic { 0o5555_5555 >> (3 * (8 - self.senders)) } else { 0xff }
    }

    #[inline(always)]
    pub(crate) const fn threshold_flag(&self, channel: u8) -> u32 {
        1 << (self.threshold_bit + channel)
    }

    /// The address of a memory block's first word.
    #[inline(always)]
    pub(crate) const fn block_address(&self, block: u8) -> u32 {
        self.base + self.ram + 4 * block as u32 * self.block_words as u32
    }
}
