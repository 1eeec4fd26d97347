//! The choices that only the RMT output has.

/// The RMT's clock, channel and memory for one strip.
///
/// By default a strip takes the lowest free channel, all the memory that this channel can reach,
/// and the finest ticks that fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RmtConfig {
    pub(super) clock: Clock,
    pub(super) channel: Option<u8>,
    pub(super) blocks: Option<u8>,
    pub(super) strips: u8,
    pub(super) max_resends: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) enum Clock {
    Finest,
    TickRate(u32),
    Divider(u16),
}

impl RmtConfig {
    /// The default, for constants.
    pub const fn new() -> Self {
        Self { clock: Clock::Finest, channel: None, blocks: None, strips: 1, max_resends: 3 }
    }

    /// Uses the divider that comes nearest to this tick rate.
    #[must_use]
    pub const fn with_tick_rate_hz(self, hz: u32) -> Self {
        Self { clock: Clock::TickRate(hz), ..self }
    }

    /// Divides the RMT's clock by 1-256 to get the ticks.
    #[must_use]
    pub const fn with_divider(self, divider: u16) -> Self {
        Self { clock: Clock::Divider(divider), ..self }
    }

    /// Uses this channel.
    #[must_use]
    pub const fn with_channel(self, channel: u8) -> Self {
        Self { channel: Some(channel), ..self }
    }

    /// Takes this many memory blocks: the channel's own, and those of the channels after it.
    #[must_use]
    pub const fn with_blocks(self, blocks: u8) -> Self {
        Self { blocks: Some(blocks), ..self }
    }

    /// Takes one fair share of the memory, as one of this many strips. Give each the same number.
    ///
    /// A channel can borrow only from those after it, so the shares are not always equal: two strips
    /// on an ESP32-C3 get 1 block and 3. [`with_channel`](Self::with_channel) and
    /// [`with_blocks`](Self::with_blocks) go before this.
    #[must_use]
    pub const fn with_strips(self, strips: u8) -> Self {
        Self { strips, ..self }
    }

    /// Sets how often a cut frame is sent again before the refresh fails. The default is 3.
    #[must_use]
    pub const fn with_max_resends(self, max_resends: u8) -> Self {
        Self { max_resends, ..self }
    }
}

impl Default for RmtConfig {
    fn default() -> Self {
        Self::new()
    }
}
