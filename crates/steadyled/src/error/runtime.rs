//! Errors in drawing and sending, each with the numbers behind it.

use crate::led::ColorOrder;

/// A pixel cannot be set, or a frame did not go out whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The strip has no such pixel.
    #[error("there is no pixel {index}: the strip has {leds} LEDs, counted from 0")]
    #[non_exhaustive]
    IndexOutOfRange {
        /// The pixel asked for.
        index: usize,
        /// The strip's length.
        leds: usize,
    },
    /// The layout goes past the end of the strip.
    #[error("a layout of {width} x {height} from LED {first} does not fit a strip of {leds} LEDs")]
    #[non_exhaustive]
    LayoutTooLong {
        /// The layout's width.
        width: usize,
        /// The layout's height.
        height: usize,
        /// The layout's first LED.
        first: usize,
        /// The strip's length.
        leds: usize,
    },
    /// The layout has no such pixel.
    #[error("there is no pixel at x {x}, y {y}: the layout is {width} x {height}, counted from 0")]
    #[non_exhaustive]
    OutsideLayout {
        /// The column asked for.
        x: usize,
        /// The row asked for.
        y: usize,
        /// The layout's width.
        width: usize,
        /// The layout's height.
        height: usize,
    },
    /// The colour has white in it, and the strip has no white channel.
    #[error("the colour has white in it, and a strip of order {order} has no white channel")]
    #[non_exhaustive]
    NoWhiteChannel {
        /// The strip's colour order.
        order: ColorOrder,
    },
    /// Every attempt was cut by a late refill. The first `leds_sent` LEDs show this frame, and each
    /// of the others shows this frame or an earlier one.
    #[error(
        "the frame was cut after {leds_sent} of {leds} LEDs, on the last of {attempts} attempt(s): \
         the CPU was held up for longer than the {margin_us} us that {blocks} memory block(s) \
         cover; give the strip more blocks, pass flash access through the `FlashGate`, or use a \
         DMA output such as SPI"
    )]
    #[non_exhaustive]
    FrameCut {
        /// The LEDs that the last attempt reached.
        leds_sent: usize,
        /// The strip's length.
        leds: usize,
        /// The first attempt and its resends.
        attempts: u16,
        /// How late a refill may be.
        margin_us: u32,
        /// The channel's memory blocks.
        blocks: u8,
    },
    /// Raw bytes do not fit in the frame buffer, or in one transfer. Nothing was sent.
    #[error("a frame of {bytes} bytes is too long: this output has room for {most}")]
    #[non_exhaustive]
    FrameTooLong {
        /// The frame's length.
        bytes: usize,
        /// The most that there is room for.
        most: usize,
    },
    /// The DMA or its peripheral could not be started, so the frame did not go out whole.
    #[error("the DMA transfer failed, so the frame did not go out whole")]
    Dma,
    /// The RMT cannot send so short a pulse.
    #[error("pulse {index} comes to {ns} ns, and must be {shortest_ns} ns or more")]
    #[non_exhaustive]
    PulseTooShort {
        /// The place in the list, from 0.
        index: usize,
        /// Its length, once rounded to ticks.
        ns: u32,
        /// The shortest pulse that the RMT can send.
        shortest_ns: u32,
    },
    /// The list does not fit the sender's buffer.
    #[error(
        "pulse {index} does not fit the buffer of {most}; a pulse takes a place for each 32767 ticks"
    )]
    #[non_exhaustive]
    TooManyPulses {
        /// The place in the list, from 0.
        index: usize,
        /// The most that there is room for.
        most: usize,
    },
    /// A late refill stopped the pulses early, or may have.
    #[error(
        "the pulses may have stopped early, as a refill of the channel's {blocks} memory block(s) was late; give it more blocks"
    )]
    #[non_exhaustive]
    PulsesCut {
        /// The channel's memory blocks.
        blocks: u8,
    },
    /// Part of a burst was lost.
    #[error(
        "the burst overflowed the buffer of {buffer} pulses, or the channel's memory of {memory}; give the receiver a larger buffer or more blocks"
    )]
    #[non_exhaustive]
    ReceiveOverflow {
        /// The pulses that the buffer holds.
        buffer: usize,
        /// The pulses that the channel's memory holds.
        memory: usize,
    },
    /// An embedded-hal bus reported an error.
    #[error("the SPI bus failed: {kind}")]
    #[non_exhaustive]
    SpiBus {
        /// What the bus reported.
        #[cfg_attr(feature = "defmt", defmt(Debug2Format))]
        kind: embedded_hal::spi::ErrorKind,
    },
    /// Lanes share raw bytes out as pixels. Nothing was sent.
    #[error("lanes take whole pixels of {pixel_bytes} bytes, and {bytes} bytes leave some over")]
    #[non_exhaustive]
    PartOfAPixel {
        /// The frame's length.
        bytes: usize,
        /// A pixel's.
        pixel_bytes: usize,
    },
}
