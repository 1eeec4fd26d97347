use steadyled::{
    Chip, ColorOrder, Lanes, LanesOutput, Model, Pipeline, Pulse, Rgbw, RmtConfig, RmtOutput,
    SpiOutput, Strip, StripConfig,
};
use steadyled_sim::{
    AnyStrip, Latch, VirtualBoard, VirtualChannel, VirtualLanes, VirtualSpi, VirtualStrip,
    rmt::Quirks,
};
use steadyled_wave::{MICROSECOND, Picos, Waveform};

pub const PIN: u8 = 4;
pub const US: Picos = MICROSECOND;

/// A pipeline whose result is plain to see.
pub const NO_GREEN: Pipeline = Pipeline::new().with_white_balance(Rgbw::new(255, 0, 255, 255));

pub type RmtStrip<'a> = Strip<'static, RmtOutput<VirtualChannel<'a>>>;

/// The memory blocks of channel 0, from the manuals.
pub fn all_blocks(chip: Chip) -> u8 {
    match chip {
        Chip::Esp32 | Chip::Esp32s3 | Chip::Esp32p4 => 8,
        Chip::Esp32s2 | Chip::Esp32c3 | Chip::Esp32c5 | Chip::Esp32c6 | Chip::Esp32h2 => 4,
        other => panic!("the tests do not know the {other}"),
    }
}

/// Whether each channel sends or receives, with 64 words a block and no wrap for receiving.
pub fn is_two_way(chip: Chip) -> bool {
    matches!(chip, Chip::Esp32 | Chip::Esp32s2)
}

/// The models that a chip's RMT can drive. The ESP32-H2's sends nothing under 12 cycles of 32 MHz.
pub fn rmt_models(chip: Chip) -> Vec<Model> {
    let fits = |model: &Model| {
        let longest = |pulse| model.window().limits(pulse).max_ns;
        chip != Chip::Esp32h2 || Pulse::ALL.into_iter().all(|pulse| longest(pulse) >= 375)
    };
    Model::ALL.iter().copied().filter(fits).collect()
}

pub fn later_chips() -> Vec<Chip> {
    Chip::ALL.iter().copied().filter(|&chip| !is_two_way(chip)).collect()
}

/// One of the combinations of answers that are open on this chip.
pub fn random_quirks(rng: &mut fastrand::Rng, chip: Chip) -> Quirks {
    let mut all = Quirks::all_for(chip);
    all.nth(rng.usize(..all.clone().count())).unwrap()
}

pub fn buffer(config: StripConfig) -> &'static mut [u8] {
    vec![0; config.buffer_len()].leak()
}

/// A strip on [`PIN`].
pub fn rmt_strip(board: &VirtualBoard, config: StripConfig, rmt: RmtConfig) -> RmtStrip<'_> {
    board.rmt_strip(PIN, config, rmt, buffer(config)).unwrap()
}

pub fn frame_buffer(words: usize) -> &'static mut [u32] {
    vec![0; words].leak()
}

/// An SPI strip on [`PIN`].
pub fn spi_strip(
    board: &VirtualBoard,
    config: StripConfig,
) -> Strip<'static, SpiOutput<VirtualSpi<'_>>> {
    board.spi_strip(PIN, config, buffer(config), frame_buffer(config.spi_words())).unwrap()
}

/// Each chip that has lanes, and how many.
pub fn chips_with_lanes() -> impl Iterator<Item = (Chip, usize)> {
    Chip::ALL.iter().filter_map(|&chip| Some((chip, chip.facts().lanes.as_ref()?.widest.into())))
}

/// Lanes on pins 0 and up, in a frame buffer that holds junk.
pub fn lanes_strip(
    board: &VirtualBoard,
    lanes: Lanes,
) -> Strip<'static, LanesOutput<VirtualLanes<'_>>> {
    let pins: Vec<_> = (0..lanes.count() as u8).collect();
    let frame = vec![u32::MAX; lanes.frame_words(board.chip())].leak();
    board.lanes_strip(&pins, lanes, buffer(lanes.strip()), frame).unwrap()
}

pub fn pick<T: Copy>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Bytes that are never 0, so that no LED is right by staying dark.
pub fn pattern(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| rng.u8(1..)).collect()
}

/// A [`pattern`] for each byte of the strip's pixels, but none that the part takes for a command.
pub fn pixels_for(seed: u64, config: StripConfig) -> Vec<u8> {
    let most = if config.model() == Model::Tm1829 { 254 } else { 255 };
    pattern(seed, config.leds() * config.pixel_bytes()).iter().map(|&byte| byte.min(most)).collect()
}

/// Any order that a strip of this model can have.
pub fn random_order(rng: &mut fastrand::Rng, model: Model) -> ColorOrder {
    let orders = ColorOrder::ALL.iter().chain(ColorOrder::MORE).copied();
    let allowed =
        |&order: &_| StripConfig::new(1).with_model(model).with_order(order).check(999).is_ok();
    rng.choice(orders.filter(allowed).collect::<Vec<_>>()).unwrap()
}

/// A line that idles high needs a pull-up to do so during boot.
pub fn board_for(chip: Chip, config: StripConfig) -> VirtualBoard {
    let board = VirtualBoard::new(chip);
    if config.idles_high() { board.with_pull_up(PIN) } else { board }
}

/// The line on `pin`. The model must have found nothing to object to.
pub fn line_on(board: &VirtualBoard, pin: u8) -> Waveform {
    let recording = board.recording();
    assert_eq!(recording.violations, [""; 0]);
    recording.pins.into_iter().find(|line| line.name() == format!("GPIO{pin}")).unwrap()
}

pub fn line(board: &VirtualBoard) -> Waveform {
    line_on(board, PIN)
}

pub fn leds_for(config: StripConfig) -> VirtualStrip {
    VirtualStrip::new(config.model(), config.order(), config.leds())
        .with_depth(config.depth())
        .inverted(config.inverted())
}

/// What the LEDs showed after each latch.
pub fn shown(board: &VirtualBoard, config: StripConfig) -> Vec<Vec<u8>> {
    leds_for(config).watch(&line(board)).into_iter().map(|latch| latch.leds).collect()
}

/// The first LED that shows neither black nor its own colour from one of `frames`.
pub fn wrong_led<'a>(
    latch: &Latch,
    pixel_bytes: usize,
    frames: impl IntoIterator<Item = &'a Vec<u8>> + Clone,
) -> Option<usize> {
    latch.leds.chunks(pixel_bytes).enumerate().position(|(led, color)| {
        let own = |frame: &Vec<u8>| frame.chunks(pixel_bytes).nth(led) == Some(color);
        color.iter().any(|&byte| byte != 0) && !frames.clone().into_iter().any(own)
    })
}

pub fn pulse_buffer(pulses: usize) -> &'static mut [u16] {
    vec![0; pulses].leak()
}

/// Alternating pulses that start and end high, each of a length in `range`.
pub fn random_pulses(seed: u64, highs: usize, range: std::ops::Range<u32>) -> Vec<(bool, u32)> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..2 * highs - 1).map(|index| (index % 2 == 0, rng.u32(range.clone()))).collect()
}

/// The RMT, the RMT with DMA and the SPI, each with and without a pipeline and double buffering.
pub const STACKS: usize = 12;

/// One of the [`STACKS`] on an ESP32-S3, with buffers that hold no more than both configurations
/// need. Bit 0 of `stack` gives it a pipeline, and bit 1 double buffering.
pub fn stacked(
    board: &VirtualBoard,
    stack: usize,
    config: StripConfig,
    later: StripConfig,
) -> AnyStrip<'_> {
    stacked_with(Pipeline::new(), board, stack, config, later)
}

pub fn stacked_with(
    pipeline: Pipeline,
    board: &VirtualBoard,
    stack: usize,
    config: StripConfig,
    later: StripConfig,
) -> AnyStrip<'_> {
    let most = |size: fn(&StripConfig) -> usize| size(&config).max(size(&later));
    let bytes = || vec![0; most(StripConfig::buffer_len)].leak();
    macro_rules! with_stages {
        ($strip:expr, $double:expr) => {{
            let strip = $strip.unwrap();
            match stack % 4 {
                0 => strip.into_any(),
                1 => strip.with_pipeline(pipeline, bytes()).unwrap().into_any(),
                2 => Some(strip).map($double).unwrap().into_any(),
                _ => strip.with_pipeline(pipeline, bytes()).unwrap().double_buffered().into_any(),
            }
        }};
    }
    let rmt = RmtConfig::new();
    match stack / 4 {
        0 => with_stages!(board.rmt_strip(PIN, config, rmt, bytes()), |it| it
            .double_buffered(bytes())
            .unwrap()),
        1 => with_stages!(
            board.rmt_dma_strip(
                PIN,
                config,
                rmt,
                bytes(),
                frame_buffer(most(StripConfig::rmt_dma_words))
            ),
            |it| it.double_buffered()
        ),
        _ => with_stages!(
            board.spi_strip(PIN, config, bytes(), frame_buffer(most(StripConfig::spi_words))),
            |it| it.double_buffered()
        ),
    }
}
