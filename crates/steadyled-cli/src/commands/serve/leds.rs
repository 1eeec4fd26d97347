//! The controller's outputs: the real driver on the virtual board, kept in step with the clock.

use std::{
    cell::{Cell, RefCell},
    convert::Infallible,
    fmt,
    time::Instant,
};

use embassy_futures::select::{Either, select};
use embassy_time::Timer;
use steadyled::{ConfigError, Pipeline, Rgb, Rgbw, RmtConfig, StripConfig};
use steadyled_controller::{
    color::mix_white,
    controller::{Controller, Preview},
    lights,
    settings::{OutputKind, Settings, max_frame_bytes, max_frame_words},
};
use steadyled_sim::{AnyStrip, VirtualBoard, VirtualStrip};
use steadyled_wave::{MICROSECOND, MILLISECOND, Picos, Waveform};

/// Longer than any pulse, and shorter than any reset.
const REST: Picos = 45 * MICROSECOND;

/// What the virtual strips have seen since the device started.
#[derive(Default)]
pub struct Tally {
    latches: Cell<u64>,
    wrong: Cell<u64>,
    stalled: Cell<Picos>,
    /// What they show.
    shown: RefCell<Vec<Rgb>>,
}

impl Preview for Tally {
    fn color(&self, led: usize) -> Option<Rgb> {
        self.shown.borrow().get(led).copied()
    }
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
    let settings = controller.settings.get();
    let mut strip = make_strip(&settings, controller.board.chip(), board)?;
    let chains = settings.outputs().map(|it| {
        Chain::new(it.pin, settings.strip.config().with_leds(it.leds.into()).with_order(it.order))
    });
    let config = *strip.config();
    let mut leds = Leds { board, tally, config, chains: chains.collect(), meant: Vec::new() };
    let lights = lights::run(controller, &mut strip, board.flash_gate(), |strip| leds.read(strip));
    match select(lights, keep_time(board)).await {
        Either::First(never) | Either::Second(never) => never,
    }
}

fn make_strip<'a>(
    settings: &Settings,
    chip: steadyled::Chip,
    board: &'a VirtualBoard,
) -> Result<AnyStrip<'a>, ConfigError> {
    let [pixels, wire] = [(); 2].map(|()| vec![0; max_frame_bytes(chip)].leak());
    let frame = || vec![0; max_frame_words(chip)].leak();
    let pins: Vec<_> = settings.outputs().map(|output| output.pin).collect();
    let (config, pipeline) = (settings.strip.config(), Pipeline::new());
    Ok(match (settings.lanes(), settings.strip.output) {
        (Some(lanes), _) => {
            let strip = board.lanes_strip(&pins, lanes, pixels, frame())?;
            strip.with_pipeline(pipeline, wire)?.double_buffered().into_any()
        }
        (None, OutputKind::Spi) => {
            let strip = board.spi_strip(pins[0], config, pixels, frame())?;
            strip.with_pipeline(pipeline, wire)?.double_buffered().into_any()
        }
        (None, OutputKind::Rmt) => {
            let strip = board.rmt_strip(pins[0], config, RmtConfig::new(), pixels)?;
            strip.with_pipeline(pipeline, wire)?.double_buffered().into_any()
        }
    })
}

/// The virtual LEDs of all outputs.
struct Leds<'a> {
    board: &'a VirtualBoard,
    tally: &'a Tally,
    /// The long strip.
    config: StripConfig,
    chains: Vec<Chain>,
    /// The frame that was on its way at the last look, as the long strip has it.
    meant: Vec<u8>,
}

impl Leds<'_> {
    /// Decodes what has come down the wires, and checks it against the frame that was meant.
    fn read(&mut self, strip: &AnyStrip<'_>) {
        let config = *strip.config();
        // New settings stand for new LEDs, which never saw the frames for the old ones. Only a
        // single output changes without a restart.
        if std::mem::replace(&mut self.config, config) != config {
            self.chains[0].take_frames(self.board);
            (self.chains[0].config, self.chains[0].bytes) = (config, Vec::new());
            self.meant.clear();
        }
        let meant = [
            std::mem::replace(&mut self.meant, strip.corrected_bytes().into()),
            self.meant.clone(),
        ];
        let (mut first, mut shown) = (0, self.tally.shown.borrow_mut());
        shown.resize(config.leds(), Rgb::BLACK);
        for chain in &mut self.chains {
            let (own, line) = (chain.config, chain.take_frames(self.board));
            let leds =
                VirtualStrip::new(own.model(), own.order(), own.leds()).with_depth(own.depth());
            chain.bytes.resize(own.leds() * own.pixel_bytes(), 0);
            for latch in leds.watch_from(&chain.bytes, &line) {
                let [now, before] =
                    [&latch.leds, &chain.bytes].map(|it| it.chunks(own.pixel_bytes()));
                let is_meant = |led: usize, pixel| {
                    let frames = meant.iter().map(|frame| frame.chunks(config.pixel_bytes()));
                    frames
                        .filter_map(|mut it| it.nth(led))
                        .any(|it| is_alike(pixel, &own, it, &config))
                };
                let mut pixels = (first..).zip(now.zip(before));
                if let Some((led, _)) =
                    pixels.find(|&(led, (now, was))| now != was && !is_meant(led, now))
                {
                    log::error!("LED {led} shows a wrong colour");
                    self.tally.wrong.update(|count| count + 1);
                }
                self.tally.latches.update(|count| count + u64::from(first == 0));
                for (shown, [r, g, b, w]) in shown.iter_mut().skip(first).zip(leds.colors(&latch)) {
                    *shown = mix_white(Rgbw::new(r, g, b, w));
                }
                chain.bytes = latch.leds;
            }
            first += own.leds();
        }
    }
}

/// Whether a `pixel` of an `output` shows one that is `meant`, of the `whole` strip.
fn is_alike(pixel: &[u8], output: &StripConfig, meant: &[u8], whole: &StripConfig) -> bool {
    if output.order() == whole.order() {
        return pixel == meant;
    }
    let meant = whole.order().read(meant);
    let w = if output.order().has_white() { meant.w } else { 0 };
    output.order().read(pixel) == Rgbw { w, ..meant }
}

/// The LEDs on one pin.
struct Chain {
    pin: u8,
    config: StripConfig,
    /// What they show, in wire order.
    bytes: Vec<u8>,
    /// The edges of a frame that has not ended.
    unfinished: Vec<Picos>,
}

impl Chain {
    fn new(pin: u8, config: StripConfig) -> Self {
        Self { pin, config, bytes: Vec::new(), unfinished: Vec::new() }
    }

    /// The line since the last call, up to the end of its last rest.
    fn take_frames(&mut self, board: &VirtualBoard) -> Waveform {
        let piece = board.take_line(self.pin);
        let mut high = piece.starts_high() ^ (self.unfinished.len() % 2 == 1);
        let (mut line, mut end) = (Waveform::new(piece.name(), high), piece.end());
        self.unfinished.extend(piece.edges());
        let mut whole = self.unfinished.len();
        while whole > 0 && end - self.unfinished[whole - 1] < REST {
            whole -= 1;
            end = self.unfinished[whole];
        }
        for at in self.unfinished.drain(..whole) {
            high = !high;
            line.set_level(at, high);
        }
        line.extend_to(end);
        line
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
