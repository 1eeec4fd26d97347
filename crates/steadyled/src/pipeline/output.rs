//! The pipeline as a stage before any output.

use core::ptr::NonNull;

use super::{
    Pipeline,
    power::{self, Meter},
    render::Renderer,
};
use crate::{
    config::{Lanes, StripConfig},
    error::{ConfigError, Error},
    led::Depth,
    output::{
        AsyncOutput, BackgroundOutput, BlockingOutput, DoubleBuffered, FlashGate, Lent, Output,
        Sealed, Stats,
    },
};

/// An output with a [`Pipeline`] before it. Each refresh corrects the pixels into a second buffer,
/// so a frame that is sent again is the same frame. Raw bytes go past the pipeline.
#[derive(Debug)]
pub struct Corrected<O> {
    inner: O,
    stage: Stage,
}

/// A pipeline with its buffer and its state.
#[derive(Debug)]
pub struct Stage {
    pub(crate) pipeline: Pipeline,
    strip: StripConfig,
    /// A `&'static mut [u8]`, kept raw because an output reads it while this moves. Without
    /// one there is no pipeline, and the pixels go out as they are.
    wire: Option<NonNull<[u8]>>,
    frame: u8,
    /// The sum of the last frame's channels.
    load: u64,
}

// SAFETY: `wire` stands for a `&'static mut [u8]`, which is `Send`.
unsafe impl Send for Stage {}

/// An [`Output`] that has a [`Pipeline`]. Use it as a bound.
pub trait PipelineOutput: Output {
    #[doc(hidden)]
    fn stage(&self) -> &Stage;

    #[doc(hidden)]
    fn stage_mut(&mut self) -> &mut Stage;
}

fn meter(pipeline: &Pipeline, strip: &StripConfig) -> Meter {
    Meter::new(pipeline.current.unwrap_or(strip.model().current()), strip.leds(), strip.depth())
}

/// Checks `pipeline` against a strip, and returns the depth at which pixels are then stored.
fn check(pipeline: &Pipeline, strip: &StripConfig) -> Result<Depth, ConfigError> {
    let idle_ma = meter(pipeline, strip).milliamps(0);
    match pipeline.max_ma {
        Some(max_ma) if max_ma < idle_ma => {
            Err(ConfigError::BudgetBelowIdle { leds: strip.leds(), idle_ma, max_ma })
        }
        _ => Ok(Renderer::new(pipeline, strip).stored),
    }
}

impl Stage {
    /// With a pipeline that changes nothing.
    pub(crate) fn new(strip: &StripConfig, wire: &'static mut [u8]) -> Result<Self, ConfigError> {
        strip.check(wire.len())?;
        Ok(Self { wire: Some(NonNull::from_mut(wire)), ..Self::absent(strip) })
    }

    pub(crate) fn absent(strip: &StripConfig) -> Self {
        Self { pipeline: Pipeline::new(), strip: *strip, wire: None, frame: 0, load: 0 }
    }

    /// Whether it can take `pipeline`, and the depth at which pixels are then stored.
    pub(crate) fn check(&self, pipeline: &Pipeline) -> Result<Depth, ConfigError> {
        if self.wire.is_none() && *pipeline != self.pipeline {
            return Err(ConfigError::NoPipeline);
        }
        check(pipeline, &self.strip)
    }

    /// The last frame that was rendered.
    pub(crate) fn wire(&self) -> Option<&[u8]> {
        // SAFETY: only `render` writes the buffer, and it needs `&mut self`.
        self.wire.map(|wire| unsafe { &wire.as_ref()[..self.strip.buffer_len()] })
    }

    /// For the last frame that was rendered or, if none ever is, for `pixels`.
    pub(crate) fn estimated_ma(&self, pixels: &[u8]) -> u32 {
        let load =
            if self.wire.is_some() { self.load } else { power::load(pixels, self.strip.depth()) };
        meter(&self.pipeline, &self.strip).milliamps(load)
    }

    /// # Safety
    ///
    /// No output is reading the wire buffer.
    unsafe fn render(&mut self, pixels: &[u8], lanes: Option<&Lanes>) -> Lent {
        let Some(mut wire) = self.wire else { return Lent::new(pixels) };
        // SAFETY: the buffer is ours, and the caller says that nobody reads it.
        let wire = unsafe { &mut wire.as_mut()[..self.strip.buffer_len()] };
        let renderer = Renderer::new(&self.pipeline, &self.strip);
        let meter = meter(&self.pipeline, &self.strip);
        let most = self.pipeline.max_ma.map_or(u64::MAX, |max_ma| meter.most_load(max_ma));
        let mut render = |renderer: Renderer| match lanes.filter(|lanes| lanes.is_mixed()) {
            Some(lanes) => renderer.render_lanes(lanes, pixels, wire, self.frame),
            None => renderer.render(pixels, wire, self.frame),
        };
        let mut load = render(renderer);
        if load > most {
            // From the pixels again, so that dimming adds no second rounding.
            load = render(renderer.dimmed(power::ratio(most, load)));
        }
        if load > most {
            // Rounding went up more than down.
            let trim =
                if renderer.wire == Depth::Bits8 { power::trim::<1> } else { power::trim::<2> };
            load = trim(wire, power::ratio(most, load), renderer.dithers());
        }
        (self.load, self.frame) = (load, self.frame.wrapping_add(1));
        Lent::new(wire)
    }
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

    pub(crate) fn render(&mut self, pixels: &[u8]) -> Lent {
        self.inner.abandon();
        // SAFETY: `inner` has just let go of the last frame.
        unsafe { self.stage.render(pixels, self.inner.lanes()) }
    }
}

impl<O> Sealed for Corrected<O> {}

impl<O: Output> Output for Corrected<O> {
    const TAKES_PIPELINE: bool = false;

    fn configure(&mut self, strip: &StripConfig) -> Result<(), ConfigError> {
        strip.check(self.stage.wire.map_or(usize::MAX, |wire| wire.len()))?;
        check(&self.stage.pipeline, strip)?;
        self.inner.configure(strip)?;
        (self.stage.strip, self.stage.load) = (*strip, 0);
        Ok(())
    }

    fn stored_depth(&self, strip: &StripConfig) -> Depth {
        Renderer::new(&self.stage.pipeline, strip).stored
    }

    fn abandon(&mut self) {
        // With a wire buffer, the strip's own is never in flight.
        if self.stage.wire.is_none() {
            self.inner.abandon();
        }
    }

    fn stats(&self) -> Stats {
        self.inner.stats()
    }
}

impl<O: BlockingOutput> BlockingOutput for Corrected<O> {
    fn send(&mut self, pixels: &[u8]) -> Result<(), Error> {
        let frame = self.render(pixels);
        // SAFETY: it is `pixels`, or the wire buffer, which does not change before the next `render`.
        self.inner.send(unsafe { frame.as_slice() })
    }

    fn send_raw(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.inner.send_raw(bytes)
    }
}

impl<O: AsyncOutput> AsyncOutput for Corrected<O> {
    async unsafe fn send_async(&mut self, pixels: Lent) -> Result<(), Error> {
        // SAFETY: the caller keeps `pixels` while we are polled.
        let frame = self.render(unsafe { pixels.as_slice() });
        // SAFETY: the wire buffer is never freed, and `render` abandons it before it changes.
        // Without one, the caller's promise for `pixels` is passed on, and so is `abandon`.
        unsafe { self.inner.send_async(frame) }.await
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
            let frame = self.render(pixels.as_slice());
            self.inner.begin(frame)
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
        unsafe { self.inner.begin_prepared() }
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.inner.finish()
    }

    async fn finish_async(&mut self) -> Result<(), Error> {
        self.inner.finish_async().await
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
