//! Lanes as an output.

use core::{
    ptr::NonNull,
    slice,
    task::{Context, Poll},
};

use super::{
    encoder::Encoder,
    frame::{LEAD_WORDS, Plan},
};
use crate::{
    chip::Chip,
    config::{Lanes, StripConfig},
    error::{ConfigError, Error},
    output::{
        DmaOutput, FlashGate,
        dma::{Link, Progress},
        reach::Padded,
        spi::SpiEncoding,
        transfer::TransferPort,
    },
};

/// What a chip or the virtual board gives lanes: a parallel bus, its DMA channel, and the pins.
///
/// The port's handler calls `Transfer::end` when the last word has left the pins. It should also
/// call `Transfer::read` after each descriptor, which lets the next frame be encoded behind DMA.
pub trait LanePort: TransferPort {
    /// The chip, whose row gives the bus's clock and the order of its units.
    fn chip(&self) -> Chip;

    /// Sets a bus of `width` lines that idle low and a clock of one slot a cycle, and routes line
    /// `n` to the pin of lane `n` without a glitch.
    fn connect(&mut self, width: u8, divider: u16, inverted: bool);

    /// Leaves the pins driven at their idle level, and free of the bus.
    fn disconnect(&mut self);

    /// Starts one transfer of both `parts`, with no gap, and returns whether it could.
    ///
    /// # Safety
    ///
    /// No transfer is running. The parts are not empty, and no longer together than the chip's
    /// longest transfer. `descriptors` has an entry for each `WORDS_PER_DESCRIPTOR` words begun of
    /// each part. All are within reach and stay valid, and no word changes before DMA has read it.
    unsafe fn start(&mut self, parts: [&[u32]; 2], descriptors: &mut [[u32; 3]]) -> bool;
}

/// The bus and DMA channel of [`Lanes`]. All lanes and their reset are one transfer.
///
/// Double-buffered, it encodes each frame into the part of the buffer that the frame before has left.
pub type LanesOutput<P> = DmaOutput<LaneLink<P>>;

impl<P: LanePort> LanesOutput<P> {
    /// Takes over a port with so many `pins`, on which no transfer is running.
    #[doc(hidden)]
    pub fn new(
        port: P,
        lanes: Lanes,
        pins: usize,
        frame: &'static mut [u32],
    ) -> Result<Self, ConfigError> {
        let plan = Plan::new(port.chip(), &lanes)?;
        if pins != lanes.count() {
            return Err(ConfigError::LanePins { lanes: lanes.count(), pins });
        }
        port.forget_transfers();
        let reachable = port.reaches(frame);
        let link = LaneLink { port, wired: lanes, lanes, plan, rested: false, sent: 0, encoded: 0 };
        Self::on(link, frame, reachable)
    }

    /// The clock and the slots of each pulse.
    pub fn encoding(&self) -> SpiEncoding {
        self.link.plan.encoding
    }
}

#[derive(Debug)]
pub struct LaneLink<P: LanePort> {
    port: P,
    /// As they were set up, and as the strip's configuration makes them.
    wired: Lanes,
    lanes: Lanes,
    plan: Plan,
    /// Whether the lines have been low for a full reset since they were connected.
    rested: bool,
    /// The columns of the last transfer, and of the last frame that was encoded whole.
    sent: usize,
    encoded: usize,
}

impl<P: LanePort> LaneLink<P> {
    /// # Safety
    ///
    /// As [`Link::start`], with so many columns encoded.
    unsafe fn transfer(&mut self, columns: usize, frame: &mut [u32]) -> bool {
        let (descriptors, rest) = frame.split_at_mut(self.plan.descriptors().end);
        let (reset, rest) = rest.split_at(self.plan.reset().len());
        let data = &rest[..self.plan.data(columns).len()];
        self.sent = columns;
        // SAFETY: passed on to the caller. The plan has made room, within the chip's limit.
        self.port.run(|port| unsafe { port.start([data, reset], descriptors.as_chunks_mut().0) })
    }

    /// Sends a reset by itself and waits for it. In front of each frame it would cost time.
    fn rest(&mut self, frame: &mut [u32]) -> bool {
        let frames = self.frames();
        self.gate().enter();
        // SAFETY: nothing is running, `configure` found room, and `frame` outlives the wait.
        self.rested = unsafe { self.transfer(0, frame) };
        self.port.end_rest(self.rested, frames);
        self.rested
    }

    /// The words of the running transfer that DMA must have read, for so many columns to be free.
    fn words_before(&self, columns: usize) -> usize {
        self.plan.data(columns.min(self.sent)).len()
    }
}

impl<P: LanePort> Link for LaneLink<P> {
    const ENCODES_BEHIND: bool = true;
    const PADS: bool = false;

    fn gate(&self) -> &FlashGate {
        self.port.gate()
    }

    fn lanes(&self) -> Option<&Lanes> {
        Some(&self.lanes)
    }

    fn configure(
        &mut self,
        strip: &StripConfig,
        frame: &mut [u32],
        leave: impl FnOnce(&mut Self, &mut [u32], bool),
    ) -> Result<(), ConfigError> {
        let lanes = self.wired.reconfigured(strip)?;
        let plan = Plan::new(self.port.chip(), &lanes)?;
        let (leds, needed, given) = (strip.leds(), plan.words(), frame.len());
        if given < needed {
            return Err(ConfigError::FrameBufferTooSmall { leds, needed, given });
        }
        let shorter = |lane| lanes.wire_bytes(lane) < self.lanes.wire_bytes(lane);
        let reaches_all = plan.encoding == self.plan.encoding && !(0..Lanes::MOST).any(shorter);
        leave(self, frame, reaches_all);
        (self.lanes, self.plan) = (lanes, plan);
        frame[..plan.column(0)].fill(0);
        self.port.connect(plan.width as u8, plan.encoding.divider(), strip.idles_high());
        // If this fails, the first refresh tries again and reports it.
        self.rest(frame);
        Ok(())
    }

    fn capacity(&self, _: usize) -> usize {
        self.lanes.buffer_len()
    }

    fn check(&self, bytes: usize) -> Result<(), Error> {
        let pixel_bytes = self.lanes.strip().pixel_bytes();
        let pixels = bytes.checked_sub(self.lanes.strip().model().settings_len());
        if pixels.is_some_and(|pixels| pixels.is_multiple_of(pixel_bytes)) {
            Ok(())
        } else {
            Err(Error::PartOfAPixel { bytes, pixel_bytes })
        }
    }

    unsafe fn start(&mut self, bytes: Padded<'_>, frame: &mut [u32]) -> bool {
        let encoder = match bytes.zeros {
            0 => Encoder::new(&self.plan, &self.lanes, bytes.bytes),
            _ => Encoder::black(&self.plan, &self.lanes),
        };
        self.encoded = encoder.columns();
        encoder.encode(0, &mut frame[self.plan.column(0)..self.plan.column(self.encoded)]);
        // SAFETY: passed on to the caller.
        unsafe { self.start_encoded(frame) }
    }

    unsafe fn encode_behind(
        &mut self,
        bytes: &[u8],
        frame: NonNull<[u32]>,
        done: usize,
    ) -> Progress {
        let (plan, pixel) = (&self.plan, self.lanes.strip().pixel_bytes());
        let encoder = Encoder::new(plan, &self.lanes, bytes);
        let (read, columns) = (self.port.lock(|transfer| transfer.words_read()), encoder.columns());
        let free = match read.saturating_sub(LEAD_WORDS) / plan.width {
            _ if read >= self.words_before(columns) => columns,
            passed => (passed - passed % pixel).max(done),
        };
        let words = plan.column(done)..plan.column(free);
        // SAFETY: `configure` found room for all columns, and DMA has finished with these.
        let out = unsafe {
            slice::from_raw_parts_mut(frame.cast().add(words.start).as_ptr(), words.len())
        };
        encoder.encode(done, out);
        if free < columns {
            // Each step has a fixed cost, so the last descriptors apart, they are taken a few at a time.
            let next = (free + (columns - free).div_ceil(2)).next_multiple_of(pixel).min(columns);
            return Progress::Waiting { done: free, words: self.words_before(next) };
        }
        self.encoded = columns;
        Progress::Encoded
    }

    unsafe fn start_encoded(&mut self, frame: &mut [u32]) -> bool {
        // SAFETY: passed on to the caller.
        (self.rested || self.rest(frame)) && unsafe { self.transfer(self.encoded, frame) }
    }

    fn wait_for_reader(&self, words: usize) {
        self.port.wait_until(|transfer| transfer.words_read() >= words);
    }

    fn poll_reader(&self, words: usize, context: &mut Context<'_>) -> Poll<()> {
        self.port.poll_read(words, context)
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

impl<P: LanePort> Drop for LaneLink<P> {
    /// Waits, because a forced stop could cut a pixel in two.
    fn drop(&mut self) {
        self.wait();
        self.port.disconnect();
    }
}
