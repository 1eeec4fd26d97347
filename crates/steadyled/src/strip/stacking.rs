//! Putting a strip on a bus, and stages before its output: a pipeline, and double buffering.

use super::Strip;
use crate::{
    config::StripConfig,
    error::{ConfigError, Error},
    output::{
        BackgroundOutput, DmaOutput, DoubleBuffered, Output,
        dma::Link,
        rmt::{RmtOutput, RmtPort},
        spi::{SpiBusConfig, SpiBusOutput},
    },
    pipeline::{Corrected, Pipeline, PipelineOutput, Stage},
};

impl<'b, 'f, B> Strip<'b, SpiBusOutput<'f, B>> {
    /// A black strip on `bus`, with its pixels in `buffer`. `frame` needs
    /// [`SpiBusConfig::frame_words`] words. Pass `&mut bus` to keep the bus.
    ///
    /// ```
    /// use embedded_hal::spi::SpiBus;
    /// use steadyled::{Rgb, SpiBusConfig, Strip, StripConfig};
    ///
    /// const CONFIG: StripConfig = StripConfig::new(8);
    /// const BUS: SpiBusConfig = SpiBusConfig::new(3_200_000);
    ///
    /// fn light(bus: impl SpiBus) -> Result<(), Box<dyn std::error::Error>> {
    ///     let (mut pixels, mut frame) = ([0; CONFIG.buffer_len()], [0; BUS.frame_words(&CONFIG)]);
    ///     let mut strip = Strip::on_spi_bus(bus, CONFIG, BUS, &mut pixels, &mut frame)?;
    ///     strip.fill(Rgb::RED)?;
    ///     Ok(strip.refresh()?)
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// If a buffer is too short, the clock cannot meet the model's window, or the frame is longer
    /// than [`SpiBusConfig::with_max_transfer`] allows.
    pub fn on_spi_bus(
        bus: B,
        strip: StripConfig,
        config: SpiBusConfig,
        buffer: &'b mut [u8],
        frame: &'f mut [u32],
    ) -> Result<Self, ConfigError> {
        Self::new(SpiBusOutput::new(bus, config, frame), strip, buffer)
    }
}

impl<'b, O: Output> Strip<'b, O> {
    /// Passes each frame through `pipeline`, into `wire`: a second buffer of
    /// [`StripConfig::buffer_len`] bytes.
    ///
    /// # Errors
    ///
    /// If a buffer is too short, the power budget is less than the dark strip draws, or the strip
    /// has a pipeline already or is double-buffered. The strip is then dropped, so give settings
    /// that come from a user to [`set_pipeline`](Self::set_pipeline) afterwards.
    pub fn with_pipeline(
        mut self,
        pipeline: Pipeline,
        wire: &'static mut [u8],
    ) -> Result<Strip<'b, Corrected<O>>, ConfigError> {
        if !O::TAKES_PIPELINE {
            return Err(ConfigError::PipelineOrder);
        }
        let mut stage = Stage::new(self.config(), self.output().lanes(), wire)?;
        self.store_at(stage.check(&pipeline)?)?;
        stage.set_pipeline(pipeline);
        Ok(self.wrap_output(|inner| Corrected::new(inner, stage)))
    }
}

impl<'b, O: BackgroundOutput> Strip<'b, Corrected<O>> {
    /// Lets the next frame be drawn while this one is sent. It takes no more RAM, because the
    /// corrected frame is the second buffer.
    pub fn double_buffered(self) -> Strip<'b, DoubleBuffered<Corrected<O>>> {
        // SAFETY: `begin` has read all of a frame's pixels when it returns.
        self.wrap_output(|output| unsafe { DoubleBuffered::new(output, None) })
    }
}

impl<O: PipelineOutput> Strip<'_, O> {
    /// The pipeline in force.
    pub fn pipeline(&self) -> Pipeline {
        *self.output().stage().pipeline()
    }

    /// Changes the pipeline from the next refresh on. This is quick enough to do for every frame.
    ///
    /// # Errors
    ///
    /// If the strip's buffer is too short, or the power budget is less than the dark strip draws.
    /// The strip is then as it was.
    pub fn set_pipeline(&mut self, pipeline: Pipeline) -> Result<(), ConfigError> {
        self.store_at(self.output().stage().check(&pipeline)?)?;
        self.output_mut().stage_mut().set_pipeline(pipeline);
        Ok(())
    }

    /// What the strip is estimated to draw for the last frame that was refreshed.
    pub fn estimated_ma(&self) -> u32 {
        self.output().stage().estimated_ma(self.as_bytes())
    }

    /// The last frame that was refreshed, as it went on the wire, without a header or trailer. It
    /// means nothing from set-up or [`reconfigure`](Self::reconfigure) until the next refresh.
    pub fn corrected_bytes(&self) -> &[u8] {
        self.output().stage().wire().unwrap_or(self.as_bytes())
    }
}

impl<'b, P: RmtPort> Strip<'b, RmtOutput<P>> {
    /// Lets the next frame be drawn while this one is sent from a copy in `spare`.
    ///
    /// # Errors
    ///
    /// If `spare` is shorter than [`StripConfig::buffer_len`].
    pub fn double_buffered(
        self,
        spare: &'static mut [u8],
    ) -> Result<Strip<'b, DoubleBuffered<RmtOutput<P>>>, ConfigError> {
        self.config().check(spare.len())?;
        // SAFETY: there is a spare buffer.
        Ok(self.wrap_output(|output| unsafe { DoubleBuffered::new(output, Some(spare)) }))
    }
}

impl<'b, L: Link> Strip<'b, DmaOutput<L>> {
    /// Lets the next frame be drawn while this one is sent. It takes no more RAM, because the
    /// encoded frame is the second buffer.
    pub fn double_buffered(self) -> Strip<'b, DoubleBuffered<DmaOutput<L>>> {
        // SAFETY: `begin` has encoded all of a frame's bytes when it returns.
        self.wrap_output(|output| unsafe { DoubleBuffered::new(output, None) })
    }
}

impl<O: BackgroundOutput> Strip<'_, DoubleBuffered<O>> {
    /// Returns when the last frame has been sent and the LEDs show it.
    ///
    /// # Errors
    ///
    /// That frame's error, as [`refresh`](Self::refresh) would give it on a plain strip.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.output_mut().flush()
    }

    /// Like [`flush`](Self::flush), while other tasks run.
    ///
    /// # Errors
    ///
    /// As [`flush`](Self::flush).
    pub async fn flush_async(&mut self) -> Result<(), Error> {
        self.output_mut().flush_async().await
    }
}
