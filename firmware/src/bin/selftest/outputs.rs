//! Each of the driver's outputs, heard by an RMT receiver on the same pin.

use esp_hal::{
    gpio::interconnect::{InputSignal, OutputSignal},
    peripherals::RMT,
    rom::ets_delay_us,
};
use steadyled_esp::{
    BlockingOutput, CHIP, ConfigError, Pulse, PulseChannel, PulseConfig, PulseReceiver,
    ReceiverConfig, Rmt, RmtConfig, SpiStrip, Strip, StripConfig, StripDma, frame_buffer,
    port::RmtLayout, pulse_buffer, static_buffer,
};

use crate::{
    burst::{self, Level},
    loopback,
    table::{Outcome, Row, Text, describe, record, text},
};

const LAYOUT: &RmtLayout = RmtLayout::of(CHIP);
/// The receiver has the upper half of the memory.
const RECEIVER: ReceiverConfig = ReceiverConfig::new().with_blocks(LAYOUT.blocks / 2);
/// So few that the receiver's memory holds them all, and nothing has to empty it.
pub const LEVELS: usize = LAYOUT.blocks as usize * LAYOUT.block_words as usize - 4;
/// The finest ticks.
pub const FINE: ReceiverConfig = RECEIVER.with_divider(1).with_idle_us(100);

/// The most LEDs whose bits are heard.
const HEARD_LEDS: usize = if LEVELS / 48 < 7 { LEVELS / 48 } else { 7 };
pub const STRIP: StripConfig = StripConfig::new(HEARD_LEDS);
pub const BYTES: usize = STRIP.buffer_len();
/// The least memory, so that even these short frames need refills.
const ONE_BLOCK: RmtConfig = RmtConfig::new().with_blocks(1);
/// No byte repeats, so a replayed or skipped word shows.
pub const PATTERN: [u8; 21] = [
    0xa5, 0x00, 0xff, 0x3c, 0x81, 0x6e, 0x12, 0xd7, 0x49, 0xf0, 0x2b, 0x94, 0x0f, 0xc6, 0x58, 0xbd,
    0x73, 0xe1, 0x1a, 0x8c, 0x65,
];
/// Longer than any frame here, with its resend and the receiver's idle time.
const FRAME_US: u32 = 5_000;

type Receiver<'d> = PulseReceiver<PulseChannel<'d>>;
type Levels = heapless::Vec<Level, LEVELS>;

pub fn rmt(rmt: RMT<'_>) -> Result<Outcome, Text> {
    let (rmt, (input, output)) = (Rmt::new(rmt).map_err(describe)?, loopback::ends());
    let mut pixels = [0; BYTES];
    let mut strip = rmt.strip(output, STRIP, ONE_BLOCK, &mut pixels).map_err(describe)?;
    hear_frame(&rmt, input, &mut strip, pulse_buffer!(LEVELS))
}

/// Records the SPI's rows, for the strip that `make` puts on the pin.
pub fn spi<'d, 'b>(
    rmt: RMT<'_>,
    make: impl FnOnce(OutputSignal<'static>) -> Result<SpiStrip<'d, 'b>, ConfigError>,
) {
    let (input, output) = loopback::ends();
    let made = Rmt::new(rmt).and_then(|rmt| Ok((rmt, make(output)?)));
    let Ok((rmt, mut strip)) = made.map_err(|error| record(Row::Spi, Err(describe(error)))) else {
        return record(Row::SpiIdle, Ok(Outcome::Skip("needs the SPI output")));
    };
    let before = input.is_input_high();
    record(Row::Spi, hear_frame(&rmt, input.clone(), &mut strip, pulse_buffer!(LEVELS)));
    let after = input.is_input_high();
    let [first, last] = [before, after].map(|high| if high { "high" } else { "low" });
    let text = text!("{first} before the first frame, {last} after the last");
    record(Row::SpiIdle, Ok(Outcome::of(!before && !after, text)));
}

pub fn rmt_dma<'d>(rmt: RMT<'d>, dma: impl StripDma<'d>) -> Result<Outcome, Text> {
    if LAYOUT.dma_channel.is_none() {
        return Ok(Outcome::Skip("not on this chip"));
    }
    let (rmt, (input, output)) = (Rmt::new(rmt).map_err(describe)?, loopback::ends());
    let (mut pixels, frame) = ([0; BYTES], frame_buffer!(STRIP.rmt_dma_words()));
    let strip = rmt.dma_strip(dma, output, STRIP, RmtConfig::new(), &mut pixels, frame);
    hear_frame(&rmt, input, &mut strip.map_err(describe)?, pulse_buffer!(LEVELS))
}

fn hear_frame(
    rmt: &Rmt<'_>,
    input: InputSignal<'static>,
    strip: &mut Strip<'_, impl BlockingOutput>,
    buffer: &'static mut [u16],
) -> Result<Outcome, Text> {
    let mut receiver = rmt.pulse_receiver(input, FINE, buffer).map_err(describe)?;
    strip.as_bytes_mut().copy_from_slice(&PATTERN[..BYTES]);
    let levels = hear_whole::<LEVELS>(&mut receiver, strip)?;
    burst::judge(&levels, STRIP.window(), strip.as_bytes())
}

/// What `receiver` hears of a frame that went out in one go.
pub fn hear_whole<const N: usize>(
    receiver: &mut Receiver<'_>,
    strip: &mut Strip<'_, impl BlockingOutput>,
) -> Result<heapless::Vec<Level, N>, Text> {
    const TRIES: u32 = 4;
    for _ in 0..TRIES {
        let resends = strip.stats().resends;
        receiver.listen();
        strip.refresh().map_err(describe)?;
        let levels = take(receiver);
        // A cold flash cache can make a refill late, which is no fault.
        if strip.stats().resends == resends {
            return levels;
        }
    }
    Err(text!("{TRIES} frames in a row needed a resend, on an idle CPU"))
}

pub fn take<const N: usize>(receiver: &mut Receiver<'_>) -> Result<heapless::Vec<Level, N>, Text> {
    ets_delay_us(FRAME_US);
    let burst = receiver.try_receive().map_err(describe)?;
    Ok(burst.ok_or_else(|| text!("the receiver heard nothing, or no end"))?.take(N).collect())
}

/// Short enough for the receiver to hold the cut frame and the whole one.
const STALLED: StripConfig = StripConfig::new(HEARD_LEDS - (LAYOUT.block_words as usize - 1) / 24);
/// Longer than one block lasts, and shorter than a reset: the driver must supply that.
const STALL_US: u32 = 150;

/// Masks interrupts from a frame's start, and records the rows of the stop and the resend.
pub fn stall(rmt: RMT<'_>) {
    let (levels, resends) = match hear_stalled_frame(rmt) {
        Ok(heard) => heard,
        Err(why) => {
            record(Row::Stop, Err(why));
            return record(Row::Resend, Ok(Outcome::Skip("needs the stop")));
        }
    };
    let (window, bytes) = (STALLED.window(), &PATTERN[..STALLED.buffer_len()]);
    let longest_low = window.limits(Pulse::T0L).max_ns;
    let gap = levels.iter().position(|&(high, ns)| !high && ns > 5 * longest_low);
    let (cut, rest) = levels.split_at(gap.unwrap_or(levels.len()));

    let (bits, due) = (burst::bits(cut, window).len(), 8 * bytes.len());
    let text = text!("masked for {STALL_US} us: stopped after {bits} of {due} bits");
    let stop = if (1..due).contains(&bits) && bits.is_multiple_of(8 * STALLED.pixel_bytes()) {
        burst::compare(cut, window, &bytes[..bits / 8]).map(|()| Outcome::Pass(text))
    } else {
        Err(text)
    };
    record(Row::Stop, stop);

    let resend = rest.split_first().ok_or_else(|| text!("the frame was not sent again"));
    let resend = resend.and_then(|(&(_, gap_ns), frame)| {
        burst::compare(frame, window, bytes)?;
        let gap_us = gap_ns / 1000;
        let text = text!("low for {gap_us} us, then all {due} bits; resends counted: {resends}");
        Ok(Outcome::of(gap_us >= window.min_reset_us() && resends == 1, text))
    });
    record(Row::Resend, resend);
}

fn hear_stalled_frame(rmt: RMT<'_>) -> Result<(Levels, u32), Text> {
    let (rmt, (input, output)) = (Rmt::new(rmt).map_err(describe)?, loopback::ends());
    let mut pixels = [0; STALLED.buffer_len()];
    // Its refresh returns once the frame has started.
    let strip = rmt.strip(output, STALLED, ONE_BLOCK, &mut pixels);
    let strip = strip.and_then(|strip| strip.double_buffered(static_buffer!(STALLED.buffer_len())));
    let mut strip = strip.map_err(describe)?;
    strip.as_bytes_mut().copy_from_slice(&PATTERN[..STALLED.buffer_len()]);
    // Longer ticks, so that the pause does not end the burst.
    let config = RECEIVER.with_divider(4).with_idle_us(1_500);
    let mut receiver =
        rmt.pulse_receiver(input, config, pulse_buffer!(LEVELS)).map_err(describe)?;
    // A first frame begins with a reset, which would outlast the stall.
    strip.refresh().and_then(|()| strip.flush()).map_err(describe)?;

    let before = strip.stats().resends;
    receiver.listen();
    let started = critical_section::with(|_| strip.refresh().map(|()| ets_delay_us(STALL_US)));
    let levels = take::<LEVELS>(&mut receiver);
    started.and_then(|()| strip.flush()).map_err(describe)?;
    Ok((levels?, strip.stats().resends - before))
}

/// Raw pulses that lap the receiver's memory, which the CPU must write while the receiver runs.
pub fn long_burst(rmt: RMT<'_>) -> Result<Outcome, Text> {
    const PULSES: usize = 301;
    /// Two of the receiver's ticks.
    const TOLERANCE_NS: u32 = 2_000;
    if !LAYOUT.receivers_wrap() {
        return Ok(Outcome::Skip("this chip's receivers cannot wrap"));
    }
    // The widths repeat every 7 pulses, which no lap of the memory is a multiple of.
    let pulses = (0..PULSES as u32).map(|index| (index % 2 == 0, 10_000 + 5_000 * (index % 7)));
    let (rmt, (input, output)) = (Rmt::new(rmt).map_err(describe)?, loopback::ends());
    let sender = rmt.pulse_sender(output, PulseConfig::new(), pulse_buffer!(PULSES));
    let mut sender = sender.map_err(describe)?;
    let config = ReceiverConfig::new().with_idle_us(500);
    let mut receiver =
        rmt.pulse_receiver(input, config, pulse_buffer!(PULSES + 1)).map_err(describe)?;
    receiver.listen();
    sender.send(pulses.clone()).map_err(describe)?;
    let heard = take::<{ PULSES + 1 }>(&mut receiver)?;
    let alike = |(heard, sent): &(&Level, Level)| {
        heard.0 == sent.0 && heard.1.abs_diff(sent.1) <= TOLERANCE_NS
    };
    let right = heard.iter().zip(pulses).filter(alike).count();
    let text = text!("{} of {PULSES} pulses heard through one block, {right} right", heard.len());
    Ok(Outcome::of(heard.len() == PULSES && right == PULSES, text))
}
