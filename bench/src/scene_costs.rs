//! Runs the `bench-effects` firmware, and checks each frame against the same drawn on the host.

use anyhow::{Context, Result, ensure};
use steadyled::{
    BlockingOutput, Chip, ColorOrder, Layout, Model, RmtConfig, Strip, StripConfig,
    effects::Builtin,
};
use steadyled_sim::emulator::{Emulator, Firmware};
use steadyled_sim::{VirtualBoard, VirtualStrip};
use steadyled_wave::{MILLISECOND, Picos, SECOND};

use crate::cost::{Cache, Work, count_until};
use crate::image;
use crate::scenes::{FRAMES, LEDS, MATRIX, MAX_MA, PIPELINE, RAINBOW_LEDS, Scene};

/// The first frame warms up. While the last is sent, the next scene may be drawn.
const COUNTED: usize = FRAMES - 2;
/// Time enough for a frame at half of the rate that is asked for.
const LONGEST_FRAME: Picos = 33 * MILLISECOND;

pub struct Figures {
    pub per_led: Work,
    /// From the longest time between two latches.
    pub frames_a_second: f64,
}

pub struct SceneCosts {
    /// Each scene on a line, with no pipeline.
    pub plain: Vec<Figures>,
    pub rainbow: Figures,
    /// Each scene on a matrix, with the pipeline and double buffering.
    pub corrected: Vec<Figures>,
}

pub fn measure() -> Result<SceneCosts> {
    eprintln!("bench: linking the effects");
    let firmware = Firmware::parse(&image::link(Chip::Esp32c3, "bench-effects", &[])?)?;
    let expected = frames_on_the_host()?;
    let latches = latch_times(&firmware, &expected)?;

    // The emulator is deterministic, so this run's frames fall where the first run's did.
    let mut emulator = Cache::Warm.chip(&firmware).with_profile();
    let scenes = latches.chunks(FRAMES).zip(expected.chunks(FRAMES));
    let mut plain = scenes
        .map(|(latches, frames)| count(&mut emulator, &latches[..=COUNTED], frames[1].len() / 3))
        .collect::<Result<Vec<_>>>()?;
    let corrected = plain.split_off(Scene::all().count() + 1);
    let rainbow = plain.pop().context("there are no scenes")?;
    Ok(SceneCosts { plain, rainbow, corrected })
}

fn frames_on_the_host() -> Result<Vec<Vec<u8>>> {
    let (board, config) = (VirtualBoard::new(Chip::Esp32c3), StripConfig::new(LEDS));
    let buffer = || vec![0; config.buffer_len()].leak();
    let mut frames = Vec::new();
    let mut strip = board.rmt_strip(4, config, RmtConfig::new(), buffer())?;
    for scene in Scene::all() {
        for frame in 0..FRAMES {
            scene.draw(&mut strip, Layout::line(LEDS), frame)?;
            frames.push(strip.as_bytes().to_vec());
        }
    }

    let mut strip = strip.with_pipeline(PIPELINE, buffer())?;
    strip.reconfigure(StripConfig::new(RAINBOW_LEDS))?;
    for frame in 0..FRAMES {
        show(&mut strip, Layout::line(RAINBOW_LEDS), Scene::Effect(Builtin::Rainbow), frame)?;
        frames.push(strip.corrected_bytes().to_vec());
        let ma = strip.estimated_ma();
        ensure!(ma <= MAX_MA && ma > MAX_MA * 49 / 50, "the limit is not what holds it at {ma} mA");
    }
    // The first frame of a shortened strip darkens the LEDs that it has lost.
    let first_shortened = frames.len() - FRAMES;
    frames[first_shortened].resize(config.buffer_len(), 0);

    strip.reconfigure(config)?;
    for scene in Scene::all() {
        for frame in 0..FRAMES {
            show(&mut strip, MATRIX, scene, frame)?;
            frames.push(strip.corrected_bytes().to_vec());
        }
    }
    Ok(frames)
}

fn show(
    strip: &mut Strip<'_, impl BlockingOutput>,
    layout: Layout,
    scene: Scene,
    frame: usize,
) -> Result<()> {
    scene.draw(strip, layout, frame)?;
    Ok(strip.refresh()?)
}

/// When the LEDs showed each frame. They must show all of `expected`, and nothing else.
fn latch_times(firmware: &Firmware, expected: &[Vec<u8>]) -> Result<Vec<Picos>> {
    let mut emulator = Cache::Warm.chip(firmware);
    emulator.run_until(expected.len() as Picos * LONGEST_FRAME)?;
    let recording = emulator.recording();
    let (log, violations) = (recording.log, recording.violations);
    ensure!(log.is_empty(), "the firmware printed {:?}", log[0].text);
    ensure!(violations.is_empty(), "the firmware misused a peripheral: {violations:?}");
    let line = recording.pins.iter().find(|pin| pin.name() == "GPIO4").context("no signal")?;
    let latches = VirtualStrip::new(Model::Ws2812bV5, ColorOrder::GRB, LEDS).watch(line);
    ensure!(latches.len() == expected.len(), "{} of {} frames", latches.len(), expected.len());
    for (number, (latch, bytes)) in latches.iter().zip(expected).enumerate() {
        let same = latch.bits == 8 * bytes.len() && latch.leds.starts_with(bytes);
        ensure!(same, "frame {number} differs from the host's");
    }
    Ok(latches.iter().map(|latch| latch.at).collect())
}

/// The cost of the frames between the first and last of `latches`.
fn count(emulator: &mut Emulator, latches: &[Picos], leds: usize) -> Result<Figures> {
    emulator.run_until(latches[0])?;
    let per_led = count_until(emulator, latches[COUNTED], COUNTED * leds)?;
    let longest = latches.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(SECOND);
    Ok(Figures { per_led, frames_a_second: SECOND as f64 / longest as f64 })
}
