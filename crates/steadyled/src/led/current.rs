//! What an LED draws.

/// What one LED draws. The estimate is linear: a channel at half draws half.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct LedCurrent {
    channel_ua: u32,
    idle_ua: u32,
}

impl LedCurrent {
    /// From the microamps of one channel at full, and of a dark LED.
    pub const fn new(channel_ua: u32, idle_ua: u32) -> Self {
        Self { channel_ua, idle_ua }
    }

    /// The microamps of one channel at full.
    pub const fn channel_ua(self) -> u32 {
        self.channel_ua
    }

    /// The microamps of a dark LED.
    pub const fn idle_ua(self) -> u32 {
        self.idle_ua
    }
}
