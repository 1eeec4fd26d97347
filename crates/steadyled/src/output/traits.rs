//! What a strip needs of the peripheral that sends its bytes.

use core::ptr::NonNull;

use crate::{
    config::{Lanes, StripConfig},
    error::{ConfigError, Error},
    led::Depth,
    output::FlashGate,
};

/// Keeps other crates from implementing [`Output`], whose `unsafe` callers trust it.
pub trait Sealed {}

/// A peripheral that drives a strip. Use it as a bound; only steadyled's crates can implement it.
pub trait Output: Sealed {
    /// Adopts `config` in place of `before`, and sees to the LEDs that this strands. Or it changes
    /// nothing. At set-up there is no `before`, so only a program that reconfigures links that code.
    #[doc(hidden)]
    fn configure(
        &mut self,
        config: &StripConfig,
        before: Option<&StripConfig>,
    ) -> Result<(), ConfigError>;

    /// Whether a pipeline may go before this output: not if it has one, or is double-buffered.
    #[doc(hidden)]
    const TAKES_PIPELINE: bool = true;

    /// The depth in which this output wants the pixels.
    #[doc(hidden)]
    fn stored_depth(&self, config: &StripConfig) -> Depth {
        config.depth()
    }

    /// Its lanes, if it has any.
    #[doc(hidden)]
    fn lanes(&self) -> Option<&Lanes> {
        None
    }

    /// Stops reading the bytes last lent, without waiting. A frame in flight may end early.
    #[doc(hidden)]
    fn abandon(&mut self);

    #[doc(hidden)]
    fn stats(&self) -> Stats;
}

/// An [`Output`] that allows [`Strip::refresh`](crate::Strip::refresh).
pub trait BlockingOutput: Output {
    #[doc(hidden)]
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error>;

    /// Like `send`, for bytes that are not the strip's pixels.
    #[doc(hidden)]
    fn send_raw(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.send(bytes)
    }
}

/// An [`Output`] that allows [`Strip::refresh_async`](crate::Strip::refresh_async).
pub trait AsyncOutput: Output {
    /// # Safety
    ///
    /// `bytes` must stay valid and unchanged until the future is ready, or else until the output is
    /// abandoned, given other bytes, or dropped.
    #[doc(hidden)]
    unsafe fn send_async(&mut self, bytes: Lent) -> impl Future<Output = Result<(), Error>>;

    /// Like `send_async`, for bytes that are not the strip's pixels.
    #[doc(hidden)]
    fn send_raw_async(&mut self, bytes: &'static [u8]) -> impl Future<Output = Result<(), Error>> {
        // SAFETY: a `&'static [u8]` is never freed or changed.
        unsafe { self.send_async(Lent::new(bytes)) }
    }
}

/// An [`Output`] that sends with no task's help, and so can be [`DoubleBuffered`](crate::DoubleBuffered).
pub trait BackgroundOutput: BlockingOutput + AsyncOutput {
    #[doc(hidden)]
    fn gate(&self) -> &FlashGate;

    /// Starts a frame that has entered the gate. The output makes it leave: when it ends on the
    /// wire, or at once if it is empty or refused.
    ///
    /// # Safety
    ///
    /// The frame before has finished. `bytes` must stay valid and unchanged for as long as the
    /// output reads them: during this call if it encodes the whole frame, and otherwise until it has
    /// finished or is abandoned.
    #[doc(hidden)]
    unsafe fn begin(&mut self, bytes: Lent) -> Result<(), Error>;

    /// Whether it can encode a frame while the one before is on the wire. If not, the three
    /// methods that follow must not be called.
    #[doc(hidden)]
    fn can_prepare(&self) -> bool {
        false
    }

    /// Encodes the strip's `pixels`, each part when the frame on the wire has left room for it.
    #[doc(hidden)]
    fn prepare(&mut self, _pixels: &[u8]) {}

    #[doc(hidden)]
    fn prepare_async(&mut self, _pixels: &[u8]) -> impl Future<Output = ()> {
        async {}
    }

    /// Like `begin`, for the frame that was prepared last.
    ///
    /// # Safety
    ///
    /// The frame before has finished. Since `prepare` ran to its end, only `finish` has been called.
    #[doc(hidden)]
    unsafe fn begin_prepared(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// Waits until nothing is on the wire, and gives the last frame's outcome, once.
    #[doc(hidden)]
    fn finish(&mut self) -> Result<(), Error>;

    #[doc(hidden)]
    fn finish_async(&mut self) -> impl Future<Output = Result<(), Error>>;
}

/// Bytes that an output may go on reading after the call that gave them has returned.
#[derive(Clone, Copy, Debug)]
pub struct Lent(NonNull<[u8]>);

// SAFETY: it is only an address; whoever reads through it has made the promise of `send_async`.
unsafe impl Send for Lent {}

impl Lent {
    pub(crate) const fn new(bytes: &[u8]) -> Self {
        Self(NonNull::from_ref(bytes))
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.0.len()
    }

    /// # Safety
    ///
    /// The loan lasts for `'a`.
    pub(crate) unsafe fn as_slice<'a>(self) -> &'a [u8] {
        // SAFETY: it came from a `&[u8]`, which the caller says is still good.
        unsafe { self.0.as_ref() }
    }
}

/// A strip's counters since it was created. They wrap around.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Stats {
    /// Frames that went out whole.
    pub frames: u32,
    /// Times that a frame was started again, after a late refill.
    pub resends: u32,
    /// Frames that were given up after the last resend, or that DMA or the bus failed to send.
    pub failures: u32,
    /// The least time that a refill had to spare: 0 after a late one, `None` before the first.
    pub worst_margin_us: Option<u32>,
}
