//! What an LED draws.

use super::ColorOrder;

/// What one LED draws. The estimate is linear: a channel at half draws half.
///
/// ```
/// use steadyled::LedCurrent;
///
/// const RGB: LedCurrent = LedCurrent::new(16_000, 1_000).with_rgb_ua(16_000, 11_000, 15_000);
/// const RGBW: LedCurrent = LedCurrent::new(8_000, 1_000).with_white_ua(18_000);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct LedCurrent {
    rgb_ua: [u32; 3],
    white_ua: u32,
    idle_ua: u32,
}

impl LedCurrent {
    /// From the microamps of any one channel at full, and of a dark LED.
    pub const fn new(channel_ua: u32, idle_ua: u32) -> Self {
        Self { rgb_ua: [channel_ua; 3], white_ua: channel_ua, idle_ua }
    }

    /// Sets the microamps of each colour at full.
    #[must_use]
    pub const fn with_rgb_ua(self, red_ua: u32, green_ua: u32, blue_ua: u32) -> Self {
        Self { rgb_ua: [red_ua, green_ua, blue_ua], ..self }
    }

    /// Sets the microamps of white at full, and of each of two whites.
    #[must_use]
    pub const fn with_white_ua(self, white_ua: u32) -> Self {
        Self { white_ua, ..self }
    }

    /// The microamps of the hungriest channel at full.
    pub const fn channel_ua(self) -> u32 {
        let [red, green, blue] = self.rgb_ua;
        larger(larger(red, green), larger(blue, self.white_ua))
    }

    /// The microamps of a dark LED.
    pub const fn idle_ua(self) -> u32 {
        self.idle_ua
    }

    /// The microamps of the channel that stands at `position` in `order`.
    pub(crate) fn ua_at(self, order: ColorOrder, position: usize) -> u32 {
        let color = order.rgb_positions().iter().position(|&at| at == position);
        color.filter(|_| !order.is_white_only()).map_or(self.white_ua, |color| self.rgb_ua[color])
    }

    /// The larger of each figure.
    pub(crate) fn covering(self, other: Self) -> Self {
        Self {
            rgb_ua: core::array::from_fn(|color| self.rgb_ua[color].max(other.rgb_ua[color])),
            white_ua: self.white_ua.max(other.white_ua),
            idle_ua: self.idle_ua.max(other.idle_ua),
        }
    }
}

const fn larger(a: u32, b: u32) -> u32 {
    if a > b { a } else { b }
}
