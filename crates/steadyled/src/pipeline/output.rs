//! The pipeline as a stage before any output.

use super::Stage;
use crate::{
    config::StripConfig,
    error::{ConfigError, Error},
    led::Depth,
    output::{
        AsyncOutput, BackgroundOutput, BlockingOutput, DoubleBuffered, FlashGate, Lent, Output,
        Sealed, Stats,
    },
};

/// An output with a [`Pipeline`](crate::Pipeline) before it. Each refresh corrects the pixels into
/// a second buffer, so a frame that is sent again is the same frame. Raw bytes go past it.
#[derive(Debug)]
pub struct Corrected<O> {
    inner: O,
    stage: Stage,
}

/// An [`Output`] that has a [`Pipeline`](crate::Pipeline). Use it as a bound.
pub trait PipelineOutput: Output {
    #[doc(hidden)]
    fn stage(&self) -> &Stage;

    #[doc(hidden)]
    fn stage_mut(&mut self) -> &mut Stage;
}

impl<O: Output> Corrected<O> {
    pub(crate) fn new(inner: O, stage: Stage) -> Self {
        Self { inner, stage }
    }

    pub(crate) fn map<N>(self, map: impl FnOnce(O) -> N) -> Corrected<N> {
        Corrected { inner: map(self.inner), stage: self.stage }
    }

    /// The output that sends the frames.
    pub fn inner(&self) -> &O {
        &self.inner
    }

    pub(crate) fn inner_mut(&mut self) -> &mut O {
        &mut self.inner
    }

    /// Renders a frame that goes on the wire at once.
    pub(crate) fn next_frame(&mut self, pixels: &[u8]) -> Lent {
        let frame = self.render(pixels);
        self.stage.began();
        frame
    }

    /// Passes on the outcome of the frame that was on the wire.
    fn ended(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        self.stage.ended(outcome.is_ok());
        outcome
    }

    fn render(&mut self, pixels: &[u8]) -> Lent {
        self.inner.abandon();
        // SAFETY: `inner` has just let go of the last frame.
        unsafe { self.stage.render(pixels, self.inner.lanes()) }
    }
}

impl<O> Sealed for Corrected<O> {}

impl<O: Output> Output for Corrected<O> {
    const TAKES_PIPELINE: bool = false;

    fn configure(
        &mut self,
        strip: &StripConfig,
        before: Option<&StripConfig>,
    ) -> Result<(), ConfigError> {
        self.stage.check_strip(strip, self.inner.lanes())?;
        self.inner.configure(strip, before)?;
        self.stage.set_strip(strip, self.inner.lanes());
        Ok(())
    }

    fn stored_depth(&self, strip: &StripConfig) -> Depth {
        self.stage.pipeline().stored_depth(strip)
    }

    fn abandon(&mut self) {
        // With a wire buffer, the strip's own is never in flight.
        if self.stage.wire().is_none() {
            self.inner.abandon();
        }
    }

    fn stats(&self) -> Stats {
        self.inner.stats()
    }
}

impl<O: BlockingOutput> BlockingOutput for Corrected<O> {
    fn send(&mut self, pixels: &[u8]) -> Result<(), Error> {
        let frame = self.next_frame(pixels);
        // SAFETY: it is `pixels`, or the wire buffer, which does not change before the next `render`.
        let outcome = self.inner.send(unsafe { frame.as_slice() });
        self.ended(outcome)
    }

    fn send_raw(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.inner.send_raw(bytes)
    }
}

impl<O: AsyncOutput> AsyncOutput for Corrected<O> {
    async unsafe fn send_async(&mut self, pixels: Lent) -> Result<(), Error> {
        // SAFETY: the caller keeps `pixels` while we are polled.
        let frame = self.next_frame(unsafe { pixels.as_slice() });
        // SAFETY: the wire buffer is never freed, and `render` abandons it before it changes.
        // Without one, the caller's promise for `pixels` is passed on, and so is `abandon`.
        let outcome = unsafe { self.inner.send_async(frame) }.await;
        self.ended(outcome)
    }

    async fn send_raw_async(&mut self, bytes: &'static [u8]) -> Result<(), Error> {
        self.inner.send_raw_async(bytes).await
    }
}

impl<O: BackgroundOutput> BackgroundOutput for Corrected<O> {
    fn gate(&self) -> &FlashGate {
        self.inner.gate()
    }

    unsafe fn begin(&mut self, pixels: Lent) -> Result<(), Error> {
        // SAFETY: the caller lends `pixels`, and has waited for the frame before. The wire buffer
        // is as in `send_async`.
        unsafe {
            let frame = self.next_frame(pixels.as_slice());
            self.inner.begin(frame).inspect_err(|_| self.stage.ended(false))
        }
    }

    fn can_prepare(&self) -> bool {
        self.inner.can_prepare()
    }

    // An output that can prepare has encoded the wire buffer's last frame, and reads it no more.
    fn prepare(&mut self, pixels: &[u8]) {
        let frame = self.render(pixels);
        // SAFETY: as in `send`.
        self.inner.prepare(unsafe { frame.as_slice() });
    }

    async fn prepare_async(&mut self, pixels: &[u8]) {
        let frame = self.render(pixels);
        // SAFETY: as in `send`.
        self.inner.prepare_async(unsafe { frame.as_slice() }).await;
    }

    unsafe fn begin_prepared(&mut self) -> Result<(), Error> {
        // SAFETY: passed on to the caller.
        unsafe { self.inner.begin_prepared() }.inspect(|()| self.stage.began())
    }

    fn finish(&mut self) -> Result<(), Error> {
        let outcome = self.inner.finish();
        self.ended(outcome)
    }

    async fn finish_async(&mut self) -> Result<(), Error> {
        let outcome = self.inner.finish_async().await;
        self.ended(outcome)
    }
}

impl<O: Output> PipelineOutput for Corrected<O> {
    fn stage(&self) -> &Stage {
        &self.stage
    }

    fn stage_mut(&mut self) -> &mut Stage {
        &mut self.stage
    }
}

impl<O: PipelineOutput + BackgroundOutput> PipelineOutput for DoubleBuffered<O> {
    fn stage(&self) -> &Stage {
        self.inner().stage()
    }

    fn stage_mut(&mut self) -> &mut Stage {
        self.inner_mut().stage_mut()
    }
}
