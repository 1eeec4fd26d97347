//! One type for a strip, whatever its output and its stages.

use super::Strip;
use crate::{
    config::StripConfig,
    error::{ConfigError, Error},
    led::Depth,
    output::{
        AsyncOutput, BackgroundOutput, BlockingOutput, DmaOutput, DoubleBuffered, Lent, Output,
        Sealed, Stats,
        dma::Link,
        rmt::{RmtOutput, RmtPort},
    },
    pipeline::{Corrected, PipelineOutput, Stage},
};

/// Any of the outputs in `P`, with or without a pipeline and double buffering.
///
/// `steadyled_esp::AnyStrip` and `steadyled_sim::AnyStrip` are the short names of a strip on it.
/// [`Strip::into_any`] makes one.
#[derive(Debug)]
pub struct AnyOutput<P: BackgroundOutput> {
    stages: DoubleBuffered<Corrected<P>>,
    /// Without it, frames go past the double buffering.
    in_background: bool,
}

/// An output that [`Strip::into_any`] takes.
pub trait IntoAny<P: BackgroundOutput>: Output + Sized {
    #[doc(hidden)]
    fn into_corrected(self, config: &StripConfig) -> Corrected<P>;

    #[doc(hidden)]
    fn into_any(self, config: &StripConfig) -> AnyOutput<P> {
        // SAFETY: it is never asked to begin a frame.
        let stages = unsafe { DoubleBuffered::new(self.into_corrected(config), None) };
        AnyOutput { stages, in_background: false }
    }
}

impl<R: RmtPort, P: BackgroundOutput + From<Self>> IntoAny<P> for RmtOutput<R> {
    fn into_corrected(self, config: &StripConfig) -> Corrected<P> {
        let stage = Stage::absent(config, self.lanes());
        Corrected::new(self.into(), stage)
    }
}

impl<L: Link, P: BackgroundOutput + From<Self>> IntoAny<P> for DmaOutput<L> {
    fn into_corrected(self, config: &StripConfig) -> Corrected<P> {
        let stage = Stage::absent(config, self.lanes());
        Corrected::new(self.into(), stage)
    }
}

impl<O: Output, P: BackgroundOutput + From<O>> IntoAny<P> for Corrected<O> {
    fn into_corrected(self, _: &StripConfig) -> Corrected<P> {
        self.map(P::from)
    }
}

impl<O: BackgroundOutput + IntoAny<P>, P: BackgroundOutput> IntoAny<P> for DoubleBuffered<O> {
    fn into_corrected(self, config: &StripConfig) -> Corrected<P> {
        self.into_inner().into_corrected(config)
    }

    fn into_any(self, config: &StripConfig) -> AnyOutput<P> {
        // SAFETY: the new inner output reads a frame's bytes for as long as the old one did.
        let stages = unsafe { self.map(|inner| inner.into_corrected(config)) };
        AnyOutput { stages, in_background: true }
    }
}

impl<'b, O: Output> Strip<'b, O> {
    /// The same strip, in one type that every output and every stack of stages has. Use it to pass
    /// a strip to a task, or to choose the output at run time. The firmware then holds the code of
    /// all the chip's outputs.
    pub fn into_any<P: BackgroundOutput>(self) -> Strip<'b, AnyOutput<P>>
    where
        O: IntoAny<P>,
    {
        let config = *self.config();
        self.wrap_output(|output| output.into_any(&config))
    }
}

impl<P: BackgroundOutput> Strip<'_, AnyOutput<P>> {
    /// Returns when the last frame has been sent. Without double buffering, it has been already.
    ///
    /// # Errors
    ///
    /// That frame's error, if no refresh has returned it.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.output_mut().stages.flush()
    }

    /// Like [`flush`](Self::flush), while other tasks run.
    ///
    /// # Errors
    ///
    /// As [`flush`](Self::flush).
    pub async fn flush_async(&mut self) -> Result<(), Error> {
        self.output_mut().stages.flush_async().await
    }
}

/// Calls the outermost stage that is in use.
macro_rules! outermost {
    ($self:ident, |$stage:ident| $call:expr) => {
        if $self.in_background {
            let $stage = &mut $self.stages;
            $call
        } else {
            let $stage = $self.stages.inner_mut();
            $call
        }
    };
}

impl<P: BackgroundOutput> Sealed for AnyOutput<P> {}

impl<P: BackgroundOutput> Output for AnyOutput<P> {
    const TAKES_PIPELINE: bool = false;

    fn configure(
        &mut self,
        config: &StripConfig,
        before: Option<&StripConfig>,
    ) -> Result<(), ConfigError> {
        outermost!(self, |stage| stage.configure(config, before))
    }

    fn stored_depth(&self, config: &StripConfig) -> Depth {
        self.stages.stored_depth(config)
    }

    fn abandon(&mut self) {
        outermost!(self, |stage| stage.abandon());
    }

    fn stats(&self) -> Stats {
        self.stages.stats()
    }
}

impl<P: BackgroundOutput> BlockingOutput for AnyOutput<P> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        outermost!(self, |stage| stage.send(bytes))
    }

    fn send_raw(&mut self, bytes: &[u8]) -> Result<(), Error> {
        outermost!(self, |stage| stage.send_raw(bytes))
    }
}

impl<P: BackgroundOutput> AsyncOutput for AnyOutput<P> {
    async unsafe fn send_async(&mut self, bytes: Lent) -> Result<(), Error> {
        // SAFETY: passed on to the caller.
        outermost!(self, |stage| unsafe { stage.send_async(bytes) }.await)
    }

    async fn send_raw_async(&mut self, bytes: &'static [u8]) -> Result<(), Error> {
        outermost!(self, |stage| stage.send_raw_async(bytes).await)
    }
}

/// A strip that was made without a pipeline refuses one with [`ConfigError::NoPipeline`].
impl<P: BackgroundOutput> PipelineOutput for AnyOutput<P> {
    fn stage(&self) -> &Stage {
        self.stages.stage()
    }

    fn stage_mut(&mut self) -> &mut Stage {
        self.stages.stage_mut()
    }
}
