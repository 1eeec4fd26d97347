//! The task that draws the state, or the network's frames, and sends them.

use embassy_futures::select::select;
use embassy_time::{Duration, Instant, Timer};
use steadyled::{AsyncOutput, Error, FlashGate, Gamma, Output, Pipeline, PipelineOutput, Strip};

use crate::{
    change,
    color::mix_white,
    controller::{Controller, Health},
    live::Frame,
    settings::Settings,
    show::Field,
};

/// A strip too long for 60 frames a second runs as fast as its wire allows.
const FRAME_TIME: Duration = Duration::from_hz(60);
/// Live data brings its own pace. Its last frame is sent again only after this long, since a copy
/// would delay the next frame and take the network's share of the CPU.
const LIVE_REPEAT: Duration = Duration::from_millis(60);
/// Lets a run of short flash reads through the gate, where each would wait for a frame of its own.
const LEAST_GAP: Duration = Duration::from_millis(2);
const HEALTH_PERIOD: Duration = Duration::from_secs(1);

/// Sends frames for ever. It calls `after_frame` when each has begun, if the strip is double-buffered,
/// or else has ended.
///
/// The strip's two buffers must hold [`max_frame_bytes`](crate::settings::max_frame_bytes).
pub async fn run<O: AsyncOutput + PipelineOutput>(
    controller: &Controller<'_>,
    strip: &mut Strip<'static, O>,
    gate: &FlashGate,
    mut after_frame: impl FnMut(&Strip<'static, O>),
) -> ! {
    let mut counted = (Instant::now(), strip.stats().frames);
    let wired = controller.settings.get();
    loop {
        if gate.is_flash_waiting() {
            // Double-buffered frames leave no gap on the wire by themselves.
            gate.run(|| ()).await;
            Timer::after(LEAST_GAP).await;
        }
        if controller.settings.with(|settings| settings.needs_restart_after(&wired)) {
            // The LEDs of a pin that is given up would keep their colours. Failures are counted.
            let seen = controller.settings.version();
            let _ = strip.clear_async().await;
            controller.settings.changed(seen).await;
            continue;
        }
        let (now, live_seen) = (Instant::now(), controller.live.version());
        let settings = controller.settings.get();
        if settings.strip_config() != *strip.config() {
            adopt(strip, &settings).await;
        }
        let pipeline = draw(controller, strip, now);
        if let Err(error) = send(strip, pipeline, settings.strip.max_ma).await {
            log::debug!("{error}");
        }
        after_frame(strip);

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
        let is_live = controller.running.borrow().stream.has_the_leds();
        let due =
            (now + if is_live { LIVE_REPEAT } else { FRAME_TIME }).max(Instant::now() + LEAST_GAP);
        select(Timer::at(due), controller.live.changed(live_seen)).await;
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
fn draw_live<O: Output>(strip: &mut Strip<'_, O>, frame: Frame<&[u8]>) -> Result<Pipeline, Error> {
    let has_white = strip.config().order().has_white();
    let color = |index: usize| frame.color(index);
    if has_white {
        strip.fill_with(color)
    } else {
        strip.fill_with(|index| mix_white(color(index)))
    }?;
    Ok(Pipeline::new())
}

/// Brings the state up to `now`, draws it or the live data, and gives the corrections to send it with.
///
/// # Errors
///
/// If the strip is not the one that the settings describe.
pub fn draw<O: Output>(
    controller: &Controller<'_>,
    strip: &mut Strip<'_, O>,
    now: Instant,
) -> Result<Pipeline, Error> {
    change::with_time(controller, now);
    let running = controller.running.borrow();
    if running.stream.has_the_leds() {
        return controller.live.with(|live| {
            let shown = live.current(now).filter(|_| !running.stream.is_dark);
            draw_live(strip, shown.map(|(frame, _)| frame).unwrap_or_default())
        });
    }
    let (mut show, field) = (controller.show.borrow_mut(), controller.settings.with(Field::of));
    // Changes are followed as they are made. This catches up with one that found no room.
    controller.state.with(|state| show.follow(state, &field, 0, now));
    show.draw(strip, &field, now)?;
    let pipeline = Pipeline::new()
        .with_gamma(&Gamma::G2_2)
        .with_white_extraction(!field.has_two_whites)
        .with_keep_lit(true)
        .with_brightness16(show.brightness(now));
    Ok(show.kelvin(now).map_or(pipeline, |kelvin| pipeline.with_temperature(kelvin)))
}
