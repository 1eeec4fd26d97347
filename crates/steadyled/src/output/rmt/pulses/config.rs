//! The settings of raw channels.

/// What the durations in a list of pulses count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Unit {
    /// Nanoseconds, rounded to the nearest tick.
    Nanoseconds,
    /// Ticks of the channel's divider.
    Ticks,
}

const DEFAULT_TICK_HZ: u32 = 1_000_000;

macro_rules! shared_setters {
    ($config:ident) => {
        impl $config {
            /// Divides the RMT's clock by 1-256 to get the ticks. The default gives 1 us.
            /// The clock is 80 MHz, or 32 MHz on the ESP32-H2.
            #[must_use]
            pub const fn with_divider(self, divider: u16) -> Self {
                Self { divider: Some(divider), ..self }
            }

            pub(super) fn divider_at(&self, source_hz: u32) -> u16 {
                self.divider.unwrap_or((source_hz / DEFAULT_TICK_HZ) as u16)
            }

            /// Sets what durations count. The default is nanoseconds.
            #[must_use]
            pub const fn with_unit(self, unit: Unit) -> Self {
                Self { unit, ..self }
            }

            /// Uses this channel, by the chip's own numbering.
            #[must_use]
            pub const fn with_channel(self, channel: u8) -> Self {
                Self { channel: Some(channel), ..self }
            }

            /// Takes this many memory blocks, instead of one.
            #[must_use]
            pub const fn with_blocks(self, blocks: u8) -> Self {
                Self { blocks, ..self }
            }
        }

        impl Default for $config {
            fn default() -> Self {
                Self::new()
            }
        }
    };
}

/// The settings of a [`PulseSender`](super::PulseSender). It takes the lowest free channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PulseConfig {
    divider: Option<u16>,
    pub(super) unit: Unit,
    pub(super) channel: Option<u8>,
    pub(super) blocks: u8,
    pub(super) idle_high: bool,
    pub(super) carrier: Option<(u32, u8)>,
}

shared_setters!(PulseConfig);

impl PulseConfig {
    /// The default, for constants: idle low, with no carrier.
    pub const fn new() -> Self {
        let (divider, unit) = (None, Unit::Nanoseconds);
        Self { divider, unit, channel: None, blocks: 1, idle_high: false, carrier: None }
    }

    /// Sets the level of the pin while nothing is sent, and after the sender is dropped.
    #[must_use]
    pub const fn with_idle_high(self, idle_high: bool) -> Self {
        Self { idle_high, ..self }
    }

    /// Chops each pulse that is not at the idle level, such as at 38 kHz and 33 % for infrared.
    #[must_use]
    pub const fn with_carrier(self, hz: u32, duty_percent: u8) -> Self {
        Self { carrier: Some((hz, duty_percent)), ..self }
    }
}

/// The settings of a [`PulseReceiver`](super::PulseReceiver). It takes the highest free channel,
/// which leaves the most memory for a strip that is made after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ReceiverConfig {
    divider: Option<u16>,
    pub(super) unit: Unit,
    pub(super) channel: Option<u8>,
    pub(super) blocks: u8,
    pub(super) idle_us: u32,
    pub(super) filter_ns: u32,
}

shared_setters!(ReceiverConfig);

impl ReceiverConfig {
    /// The default, for constants. It suits infrared remotes.
    pub const fn new() -> Self {
        let (divider, unit) = (None, Unit::Nanoseconds);
        Self { divider, unit, channel: None, blocks: 1, idle_us: 12_000, filter_ns: 0 }
    }

    /// Ends a burst when the line has not changed for this long. The default is 12 ms.
    #[must_use]
    pub const fn with_idle_us(self, idle_us: u32) -> Self {
        Self { idle_us, ..self }
    }

    /// Ignores pulses shorter than this, up to 255 cycles of the clock: 3,187 ns at 80 MHz. The
    /// default, 0, ignores none.
    #[must_use]
    pub const fn with_filter_ns(self, filter_ns: u32) -> Self {
        Self { filter_ns, ..self }
    }
}
