//! A strip on the one RMT channel that DMA can feed.
//!
//! It takes channel 3 and one block, with wrap and DMA access. A start resets the pointers, starts
//! GDMA, and waits for data and 1 us more. Compare the manual's *RAM Access*, and ESP-IDF's
//! `rmt_tx_enable` and `rmt_tx_do_transaction`.

use core::task::{Context, Poll};

use super::{
    Bus, Channel, RmtConfig, RmtPort, Ticks, channel::State, config::Clock, registers::Sender,
    table::Table,
};
use crate::{
    config::StripConfig,
    error::ConfigError,
    led::Pulse,
    output::{
        DmaOutput, FlashGate,
        dma::{DESCRIPTOR_WORDS, Link, WORDS_PER_DESCRIPTOR},
        reach::Padded,
    },
};

/// The leading reset and the end marker.
const EXTRA_WORDS: usize = 2;

/// What a chip or the virtual board adds to an [`RmtPort`]: a DMA channel.
pub trait RmtDmaPort: RmtPort {
    /// Whether DMA can read `words`, and descriptors in them.
    fn reaches(&self, words: &[u32]) -> bool;

    /// Resets the DMA channel, points it at the RMT and starts it on `words`. Returns whether it
    /// could, and not before the first words have reached the RMT.
    ///
    /// # Safety
    ///
    /// `descriptors` has one entry for each [`WORDS_PER_DESCRIPTOR`] words begun. Both are within
    /// reach, and stay valid and untouched until the RMT has stopped.
    unsafe fn start_dma(&mut self, words: &[u32], descriptors: &mut [[u32; 3]]) -> bool;

    /// Stops the DMA channel, and parts it from the RMT.
    fn stop_dma(&mut self);
}

/// A strip's RMT channel and DMA channel, on the ESP32-S3.
pub type RmtDmaOutput<P> = DmaOutput<RmtLink<P>>;

impl<P: RmtDmaPort> RmtDmaOutput<P> {
    /// Reserves the channel and its memory block.
    #[doc(hidden)]
    pub fn new(port: P, config: RmtConfig, frame: &'static mut [u32]) -> Result<Self, ConfigError> {
        let layout = port.lock(|_, bus| bus.layout());
        let fed = layout.dma_channel.ok_or(ConfigError::NoRmtDma { chip: layout.chip })?;
        let (channel, blocks) = (config.channel.unwrap_or(fed), config.blocks.unwrap_or(1));
        if (channel, blocks) != (fed, 1) {
            return Err(ConfigError::NotTheDmaChannel { channel, blocks });
        }
        let claimed = config.with_channel(channel).with_blocks(blocks);
        port.lock(|engine, _| engine.memory.claim(layout, &claimed))?;
        let reachable = port.reaches(frame);
        Self::on(
            RmtLink { port, clock: config.clock, channel, ticks: Ticks::default() },
            frame,
            reachable,
        )
    }

    /// The timing in ticks.
    pub fn ticks(&self) -> Ticks {
        self.link.ticks
    }
}

impl StripConfig {
    /// The words that the frame buffer needs on the RMT with DMA, descriptors included.
    pub const fn rmt_dma_words(&self) -> usize {
        let words = self.buffer_len().saturating_mul(8).saturating_add(EXTRA_WORDS);
        words.saturating_add(DESCRIPTOR_WORDS * words.div_ceil(WORDS_PER_DESCRIPTOR))
    }
}

#[derive(Debug)]
pub struct RmtLink<P: RmtDmaPort> {
    port: P,
    clock: Clock,
    channel: u8,
    ticks: Ticks,
}

impl<P: RmtDmaPort> RmtLink<P> {
    fn with_channel<R>(&self, f: impl FnOnce(&mut Channel, Sender<P::Bus>) -> R) -> R {
        self.port.lock(|engine, bus| {
            f(
                &mut engine.channels[usize::from(self.channel)],
                Sender { bus, channel: self.channel },
            )
        })
    }

    /// Fills `words` with a reset, `bytes`, whose last low time is another reset, and an end marker.
    fn encode(&self, bytes: impl Iterator<Item = u8>, words: &mut [u32]) {
        let [lead, data @ .., marker] = words else { return };
        let reset = u32::from(self.ticks.reset()) << 16;
        // T0H is known to be long enough for an entry.
        let shortest = u32::from(self.ticks.of(Pulse::T0H));
        (*lead, *marker) = (shortest | reset.max(shortest << 16), 0);
        let mut table = Table::new();
        table.claim(0, self.ticks.words());
        for (byte, row) in bytes.zip(data.as_chunks_mut::<4>().0.as_chunks_mut().0) {
            *row = [*table.high(byte), *table.low(byte)];
        }
        if let Some(last) = data.last_mut() {
            *last += reset;
        }
    }
}

impl<P: RmtDmaPort> Link for RmtLink<P> {
    fn gate(&self) -> &FlashGate {
        self.port.gate()
    }

    fn configure(
        &mut self,
        strip: &StripConfig,
        frame: &mut [u32],
        leave: impl FnOnce(&mut Self, &mut [u32], bool),
    ) -> Result<(), ConfigError> {
        let layout = self.port.lock(|_, bus| bus.layout());
        let ticks = Ticks::on(layout, self.port.source_hz(), strip, self.clock)?;
        let (leds, needed, given) = (strip.leds(), strip.rmt_dma_words(), frame.len());
        if given < needed {
            return Err(ConfigError::FrameBufferTooSmall { leds, needed, given });
        }
        leave(self, frame, ticks == self.ticks);
        self.ticks = ticks;
        self.with_channel(|channel, sender| {
            channel.state = State::Unrested;
            sender.configure_for_dma(ticks.divider());
        });
        self.port.connect(self.channel, strip.idles_high());
        Ok(())
    }

    fn capacity(&self, words: usize) -> usize {
        let descriptors = words.div_ceil(WORDS_PER_DESCRIPTOR + DESCRIPTOR_WORDS);
        let whole = descriptors.saturating_sub(1) * WORDS_PER_DESCRIPTOR;
        let data = words.saturating_sub(descriptors * DESCRIPTOR_WORDS).max(whole);
        data.saturating_sub(EXTRA_WORDS) / 8
    }

    unsafe fn start(&mut self, bytes: Padded<'_>, frame: &mut [u32]) -> bool {
        let (words, rest) = frame.split_at_mut(8 * bytes.len() + EXTRA_WORDS);
        match bytes.zeros {
            0 => self.encode(bytes.bytes.iter().copied(), words),
            _ => self.encode(bytes.iter(), words),
        }
        let rested = self.with_channel(|channel, sender| {
            sender.rewind();
            channel.state == State::Rested
        });
        let words = &words[usize::from(rested)..];
        let descriptors = &mut rest.as_chunks_mut().0[..words.len().div_ceil(WORDS_PER_DESCRIPTOR)];
        // The manual wants DMA started first, and its data there before the RMT reads.
        // SAFETY: passed on to the caller, who has also checked the capacity and the reach.
        let started = unsafe { self.port.start_dma(words, descriptors) };
        if started {
            // With nothing left to refill, the engine takes the end interrupt for a whole frame.
            self.with_channel(|channel, sender| {
                (channel.state, channel.in_gate) = (State::Sending, true);
                sender.start();
            });
        } else {
            // Words left in its FIFO would reach the block after the next frame's rewind.
            self.port.stop_dma();
        }
        started
    }

    fn wait(&self) {
        self.port.wait_until(|engine| !engine.channels[usize::from(self.channel)].is_running());
    }

    fn poll_idle(&self, context: &mut Context<'_>) -> Poll<()> {
        super::output::poll_stopped(&self.port, self.channel, context).map(drop)
    }

    fn frames(&self) -> u32 {
        self.with_channel(|channel, _| channel.frames)
    }
}

impl<P: RmtDmaPort> Drop for RmtLink<P> {
    /// Waits, because a forced stop could cut a pixel in two.
    fn drop(&mut self) {
        self.wait();
        self.port.disconnect();
        self.port.stop_dma();
        drop(self.port.lock(|engine, bus| {
            Sender { bus, channel: self.channel }.leave_dma();
            engine.free(self.channel)
        }));
    }
}
