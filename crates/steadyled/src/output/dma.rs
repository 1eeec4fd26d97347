//! What the DMA outputs share: a frame is encoded whole before its first bit, so no stall harms it.

use core::{
    future::poll_fn,
    ptr::NonNull,
    task::{Context, Poll},
};

use crate::{
    config::{Lanes, StripConfig},
    error::{ConfigError, Error},
    output::{
        AsyncOutput, BackgroundOutput, BlockingOutput, FlashGate, Lent, Output, Sealed, Stats,
        reach::{Padded, Reach},
    },
};

/// The most words that one DMA descriptor points to.
pub const WORDS_PER_DESCRIPTOR: usize = 1023;
/// The words that a descriptor itself takes.
pub const DESCRIPTOR_WORDS: usize = 3;

/// How far [`Link::encode_behind`] has come.
pub enum Progress {
    Encoded,
    /// It has `done` so much, and can go on when DMA has read so many `words`.
    Waiting {
        done: usize,
        words: usize,
    },
}

/// A peripheral that DMA feeds, and the encoding that it needs. Dropping it waits for its transfer.
pub trait Link {
    /// Whether it has [`Self::encode_behind`] and the three methods after that.
    const ENCODES_BEHIND: bool = false;

    /// Whether it can pad a frame. If not, any frame with padding is all black.
    const PADS: bool = true;

    /// The chip's one gate.
    fn gate(&self) -> &FlashGate;

    fn lanes(&self) -> Option<&Lanes> {
        None
    }

    /// Adopts `strip`, or changes nothing. Nothing is on the wire before or after.
    ///
    /// Before anything changes it calls `leave`, and says whether its next frames will reach all the
    /// LEDs, with the same pulses.
    fn configure(
        &mut self,
        strip: &StripConfig,
        frame: &mut [u32],
        leave: impl FnOnce(&mut Self, &mut [u32], bool),
    ) -> Result<(), ConfigError>;

    /// The most bytes that can be sent from a frame buffer of `words`.
    fn capacity(&self, words: usize) -> usize;

    /// Whether it can send so many bytes, which fit.
    fn check(&self, _bytes: usize) -> Result<(), Error> {
        Ok(())
    }

    /// Encodes `bytes` into `frame` and returns whether they have started. If so, the frame leaves
    /// the gate when it ends.
    ///
    /// # Safety
    ///
    /// Nothing is on the wire, and `frame` stays valid and untouched until that is so again.
    unsafe fn start(&mut self, bytes: Padded<'_>, frame: &mut [u32]) -> bool;

    /// Goes on encoding `bytes` from `done`, into those words that no transfer still needs.
    ///
    /// # Safety
    ///
    /// `frame` is the buffer that was configured, and only DMA uses it meanwhile.
    unsafe fn encode_behind(
        &mut self,
        _bytes: &[u8],
        _frame: NonNull<[u32]>,
        _done: usize,
    ) -> Progress {
        Progress::Encoded
    }

    /// Starts what has been encoded.
    ///
    /// # Safety
    ///
    /// As [`Self::start`].
    unsafe fn start_encoded(&mut self, _frame: &mut [u32]) -> bool {
        false
    }

    fn wait_for_reader(&self, _words: usize) {}

    fn poll_reader(&self, _words: usize, _context: &mut Context<'_>) -> Poll<()> {
        Poll::Ready(())
    }

    /// Returns when nothing is on the wire, even with interrupts masked.
    fn wait(&self);

    /// Is ready when nothing is on the wire.
    fn poll_idle(&self, context: &mut Context<'_>) -> Poll<()>;

    /// The frames that have ended.
    fn frames(&self) -> u32;
}

/// An output that DMA feeds: [`SpiOutput`](crate::SpiOutput), [`LanesOutput`](crate::LanesOutput) or
/// [`RmtDmaOutput`](crate::RmtDmaOutput).
///
/// A frame that has started always goes out whole. If its future is dropped or forgotten, the next
/// refresh waits for it, and so does dropping the strip.
#[derive(Debug)]
pub struct DmaOutput<L> {
    pub(crate) link: L,
    /// A `&'static mut [u32]`, kept raw because DMA reads it while this moves.
    frame: NonNull<[u32]>,
    failures: u32,
    reach: Reach,
}

// SAFETY: `frame` stands for a `&'static mut [u32]`, which is `Send`.
unsafe impl<L: Send> Send for DmaOutput<L> {}

impl<L: Link> DmaOutput<L> {
    /// `frame` is `'static` because DMA goes on reading it if the strip is forgotten.
    pub(crate) fn on(
        link: L,
        frame: &'static mut [u32],
        reachable: bool,
    ) -> Result<Self, ConfigError> {
        // An empty buffer is nowhere, and is better refused for its length.
        if !reachable && !frame.is_empty() {
            return Err(ConfigError::OutOfDmaReach { address: frame.as_ptr().addr() });
        }
        Ok(Self { link, frame: NonNull::from_mut(frame), failures: 0, reach: Reach::default() })
    }

    fn encode_behind(&mut self, pixels: &[u8], done: usize) -> Progress {
        self.reach.pad(pixels);
        // SAFETY: the buffer is ours.
        unsafe { self.link.encode_behind(pixels, self.frame, done) }
    }

    /// A frame that has not started leaves the gate at once.
    fn count_start(&mut self, started: bool) -> Result<(), Error> {
        if started {
            return Ok(());
        }
        self.failures = self.failures.wrapping_add(1);
        self.link.gate().leave();
        Err(Error::Dma)
    }
}

impl<L> Sealed for DmaOutput<L> {}

impl<L: Link> Output for DmaOutput<L> {
    fn configure(
        &mut self,
        strip: &StripConfig,
        before: Option<&StripConfig>,
    ) -> Result<(), ConfigError> {
        self.link.wait();
        // SAFETY: the buffer is ours, and DMA has finished reading it.
        let (frame, reach) = (unsafe { self.frame.as_mut() }, &mut self.reach);
        self.link.configure(strip, frame, |link, frame, reaches_all| {
            let Some(before) = before.filter(|it| !reaches_all || !it.speaks_like(strip)) else {
                return;
            };
            reach.darken(before, |black| {
                link.gate().enter();
                // SAFETY: nothing is on the wire, a frame as long has fitted, and we wait for it.
                let started = unsafe { link.start(black, frame) };
                if !started {
                    link.gate().leave();
                }
                link.wait();
                started
            });
        })?;
        if L::PADS {
            self.reach.follow(strip, self.link.capacity(self.frame.len()));
        }
        Ok(())
    }

    fn lanes(&self) -> Option<&Lanes> {
        self.link.lanes()
    }

    /// The pixels are read only while they are encoded.
    fn abandon(&mut self) {}

    fn stats(&self) -> Stats {
        Stats { frames: self.link.frames(), failures: self.failures, ..Stats::default() }
    }
}

impl<L: Link> BlockingOutput for DmaOutput<L> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.link.wait();
        self.gate().enter();
        // SAFETY: the frame before has finished, and `bytes` outlive the call.
        unsafe { self.begin(Lent::new(bytes)) }?;
        self.finish()
    }
}

impl<L: Link> AsyncOutput for DmaOutput<L> {
    async unsafe fn send_async(&mut self, bytes: Lent) -> Result<(), Error> {
        // Nobody waits for the outcome of a frame whose future was dropped.
        let _ = self.finish_async().await;
        if !self.gate().try_enter() {
            core::hint::cold_path();
            self.gate().enter_async().await;
        }
        // SAFETY: the frame before has finished, and the caller keeps `bytes` while we are polled.
        unsafe { self.begin(bytes) }?;
        self.finish_async().await
    }
}

impl<L: Link> BackgroundOutput for DmaOutput<L> {
    fn gate(&self) -> &FlashGate {
        self.link.gate()
    }

    unsafe fn begin(&mut self, bytes: Lent) -> Result<(), Error> {
        let most = self.link.capacity(self.frame.len());
        let result = if bytes.len() == 0 {
            Ok(())
        } else if bytes.len() > most {
            Err(Error::FrameTooLong { bytes: bytes.len(), most })
        } else if let Err(error) = self.link.check(bytes.len()) {
            Err(error)
        } else {
            // SAFETY: the caller lends `bytes`, and has waited for the frame before. The buffer is
            // never freed, and every other use of it waits too.
            let started =
                unsafe { self.link.start(self.reach.pad(bytes.as_slice()), self.frame.as_mut()) };
            if started {
                self.reach.sent_whole(bytes.len());
            }
            return self.count_start(started);
        };
        self.gate().leave();
        result
    }

    fn can_prepare(&self) -> bool {
        L::ENCODES_BEHIND
    }

    fn prepare(&mut self, pixels: &[u8]) {
        let mut from = 0;
        while let Progress::Waiting { done, words } = self.encode_behind(pixels, from) {
            self.link.wait_for_reader(words);
            from = done;
        }
    }

    async fn prepare_async(&mut self, pixels: &[u8]) {
        let mut from = 0;
        while let Progress::Waiting { done, words } = self.encode_behind(pixels, from) {
            let link = &mut self.link;
            poll_fn(move |context| link.poll_reader(words, context)).await;
            from = done;
        }
    }

    unsafe fn begin_prepared(&mut self) -> Result<(), Error> {
        // SAFETY: as in `begin`.
        let started = unsafe { self.link.start_encoded(self.frame.as_mut()) };
        self.count_start(started)
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.link.wait();
        Ok(())
    }

    async fn finish_async(&mut self) -> Result<(), Error> {
        let link = &mut self.link;
        poll_fn(move |context| link.poll_idle(context)).await;
        Ok(())
    }
}
