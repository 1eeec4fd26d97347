//! A strip on a chip's SPI, fed by DMA.

use core::task::{Context, Poll};

use super::SpiEncoding;
use crate::{
    config::StripConfig,
    error::ConfigError,
    output::{DmaOutput, FlashGate, dma::Link, reach::Padded, transfer::TransferPort},
};

/// The most bytes that esp-hal sends in one transfer, on every supported chip.
pub const SPI_MAX_TRANSFER: usize = 32_736;

/// A transfer begins low, so that its first pulse does not depend on how the SPI starts up.
const LEAD_WORDS: usize = 1;

/// What a chip or the virtual board gives an SPI strip: the SPI, its DMA channel, and a pin.
///
/// The port's handler of the transfer-done interrupt calls `Transfer::end`.
pub trait SpiPort: TransferPort {
    /// The SPI's clock, before its divider.
    fn source_hz(&self) -> u32;

    /// Sets the clock, makes the data line idle low, and routes it to the pin without a glitch.
    /// `divider` is a number from 1 to 16 times a number from 2 to 64.
    fn connect(&mut self, divider: u16, inverted: bool);

    /// Leaves the pin driven at its idle level, and free of the SPI.
    fn disconnect(&mut self);

    /// Starts one transfer of the bytes of `words`, high bit first, and returns whether it could.
    ///
    /// # Safety
    ///
    /// No transfer is running. `words` are 1 to [`SPI_MAX_TRANSFER`] bytes within reach, and stay
    /// valid and unchanged until the transfer has ended.
    unsafe fn start(&mut self, words: &[u32]) -> bool;
}

/// A strip's SPI and DMA channel. The frame and its reset are one transfer, with no gap.
pub type SpiOutput<P> = DmaOutput<SpiLink<P>>;

impl<P: SpiPort> SpiOutput<P> {
    /// Takes over a port on which no transfer is running.
    #[doc(hidden)]
    pub fn new(port: P, frame: &'static mut [u32]) -> Result<Self, ConfigError> {
        port.forget_transfers();
        let reachable = port.reaches(frame);
        Self::on(SpiLink { port, encoding: SpiEncoding::UNSET, rested: false }, frame, reachable)
    }

    /// The clock and bit patterns in use.
    pub fn encoding(&self) -> SpiEncoding {
        self.link.encoding
    }
}

impl StripConfig {
    /// The words that the frame buffer needs on a chip's SPI; 0 if set-up will refuse the timing.
    /// On the ESP32-H2 a custom timing can need more, and set-up then gives the number.
    pub const fn spi_words(&self) -> usize {
        match SpiEncoding::new(self) {
            Ok(encoding) => encoding.frame_words(LEAD_WORDS, self.buffer_len()),
            Err(_) => 0,
        }
    }
}

#[derive(Debug)]
pub struct SpiLink<P: SpiPort> {
    port: P,
    encoding: SpiEncoding,
    /// Whether the line has been low for a full reset since it was connected.
    rested: bool,
}

impl<P: SpiPort> SpiLink<P> {
    /// # Safety
    ///
    /// As [`SpiPort::start`].
    unsafe fn transfer(&mut self, words: &[u32]) -> bool {
        // SAFETY: passed on to the caller.
        self.port.run(|port| unsafe { port.start(words) })
    }

    /// Sends a reset by itself and waits for it. In front of each frame it would cost RAM and time.
    fn rest(&mut self, frame: &mut [u32]) -> bool {
        let frames = self.frames();
        self.gate().enter();
        let reset = self.encoding.encode(LEAD_WORDS, Padded::whole(&[]), frame);
        // SAFETY: nothing is running, `configure` found room, and `reset` outlives the wait.
        self.rested = unsafe { self.transfer(reset) };
        self.port.end_rest(self.rested, frames);
        self.rested
    }
}

impl<P: SpiPort> Link for SpiLink<P> {
    fn gate(&self) -> &FlashGate {
        self.port.gate()
    }

    fn configure(
        &mut self,
        strip: &StripConfig,
        frame: &mut [u32],
        leave: impl FnOnce(&mut Self, &mut [u32], bool),
    ) -> Result<(), ConfigError> {
        let encoding = SpiEncoding::divided(self.port.source_hz(), strip)?;
        encoding.check_room(strip, LEAD_WORDS, SPI_MAX_TRANSFER, frame.len())?;
        leave(self, frame, encoding == self.encoding);
        self.encoding = encoding;
        self.port.connect(encoding.divider(), strip.idles_high());
        // If this fails, the first refresh tries again and reports it.
        self.rest(frame);
        Ok(())
    }

    fn capacity(&self, words: usize) -> usize {
        self.encoding.capacity(LEAD_WORDS, words.min(SPI_MAX_TRANSFER / 4))
    }

    unsafe fn start(&mut self, bytes: Padded<'_>, frame: &mut [u32]) -> bool {
        if !self.rested && !self.rest(frame) {
            return false;
        }
        let words = self.encoding.encode(LEAD_WORDS, bytes, frame);
        // SAFETY: passed on to the caller, who has also checked the capacity and the reach.
        unsafe { self.transfer(words) }
    }

    fn wait(&self) {
        self.port.wait_for_end();
    }

    fn poll_idle(&self, context: &mut Context<'_>) -> Poll<()> {
        self.port.poll_read(usize::MAX, context)
    }

    fn frames(&self) -> u32 {
        self.port.frames()
    }
}

impl<P: SpiPort> Drop for SpiLink<P> {
    /// Waits, because a forced stop could cut a pixel in two.
    fn drop(&mut self) {
        self.wait();
        self.port.disconnect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{chip::Chip, led::Model};

    #[test]
    fn spi_words_is_enough_for_every_model_on_every_chip() {
        for (chip, &model) in Chip::ALL.iter().flat_map(|c| Model::ALL.iter().map(move |m| (c, m)))
        {
            let strip = StripConfig::new(300).with_model(model);
            let encoding = SpiEncoding::divided(chip.facts().spi.source_hz, &strip).unwrap();
            let needed = encoding.frame_words(LEAD_WORDS, strip.buffer_len());
            assert!(needed <= strip.spi_words(), "{model} on the {chip}");
        }
    }
}
