//! The task that draws the state, or the network's frames, and sends them.

use embassy_futures::select::select;
use embassy_time::{Duration, Instant, Timer};
use steadyled::{
    AsyncOutput, Error, Gamma, Layout, Pipeline, PipelineOutput, Rgb, Rgbw, Strip,
    effects::{Builtin, CrossFade, Params},
};

use crate::{
    controller::{Controller, Health},
    settings::Settings,
    state::LightState,
};

/// A strip too long for 60 frames a second runs as fast as its wire allows.
const FRAME_TIME: Duration = Duration::from_hz(60);
/// Lets a run of short flash reads through the gate, where each would wait for a frame of its own.
const LEAST_GAP: Duration = Duration::from_millis(2);
const HEALTH_PERIOD: Duration = Duration::from_secs(1);

/// Sends frames for ever. After each, `read_back` fills in what the LEDs show.
///
/// The strip's two buffers must hold [`max_frame_bytes`](crate::settings::max_frame_bytes).
pub async fn run<O: AsyncOutput + PipelineOutput>(
    controller: &Controller<'_>,
    strip: &mut Strip<'static, O>,
    mut read_back: impl FnMut(&Strip<'static, O>, &mut [Rgb]),
) -> ! {
    let mut show = Show::new(controller.state.get(), Instant::now());
    let mut counted = (Instant::now(), strip.stats().frames);
    loop {
        let (now, live_seen) = (Instant::now(), controller.live.version());
        let settings = controller.settings.get();
        if settings.strip_config() != *strip.config() {
            adopt(strip, &settings).await;
        }
        let state = controller.state.get();
        let transition = controller.transition_once.get().unwrap_or(state.transition);
        show.follow(LightState { transition, ..state }, now);
        let pipeline = controller.live.with(|live| match live.current(now) {
            Some((frame, _)) => draw_live(strip, frame),
            None => show.draw(strip, now),
        });
        if let Err(error) = send(strip, pipeline, settings.strip.max_ma).await {
            log::debug!("{error}");
        }
        read_back(strip, &mut controller.shown.borrow_mut()[..strip.leds()]);

        let (stats, estimated_ma, elapsed) =
            (strip.stats(), strip.estimated_ma(), counted.0.elapsed());
        let mut frames_a_second = controller.health.with(|health| health.frames_a_second);
        if elapsed >= HEALTH_PERIOD {
            let frames = u64::from(stats.frames.wrapping_sub(counted.1));
            frames_a_second =
                ((1000 * frames + elapsed.as_millis() / 2) / elapsed.as_millis()) as u16;
            counted = (Instant::now(), stats.frames);
        }
        controller.health.set(Health { frames_a_second, stats, estimated_ma });
        let due = (now + FRAME_TIME).max(Instant::now() + LEAST_GAP);
        select(Timer::at(due), controller.live.changed(live_seen)).await;
    }
}

/// A `read_back` for real LEDs, which cannot be asked: the frame as it went on the wire.
pub fn as_sent<O: PipelineOutput>(strip: &Strip<'static, O>, shown: &mut [Rgb]) {
    let pixels = strip.corrected_bytes().chunks_exact(strip.config().pixel_bytes());
    for (shown, pixel) in shown.iter_mut().zip(pixels) {
        *shown = mix_white(strip.config().order().read(pixel));
    }
}

async fn adopt<O: AsyncOutput + PipelineOutput>(
    strip: &mut Strip<'static, O>,
    settings: &Settings,
) {
    // The old budget may be too small for the new strip.
    if let Err(error) =
        strip.set_pipeline(Pipeline::new()).and(strip.reconfigure(settings.strip_config()))
    {
        log::error!("the strip keeps its old settings: {error}");
        Timer::after(HEALTH_PERIOD).await;
    }
}

async fn send<O: AsyncOutput + PipelineOutput>(
    strip: &mut Strip<'static, O>,
    pipeline: Result<Pipeline, Error>,
    max_ma: u32,
) -> Result<(), Error> {
    let limited = if max_ma == 0 { pipeline? } else { pipeline?.with_max_ma(max_ma) };
    // A budget that nothing can meet leaves the strip dark, not unlimited.
    if strip.set_pipeline(limited).is_err() {
        return strip.clear_async().await;
    }
    strip.refresh_async().await
}

/// Show data goes out as it came, but for the power limit: its sender has corrected it.
fn draw_live<O: PipelineOutput>(
    strip: &mut Strip<'static, O>,
    frame: &[Rgbw],
) -> Result<Pipeline, Error> {
    let has_white = strip.config().order().has_white();
    let color = |index: usize| frame.get(index).copied().unwrap_or_default();
    if has_white {
        strip.fill_with(color)
    } else {
        strip.fill_with(|index| mix_white(color(index)))
    }?;
    Ok(Pipeline::new())
}

/// For LEDs and screens that have no white of their own.
pub fn mix_white(Rgbw { r, g, b, w }: Rgbw) -> Rgb {
    Rgb::new(r.saturating_add(w), g.saturating_add(w), b.saturating_add(w))
}

/// The state on its way from what it was to what it is.
struct Show {
    state: LightState,
    /// What fades out, and since when.
    before: (LightState, Instant),
    /// The brightness that the fade to the state's began at, and when.
    brightness_from: (u16, Instant),
}

impl Show {
    fn new(state: LightState, now: Instant) -> Self {
        Self { state: state.clone(), before: (state, now), brightness_from: (0, now) }
    }

    fn follow(&mut self, state: LightState, now: Instant) {
        if full_brightness(&state) != full_brightness(&self.state) {
            self.brightness_from = (self.brightness(now), now);
        }
        // Under a moving slider the fade goes on towards the newest value. Starting it again
        // would jump.
        if picture(&state) != picture(&self.state) && self.progress(self.before.1, now).is_none() {
            self.before = (self.state.clone(), now);
        }
        self.state = state;
    }

    fn fade_ms(&self) -> u32 {
        100 * u32::from(self.state.transition)
    }

    /// The milliseconds since a fade began, unless it is over.
    fn progress(&self, since: Instant, now: Instant) -> Option<u64> {
        Some((now - since).as_millis()).filter(|&elapsed| elapsed < self.fade_ms().into())
    }

    fn brightness(&self, now: Instant) -> u16 {
        let ((from, since), to) = (self.brightness_from, full_brightness(&self.state));
        self.progress(since, now).map_or(to, |elapsed| {
            let whole = u64::from(self.fade_ms());
            ((u64::from(from) * (whole - elapsed) + u64::from(to) * elapsed) / whole) as u16
        })
    }

    fn draw<O: PipelineOutput>(
        &mut self,
        strip: &mut Strip<'static, O>,
        now: Instant,
    ) -> Result<Pipeline, Error> {
        let (before, since) = self.before.clone();
        let fading = self.progress(since, now).is_some();
        // A fade that is over must not come back when the transition is made longer.
        if !fading {
            self.before.0 = self.state.clone();
        }
        if self.progress(self.brightness_from.1, now).is_none() {
            self.brightness_from.0 = full_brightness(&self.state);
        }

        let has_white = strip.config().order().has_white();
        if has_white
            && !fading
            && self.state.segments[0].effect == Builtin::Solid
            && self.state.segments[0].colors[0].w > 0
        {
            // Effects have no white of their own, and extraction cannot give colour and white at full.
            strip.fill(self.state.segments[0].colors[0])?;
        } else {
            let line = Layout::line(strip.leds());
            let layout = if self.state.segments[0].shape.reversed { line.reversed() } else { line };
            let fade = CrossFade::new(
                picture(&before),
                picture(&self.state),
                since.as_millis(),
                if fading { self.fade_ms() } else { 0 },
            );
            strip.draw_on(layout, &fade, &Params::new(), now.as_millis())?;
        }
        Ok(Pipeline::new()
            .with_gamma(&Gamma::G2_2)
            .with_white_extraction(true)
            .with_keep_lit(true)
            .with_brightness16(self.brightness(now)))
    }
}

fn full_brightness(state: &LightState) -> u16 {
    if state.on { 257 * u16::from(state.brightness) } else { 0 }
}

fn picture(state: &LightState) -> (Builtin, Params) {
    let params = Params::new()
        .with_speed(state.segments[0].speed)
        .with_intensity(state.segments[0].intensity);
    (
        state.segments[0].effect,
        params
            .with_colors(state.segments[0].colors.map(mix_white))
            .with_palette(state.segments[0].palette()),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brightness_fades_from_wherever_it_is() {
        let at = Instant::from_millis;
        let state = LightState { brightness: 200, transition: 10, ..LightState::default() };
        let mut show = Show::new(state.clone(), at(0));
        let level = |show: &Show, ms| show.brightness(at(ms)) / 257;
        assert_eq!([0, 500, 1000, 9000].map(|ms| level(&show, ms)), [0, 100, 200, 200]);

        show.follow(LightState { on: false, ..state.clone() }, at(10_000));
        show.follow(state.clone(), at(10_500));
        assert_eq!([10_500, 11_000, 11_500].map(|ms| level(&show, ms)), [100, 150, 200]);
        show.follow(LightState { on: false, transition: 0, ..state }, at(12_000));
        assert_eq!(level(&show, 12_000), 0);
    }
}
