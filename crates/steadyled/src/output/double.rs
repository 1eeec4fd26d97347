//! Drawing the next frame while this one is sent.

use core::{
    mem::ManuallyDrop,
    ptr::{self, NonNull},
};

use crate::{
    config::StripConfig,
    error::{ConfigError, Error},
    led::Depth,
    output::{AsyncOutput, BackgroundOutput, BlockingOutput, Lent, Output, Sealed, Stats},
};

/// An output whose refresh returns as soon as the frame has started.
///
/// A refresh first waits for the frame before it, and returns that frame's error. [`flush`](crate::Strip::flush)
/// waits for the last frame, and so does dropping the strip. Raw bytes are not copied, so sending
/// them waits until they have gone.
#[derive(Debug)]
pub struct DoubleBuffered<O: BackgroundOutput> {
    inner: O,
    /// The copy that is sent: a `&'static mut [u8]`, kept raw because `inner` reads it while this
    /// moves. An output that encodes the whole frame has its own copy.
    spare: Option<NonNull<[u8]>>,
    pub(crate) unreported: Unreported,
}

/// The outcome of a frame that has ended, until a refresh or a flush returns it.
#[derive(Debug)]
pub struct Unreported(Result<(), Error>);

impl Unreported {
    /// Of two errors, the first stays.
    #[inline]
    pub(crate) fn keep(&mut self, outcome: Result<(), Error>) {
        if self.0.is_ok() && outcome.is_err() {
            self.0 = outcome;
        }
    }

    #[inline]
    pub(crate) fn take(&mut self) -> Result<(), Error> {
        if self.0.is_ok() { Ok(()) } else { core::mem::replace(&mut self.0, Ok(())) }
    }
}

// SAFETY: `spare` stands for a `&'static mut [u8]`, which is `Send`.
unsafe impl<O: BackgroundOutput + Send> Send for DoubleBuffered<O> {}

impl<O: BackgroundOutput> DoubleBuffered<O> {
    /// # Safety
    ///
    /// Without a `spare`, `inner` must be done with a frame's bytes when `begin` returns.
    pub(crate) unsafe fn new(inner: O, spare: Option<&'static mut [u8]>) -> Self {
        Self { inner, spare: spare.map(NonNull::from_mut), unreported: Unreported(Ok(())) }
    }

    /// The output that sends the frames.
    pub fn inner(&self) -> &O {
        &self.inner
    }

    fn report(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        outcome.and(self.unreported.take())
    }

    pub(crate) fn flush(&mut self) -> Result<(), Error> {
        let outcome = self.inner.finish();
        self.report(outcome)
    }

    pub(crate) async fn flush_async(&mut self) -> Result<(), Error> {
        let outcome = self.inner.finish_async().await;
        self.report(outcome)
    }

    /// The same buffering before another output.
    ///
    /// # Safety
    ///
    /// As [`Self::new`].
    pub(crate) unsafe fn map<N: BackgroundOutput>(
        mut self,
        map: impl FnOnce(O) -> N,
    ) -> DoubleBuffered<N> {
        let (spare, unreported) = (self.spare, Unreported(self.flush()));
        DoubleBuffered { inner: map(self.into_inner()), spare, unreported }
    }

    /// A frame in flight may go on, since the spare buffer is never freed.
    pub(crate) fn into_inner(self) -> O {
        // SAFETY: `self` is not dropped, so `inner` has one owner.
        unsafe { ptr::read(&ManuallyDrop::new(self).inner) }
    }

    pub(crate) fn inner_mut(&mut self) -> &mut O {
        &mut self.inner
    }

    /// # Safety
    ///
    /// `inner` has finished.
    pub(crate) unsafe fn copy(&mut self, bytes: &[u8]) -> Lent {
        self.spare.map_or(Lent::new(bytes), |mut spare| {
            // SAFETY: the spare buffer is ours, and `inner` has finished reading it.
            let copy = unsafe { &mut spare.as_mut()[..bytes.len()] };
            copy.copy_from_slice(bytes);
            Lent::new(copy)
        })
    }

    /// # Safety
    ///
    /// `inner` has prepared `bytes` if it can, and has finished. The gate has been entered.
    unsafe fn begin(&mut self, bytes: &[u8]) -> Result<(), Error> {
        // SAFETY: the copy is never freed, and changes only after `finish`. See `new` otherwise.
        unsafe {
            if self.inner.can_prepare() {
                return self.inner.begin_prepared();
            }
            let frame = self.copy(bytes);
            self.inner.begin(frame)
        }
    }
}

impl<O: BackgroundOutput> Sealed for DoubleBuffered<O> {}

impl<O: BackgroundOutput> Output for DoubleBuffered<O> {
    const TAKES_PIPELINE: bool = false;

    fn configure(
        &mut self,
        config: &StripConfig,
        before: Option<&StripConfig>,
    ) -> Result<(), ConfigError> {
        config.check(self.spare.map_or(usize::MAX, |spare| spare.len()))?;
        let outcome = self.inner.finish();
        self.unreported.keep(outcome);
        self.inner.configure(config, before)
    }

    fn stored_depth(&self, config: &StripConfig) -> Depth {
        self.inner.stored_depth(config)
    }

    /// The strip's own buffer is never in flight.
    fn abandon(&mut self) {}

    fn stats(&self) -> Stats {
        self.inner.stats()
    }
}

impl<O: BackgroundOutput> BlockingOutput for DoubleBuffered<O> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.inner.can_prepare() {
            self.inner.prepare(bytes);
        }
        let before = self.inner.finish();
        let before = self.report(before);
        self.inner.gate().enter();
        // SAFETY: each term was met just above.
        unsafe { self.begin(bytes) }.and(before)
    }

    fn send_raw(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let before = self.inner.finish();
        let outcome = self.inner.send_raw(bytes).and(before);
        self.report(outcome)
    }
}

impl<O: BackgroundOutput> AsyncOutput for DoubleBuffered<O> {
    async unsafe fn send_async(&mut self, bytes: Lent) -> Result<(), Error> {
        if self.inner.can_prepare() {
            // SAFETY: the caller keeps `bytes` while we are polled.
            self.inner.prepare_async(unsafe { bytes.as_slice() }).await;
        }
        let before = self.inner.finish_async().await;
        self.unreported.keep(before);
        if !self.inner.gate().try_enter() {
            core::hint::cold_path();
            self.inner.gate().enter_async().await;
        }
        // SAFETY: each term was met just above, and the caller keeps `bytes` until we are ready.
        let outcome = unsafe { self.begin(bytes.as_slice()) };
        self.report(outcome)
    }

    async fn send_raw_async(&mut self, bytes: &'static [u8]) -> Result<(), Error> {
        let before = self.inner.finish_async().await;
        self.unreported.keep(before);
        let outcome = self.inner.send_raw_async(bytes).await;
        self.report(outcome)
    }
}

impl<O: BackgroundOutput> Drop for DoubleBuffered<O> {
    fn drop(&mut self) {
        let _ = self.inner.finish();
    }
}
