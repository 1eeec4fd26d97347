//! Errors at set-up, each with the numbers behind it.

use crate::{
    chip::Chip,
    led::{Limits, Model, Pulse},
};

/// A strip cannot be set up as asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ConfigError {
    /// The length is 0.
    #[error("a strip needs at least 1 LED, and this one has 0")]
    NoLeds,
    /// The pixel buffer is shorter than [`StripConfig::buffer_len`](crate::StripConfig::buffer_len).
    #[error("{leds} LEDs need a buffer of {needed} bytes, and this one has {given}")]
    #[non_exhaustive]
    BufferTooSmall {
        /// The strip's length.
        leds: usize,
        /// The least that would do.
        needed: usize,
        /// The buffer's length.
        given: usize,
    },
    /// A custom timing does not tell 0 from 1.
    #[error("T1H ({t1h_ns} ns) must be over 150 ns longer than T0H ({t0h_ns} ns)")]
    #[non_exhaustive]
    BitsAlike {
        /// The high time of a 0.
        t0h_ns: u32,
        /// The high time of a 1.
        t1h_ns: u32,
    },
    /// A custom timing has no reset time.
    #[error("a reset time of 0 us would never latch a frame")]
    NoReset,
    /// The chip cannot give the peripheral its clock.
    #[error("the chip's clocks cannot give the peripheral {hz} Hz")]
    #[non_exhaustive]
    SourceClock {
        /// The clock's rate.
        hz: u32,
    },
    /// No divider gives the tick rate.
    #[error("ticks of {tick_hz} Hz need a divider outside 1-256 from the {source_hz} Hz clock")]
    #[non_exhaustive]
    TickRate {
        /// The rate of the ticks.
        tick_hz: u32,
        /// The rate of the RMT's clock.
        source_hz: u32,
    },
    /// The divider does not exist.
    #[error("the divider is {divider}, and must be 1-256")]
    #[non_exhaustive]
    Divider {
        /// The divider asked for.
        divider: u16,
    },
    /// No whole number of ticks lies in the window.
    #[error(
        "{pulse} must be {limits}, which ticks of {tick_hz} Hz cannot give \
         (the shortest pulse is {shortest_ns} ns); choose a faster tick rate if the chip has one, \
         or else the SPI output"
    )]
    #[non_exhaustive]
    PulseOutOfWindow {
        /// The first pulse that does not fit.
        pulse: Pulse,
        /// Its window.
        limits: Limits,
        /// The rate of the ticks.
        tick_hz: u32,
        /// The shortest pulse that the RMT can send.
        shortest_ns: u32,
    },
    /// The reset time overflows the RMT's tick counter.
    #[error(
        "a reset of {reset_us} us is too long for ticks of {tick_hz} Hz, \
         which allow {longest_us} us; choose a slower tick rate"
    )]
    #[non_exhaustive]
    ResetTooLong {
        /// The reset asked for.
        reset_us: u32,
        /// The rate of the ticks.
        tick_hz: u32,
        /// The longest that fits.
        longest_us: u32,
    },
    /// The channel does not exist, or cannot send.
    #[error("the {chip} sends on RMT channels 0-{last}, not on channel {channel}")]
    #[non_exhaustive]
    NoSuchChannel {
        /// The chip.
        chip: Chip,
        /// The channel.
        channel: u8,
        /// The highest channel that can.
        last: u8,
    },
    /// The channel does not exist, or cannot receive.
    #[error("the {chip} receives on RMT channels {first}-{last}, not on channel {channel}")]
    #[non_exhaustive]
    NoSuchReceiver {
        /// The chip.
        chip: Chip,
        /// The channel.
        channel: u8,
        /// The lowest channel that can.
        first: u8,
        /// The highest channel that can.
        last: u8,
    },
    /// The carrier's high or low time does not fit its counter.
    #[error(
        "a carrier of {hz} Hz at {duty_percent} % must be high and low for 2-65535 cycles of the {source_hz} Hz clock"
    )]
    #[non_exhaustive]
    Carrier {
        /// The carrier's frequency.
        hz: u32,
        /// The duty cycle asked for.
        duty_percent: u8,
        /// The rate of the RMT's clock.
        source_hz: u32,
    },
    /// A receiver's idle time does not fit its counter.
    #[error("the idle time is {idle_us} us, and this divider allows 1-{longest_us} us")]
    #[non_exhaustive]
    IdleTime {
        /// The idle time asked for.
        idle_us: u32,
        /// The longest that fits.
        longest_us: u32,
    },
    /// A receiver's glitch filter does not fit its counter.
    #[error("the glitch filter is {filter_ns} ns, and can be {longest_ns} ns at most")]
    #[non_exhaustive]
    Filter {
        /// The filter asked for.
        filter_ns: u32,
        /// The longest that fits.
        longest_ns: u32,
    },
    /// The pipeline comes too late.
    #[error(
        "a strip takes one pipeline, and before `double_buffered`; change it with `set_pipeline`"
    )]
    PipelineOrder,
    /// Even a dark strip draws more than the power budget.
    #[error("{leds} dark LEDs draw {idle_ma} mA, which is over the budget of {max_ma} mA")]
    #[non_exhaustive]
    BudgetBelowIdle {
        /// The strip's length.
        leds: usize,
        /// The dark strip's draw.
        idle_ma: u32,
        /// The budget.
        max_ma: u32,
    },
    /// The RMT has fewer channels that can send.
    #[error("the {chip}'s RMT can drive 1-{most} strips, not {strips}")]
    #[non_exhaustive]
    StripCount {
        /// The chip.
        chip: Chip,
        /// The number asked for.
        strips: u8,
        /// The most that there is room for.
        most: u8,
    },
    /// The channel cannot have that many memory blocks.
    #[error("channel {channel} of the {chip} can have 1-{most} memory blocks, not {blocks}")]
    #[non_exhaustive]
    BlockCount {
        /// The chip.
        chip: Chip,
        /// The channel.
        channel: u8,
        /// The number asked for.
        blocks: u8,
        /// The most that there is room for.
        most: u8,
    },
    /// Another channel holds a memory block that this one needs.
    #[error(
        "channel {channel} needs memory block {block}, which is taken by channel {owner} \
         with its {owner_blocks} block(s); share the memory with `RmtConfig::with_strips` or `with_blocks`"
    )]
    #[non_exhaustive]
    BlockTaken {
        /// The channel.
        channel: u8,
        /// The block that both want.
        block: u8,
        /// The channel that has it.
        owner: u8,
        /// The owner's memory blocks.
        owner_blocks: u8,
    },
    /// The channel's memory cannot hold one pixel while the one before it is sent.
    #[error(
        "pixels of {pixel_bits} bits need {needed} memory blocks, and the channel has {blocks}"
    )]
    #[non_exhaustive]
    TooFewBlocks {
        /// The bits in one pixel.
        pixel_bits: u8,
        /// The channel's memory blocks.
        blocks: u8,
        /// The least that would do.
        needed: u8,
    },
    /// No pattern of SPI bits lies in the window.
    #[error(
        "no pattern of 3-16 SPI bits from a {hz} Hz clock has T0H {t0h}, T1H {t1h} and low times \
         to match; a bus at 3200000 Hz suits most models, 10000000 Hz nearly all, and the RMT has finer steps"
    )]
    #[non_exhaustive]
    NoSpiPattern {
        /// The clock's rate.
        hz: u32,
        /// The window for a 0's high time.
        t0h: Limits,
        /// The window for a 1's high time.
        t1h: Limits,
    },
    /// The frame and its reset do not fit in one SPI transfer, and a gap would latch half of it.
    #[error(
        "one SPI transfer of {transfer_bytes} bytes holds {most_leds} of these LEDs and their \
         reset, not {leds}; split the strip, or use the RMT"
    )]
    #[non_exhaustive]
    TooLongForSpi {
        /// The strip's length.
        leds: usize,
        /// The longest strip that fits.
        most_leds: usize,
        /// The longest transfer.
        transfer_bytes: usize,
    },
    /// The buffer for the encoded frame is too short.
    #[error("{leds} LEDs need a frame buffer of {needed} words, and this one has {given}")]
    #[non_exhaustive]
    FrameBufferTooSmall {
        /// The strip's length.
        leds: usize,
        /// The least that would do.
        needed: usize,
        /// The buffer's length.
        given: usize,
    },
    /// The buffer for the encoded frame is not in internal RAM.
    #[error("DMA cannot reach the frame buffer at {address:#x}; put it in internal RAM")]
    #[non_exhaustive]
    OutOfDmaReach {
        /// Where the buffer starts.
        address: usize,
    },
    /// The driver cannot feed this chip's RMT by DMA.
    #[error("there is no RMT output with DMA on the {chip}; use the SPI output")]
    #[non_exhaustive]
    NoRmtDma {
        /// The chip.
        chip: Chip,
    },
    /// Only channel 3 has DMA, and it uses one memory block.
    #[error("DMA needs RMT channel 3 with 1 block, not channel {channel} with {blocks}")]
    #[non_exhaustive]
    NotTheDmaChannel {
        /// The channel.
        channel: u8,
        /// The memory blocks asked for.
        blocks: u8,
    },
    /// The strip was made without a pipeline.
    #[error("the strip has no pipeline; call with_pipeline before into_any")]
    NoPipeline,
    /// The chip has no parallel bus that we can drive.
    #[error("the {chip} has no output for lanes; use several RMT or SPI strips")]
    #[non_exhaustive]
    NoLanes {
        /// The chip.
        chip: Chip,
    },
    /// The chip's bus has too few lines.
    #[error("the {chip} can drive 1-{most} lanes, not {lanes}")]
    #[non_exhaustive]
    LaneCount {
        /// The chip.
        chip: Chip,
        /// The lanes asked for.
        lanes: usize,
        /// The bus's lines.
        most: u8,
    },
    /// Each lane needs one pin.
    #[error("{lanes} lanes need as many pins, not {pins}")]
    #[non_exhaustive]
    LanePins {
        /// The lanes.
        lanes: usize,
        /// The pins given.
        pins: usize,
    },
    /// Lanes share one signal.
    #[error(
        "lane {lane} differs from lane 0 in its timing, depth, polarity or kind of part, which all lanes share"
    )]
    #[non_exhaustive]
    LanesDiffer {
        /// The first that differs, counted from 0.
        lane: u8,
    },
    /// No clock of the bus makes four slots a bit meet the window.
    #[error(
        "lanes send a bit in four equal slots, and no clock makes those give a T0H of {t0h} and a T1H of {t1h}; use the RMT"
    )]
    #[non_exhaustive]
    NoLanePattern {
        /// The window for a 0's high time.
        t0h: Limits,
        /// The window for a 1's high time.
        t1h: Limits,
    },
    /// The longest lane does not fit in one transfer, or in the chip's RAM.
    #[error(
        "the {chip} can send {bytes} bytes at once, which holds lanes of {most_leds} of these LEDs, not {leds}"
    )]
    #[non_exhaustive]
    LaneTooLong {
        /// The chip.
        chip: Chip,
        /// The longest lane.
        leds: usize,
        /// The longest that fits.
        most_leds: usize,
        /// The longest transfer, or the RAM.
        bytes: usize,
    },
    /// A strip of lanes cannot grow past them.
    #[error("the lanes were set up with {most} LEDs in all, so the strip cannot have {leds}")]
    #[non_exhaustive]
    LongerThanLanes {
        /// The length asked for.
        leds: usize,
        /// The lanes' LEDs.
        most: usize,
    },
    /// A part that has settings in its frames has one size of pixel.
    #[error(
        "a pixel of the {model} has {channels} channels of {bits} bits; choose an order and a depth to match"
    )]
    #[non_exhaustive]
    FixedPixel {
        /// The part.
        model: Model,
        /// The channels in its pixel.
        channels: u8,
        /// The bits in each.
        bits: u8,
    },
    /// The part has no gains, or none so high.
    #[error(
        "the {model} has no gain {gain}; the TM1814 has 0-63, the SM16825 0-31, and other parts none"
    )]
    #[non_exhaustive]
    Gain {
        /// The part.
        model: Model,
        /// The highest gain asked for.
        gain: u8,
    },
}

impl ConfigError {
    #[doc(hidden)]
    pub const fn source_clock(hz: u32) -> Self {
        Self::SourceClock { hz }
    }

    /// Lets a port that has no bus for `chip` say so.
    #[doc(hidden)]
    pub const fn no_lanes(chip: Chip) -> Self {
        Self::NoLanes { chip }
    }
}
