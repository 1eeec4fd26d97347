//! What a strip's pipeline keeps from frame to frame.

use core::ptr::NonNull;

use super::{Pipeline, budget::Share, channels, limit::Frame, power::Meter, render::Renderer};
use crate::{
    config::{Lanes, StripConfig},
    error::ConfigError,
    led::{Depth, LedCurrent},
    output::Lent,
};

/// A pipeline with its buffer and its state.
#[derive(Debug)]
pub struct Stage {
    pipeline: Pipeline,
    strip: StripConfig,
    /// What an LED draws, unless the pipeline has its own figures.
    usual_current: LedCurrent,
    /// A `&'static mut [u8]`, kept raw because an output reads it while this moves. Without
    /// one there is no pipeline, and the pixels go out as they are.
    wire: Option<NonNull<[u8]>>,
    frame: u8,
    /// The last frame's load.
    load: u64,
    /// What it drew, if the strip has been changed since; otherwise 0.
    earlier_ma: u32,
    share: Option<Share>,
}

// SAFETY: `wire` stands for a `&'static mut [u8]`, which is `Send`.
unsafe impl Send for Stage {}

fn usual_current(strip: &StripConfig, lanes: Option<&Lanes>) -> LedCurrent {
    let (model, usual) = (strip.model(), strip.model().current());
    match strip.gains().map(|gain| model.gain_ua(gain)) {
        [Some(r), Some(g), Some(b), Some(warm), Some(cold)] => {
            let white = if strip.order().cold_position().is_some() { warm.max(cold) } else { warm };
            LedCurrent::new(white, usual.idle_ua()).with_rgb_ua(r, g, b)
        }
        _ => lanes.map_or(usual, |lanes| lanes.current_as(model)),
    }
}

impl Stage {
    /// With a pipeline that changes nothing.
    pub(crate) fn new(
        strip: &StripConfig,
        lanes: Option<&Lanes>,
        wire: &'static mut [u8],
    ) -> Result<Self, ConfigError> {
        strip.check(wire.len())?;
        Ok(Self { wire: Some(NonNull::from_mut(wire)), ..Self::absent(strip, lanes) })
    }

    pub(crate) fn absent(strip: &StripConfig, lanes: Option<&Lanes>) -> Self {
        let (pipeline, usual_current) = (Pipeline::new(), usual_current(strip, lanes));
        Self {
            pipeline,
            strip: *strip,
            usual_current,
            wire: None,
            frame: 0,
            load: 0,
            earlier_ma: 0,
            share: None,
        }
    }

    pub(crate) fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// Whether it can take `pipeline`, and the depth at which pixels are then stored.
    pub(crate) fn check(&self, pipeline: &Pipeline) -> Result<Depth, ConfigError> {
        if self.wire.is_none() && *pipeline != self.pipeline {
            return Err(ConfigError::NoPipeline);
        }
        self.check_budgets(pipeline, &self.strip, self.usual_current)?;
        Ok(pipeline.stored_depth(&self.strip))
    }

    /// Takes a pipeline that `check` has passed.
    pub(crate) fn set_pipeline(&mut self, pipeline: Pipeline) {
        let is_another = |share: &mut Share| pipeline.budget.is_none_or(|it| !share.is_of(it));
        if let Some(share) = self.share.take_if(is_another) {
            share.leave();
        }
        self.pipeline = pipeline;
        self.update_share();
    }

    pub(super) fn check_strip(
        &self,
        strip: &StripConfig,
        lanes: Option<&Lanes>,
    ) -> Result<(), ConfigError> {
        strip.check(self.wire.map_or(usize::MAX, |wire| wire.len()))?;
        self.check_budgets(&self.pipeline, strip, usual_current(strip, lanes))
    }

    /// Takes a strip that `check_strip` has passed.
    pub(super) fn set_strip(&mut self, strip: &StripConfig, lanes: Option<&Lanes>) {
        if self.load > 0 {
            self.earlier_ma = self.meter().milliamps(self.load);
        }
        (self.strip, self.usual_current, self.load) = (*strip, usual_current(strip, lanes), 0);
        self.update_share();
    }

    fn check_budgets(
        &self,
        pipeline: &Pipeline,
        strip: &StripConfig,
        usual_current: LedCurrent,
    ) -> Result<(), ConfigError> {
        let meter = Meter::new(pipeline.current.unwrap_or(usual_current), strip);
        let (leds, idle_ma) = (strip.leds(), meter.milliamps(0));
        match (pipeline.max_ma, pipeline.budget) {
            (Some(max_ma), _) if max_ma < idle_ma => {
                Err(ConfigError::BudgetBelowIdle { leds, idle_ma, max_ma })
            }
            (_, Some(budget)) => Share::check(budget, self.share.as_ref(), leds, meter.idle_ua),
            _ => Ok(()),
        }
    }

    fn update_share(&mut self) {
        let Some(budget) = self.pipeline.budget else { return };
        let meter = self.meter();
        let share = self.share.get_or_insert_with(|| Share::new(budget, meter.lit_ua(self.load)));
        share.resize(self.strip.leds(), meter.idle_ua);
    }

    fn meter(&self) -> Meter {
        Meter::new(self.pipeline.current.unwrap_or(self.usual_current), &self.strip)
    }

    /// The pixels of the last frame that was rendered.
    pub(crate) fn wire(&self) -> Option<&[u8]> {
        // SAFETY: only `render` writes the buffer, and it needs `&mut self`.
        self.wire
            .map(|wire| unsafe { &wire.as_ref()[self.strip.pixels_in(self.strip.buffer_len())] })
    }

    /// Where the rendered pixels lie. They stay valid for ever, and change only within one poll of a
    /// refresh, so the strip's thread may read them at any other time.
    #[doc(hidden)]
    pub fn wire_address(&self) -> Option<NonNull<[u8]>> {
        let pixels = self.strip.pixels_in(self.strip.buffer_len());
        // SAFETY: the buffer has been checked to hold the strip.
        let start = unsafe { self.wire?.cast().add(pixels.start) };
        Some(NonNull::slice_from_raw_parts(start, pixels.len()))
    }

    /// For the last frame that was rendered or, if none ever is, for `pixels`.
    pub(crate) fn estimated_ma(&self, pixels: &[u8]) -> u32 {
        let meter = self.meter();
        let unrendered = || meter.load(channels::sums(pixels, &self.strip, u32::MAX));
        meter
            .milliamps(if self.wire.is_some() { self.load } else { unrendered() })
            .max(self.earlier_ma)
    }

    /// # Safety
    ///
    /// No output is reading the wire buffer.
    pub(super) unsafe fn render(&mut self, stored: &[u8], lanes: Option<&Lanes>) -> Lent {
        let Some(mut wire) = self.wire else { return Lent::new(stored) };
        // SAFETY: the buffer is ours, and the caller says that nobody reads it.
        let whole = unsafe { &mut wire.as_mut()[..self.strip.buffer_len()] };
        let (pixels, inside) =
            (&stored[self.strip.pixels_in(stored.len())], self.strip.pixels_in(whole.len()));
        let wire = &mut whole[inside];
        let (renderer, meter) = (Renderer::new(&self.pipeline, &self.strip), &self.meter());
        let (strip, mixed_lanes) = (&self.strip, lanes.filter(|lanes| lanes.is_mixed()));
        let mut frame = Frame { strip, mixed_lanes, meter, pixels, wire, number: self.frame };

        let load = frame.render(&renderer);
        let mut most = self.pipeline.max_ma.map_or(u64::MAX, |max_ma| meter.most_load(max_ma));
        if let Some(share) = &mut self.share {
            most = most.min(meter.load_of(share.reserve(meter.lit_ua(load.min(most)))));
        }
        let load = frame.limit(&renderer, load, most);
        if let Some(share) = &mut self.share {
            share.rendered(meter.lit_ua(load));
        }
        (self.load, self.frame) = (load, self.frame.wrapping_add(1));
        self.earlier_ma = 0;
        if !self.strip.model().is_plain() {
            if self.strip.model().reserves_255() {
                self.strip.format().avoid_255(wire);
                self.load = meter.load(channels::sums(wire, &self.strip, u32::MAX));
            }
            self.strip.write_settings(whole);
        }
        Lent::new(whole)
    }

    /// The last frame that was rendered goes on the wire.
    pub(crate) fn began(&mut self) {
        if let Some(share) = &mut self.share {
            share.began();
        }
    }

    /// Nothing is on the wire, and what was went out `whole` or did not.
    pub(crate) fn ended(&mut self, whole: bool) {
        if let Some(share) = &mut self.share {
            share.ended(whole);
        }
    }
}
