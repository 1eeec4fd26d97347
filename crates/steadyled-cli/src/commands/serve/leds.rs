//! The controller's strip: the real driver on the virtual board, kept in step with the clock.

use std::{cell::Cell, convert::Infallible, fmt, time::Instant};

use embassy_futures::select::{Either, select};
use embassy_time::Timer;
use steadyled::{ConfigError, Pipeline, Rgb, Rgbw, RmtConfig, StripConfig};
use steadyled_controller::{
    controller::Controller,
    lights,
    settings::{OutputKind, max_frame_bytes, max_spi_words},
};
use steadyled_sim::{AnyStrip, VirtualBoard, VirtualStrip};
use steadyled_wave::{MICROSECOND, MILLISECOND, Picos};

/// What the virtual strip has seen since the device started.
#[derive(Default)]
pub struct Tally {
    latches: Cell<u64>,
    wrong: Cell<u64>,
    stalled: Cell<Picos>,
}

impl Tally {
    pub fn count_stall(&self, stall: Picos) {
        self.stalled.update(|stalled| stalled + stall);
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (latches, wrong, ms) =
            (self.latches.get(), self.wrong.get(), self.stalled.get() / MILLISECOND);
        write!(f, "{latches} frames, {wrong} with a wrong colour, and {ms} ms of flash stalls")
    }
}

pub async fn run(
    controller: &Controller<'_>,
    board: &VirtualBoard,
    tally: &Tally,
) -> Result<Infallible, ConfigError> {
    let (settings, chip) = (controller.settings.get().strip, controller.board.chip());
    let (pin, config, buffer) =
        (settings.pin, settings.config(), || vec![0; max_frame_bytes(chip)].leak());
    let mut strip: AnyStrip<'_> = match settings.output {
        OutputKind::Spi => board
            .spi_strip(pin, config, buffer(), vec![0; max_spi_words(chip)].leak())?
            .with_pipeline(Pipeline::new(), buffer())?
            .into_any(),
        OutputKind::Rmt => board
            .rmt_strip(pin, config, RmtConfig::new(), buffer())?
            .with_pipeline(Pipeline::new(), buffer())?
            .into_any(),
    };
    let mut leds = Leds { board, pin, tally, config, bytes: Vec::new() };
    let lights = lights::run(controller, &mut strip, |strip, shown| leds.read(strip, shown));
    match select(lights, keep_time(board)).await {
        Either::First(never) | Either::Second(never) => never,
    }
}

/// The virtual LEDs on the pin.
struct Leds<'a> {
    board: &'a VirtualBoard,
    pin: u8,
    tally: &'a Tally,
    config: StripConfig,
    /// What they show, in wire order.
    bytes: Vec<u8>,
}

impl Leds<'_> {
    /// Decodes what has come down the wire, and checks it against the frame that was meant.
    fn read(&mut self, strip: &AnyStrip<'_>, shown: &mut [Rgb]) {
        let config = *strip.config();
        // New settings stand for new LEDs, which never saw the frame that cleared the old ones.
        let replaced = std::mem::replace(&mut self.config, config) != config;
        let leds = VirtualStrip::new(config.model(), config.order(), config.leds())
            .with_depth(config.depth());
        self.bytes.resize(config.buffer_len(), 0);
        for latch in leds.watch_from(&self.bytes, &self.board.take_line(self.pin)) {
            let [now, before, meant] = [&latch.leds[..], &self.bytes, strip.corrected_bytes()]
                .map(|bytes| bytes.chunks(config.pixel_bytes()));
            let wrong = now
                .zip(before.zip(meant))
                .position(|(now, (before, meant))| now != before && now != meant);
            if let Some(led) = wrong.filter(|_| !replaced) {
                log::error!("LED {led} shows a wrong colour");
                self.tally.wrong.update(|count| count + 1);
            }
            self.tally.latches.update(|count| count + 1);
            for (shown, [r, g, b, w]) in shown.iter_mut().zip(leds.colors(&latch)) {
                *shown = lights::mix_white(Rgbw::new(r, g, b, w));
            }
            self.bytes = latch.leds;
        }
    }
}

async fn keep_time(board: &VirtualBoard) -> ! {
    let mut last = Instant::now();
    loop {
        Timer::after_millis(1).await;
        let elapsed = std::mem::replace(&mut last, Instant::now()).elapsed();
        board.sleep(elapsed.as_micros().min(1_000_000) as u64 * MICROSECOND);
    }
}
