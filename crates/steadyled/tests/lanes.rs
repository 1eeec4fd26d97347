//! What lanes put on their bus, read back slot by slot and judged by the datasheets' windows.

use std::{cell::RefCell, rc::Rc};

use steadyled::{
    Chip, ColorOrder, ConfigError, Depth, FlashGate, Lanes, LanesOutput, Model, Pipeline, Pulse,
    Rgb, Rgbw, Strip, StripConfig,
    port::{LanePort, Transfer, TransferPort},
};

/// A bus whose DMA reads a few words whenever the driver waits.
#[derive(Default)]
struct Bus {
    transfer: Transfer,
    width: usize,
    divider: u16,
    unread: Vec<*const u32>,
    frames: Vec<Vec<u32>>,
}

struct Port(Chip, Rc<RefCell<Bus>>, FlashGate);

impl TransferPort for Port {
    fn gate(&self) -> &FlashGate {
        &self.2
    }

    fn reaches(&self, _: &[u32]) -> bool {
        true
    }

    fn lock<R>(&self, f: impl FnOnce(&mut Transfer) -> R) -> R {
        f(&mut self.1.borrow_mut().transfer)
    }

    fn wait_until(&self, mut done: impl FnMut(&Transfer) -> bool) {
        let Bus { transfer, unread, frames, .. } = &mut *self.1.borrow_mut();
        while !done(transfer) {
            let frame = frames.last_mut().unwrap();
            // SAFETY: the driver keeps the words of a running transfer.
            frame.extend(unread.drain(..unread.len().min(37)).map(|word| unsafe { *word }));
            transfer.read(frame.len());
            if unread.is_empty() {
                transfer.end()(&self.2);
            }
        }
    }
}

impl LanePort for Port {
    fn chip(&self) -> Chip {
        self.0
    }

    fn connect(&mut self, width: u8, divider: u16, _: bool) {
        let bus = &mut *self.1.borrow_mut();
        (bus.width, bus.divider) = (width.into(), divider);
    }

    fn disconnect(&mut self) {}

    unsafe fn start(&mut self, parts: [&[u32]; 2], descriptors: &mut [[u32; 3]]) -> bool {
        assert!(descriptors.len() >= parts.iter().map(|part| part.len().div_ceil(1023)).sum());
        let bus = &mut *self.1.borrow_mut();
        bus.unread = parts.into_iter().flatten().map(std::ptr::from_ref).collect();
        bus.frames.push(Vec::new());
        true
    }
}

type LaneStrip = Strip<'static, LanesOutput<Port>>;

fn set_up(chip: Chip, lanes: Lanes) -> Result<(LaneStrip, Rc<RefCell<Bus>>), ConfigError> {
    let (bus, frame) = (Rc::default(), vec![u32::MAX; lanes.frame_words(chip)].leak());
    let port = Port(chip, Rc::clone(&bus), FlashGate::new(|_| {}));
    let output = LanesOutput::new(port, lanes, lanes.count(), frame)?;
    Ok((Strip::new(output, lanes.strip(), vec![0; lanes.buffer_len()].leak())?, bus))
}

/// The bytes on one line in a frame.
fn decode(chip: Chip, bus: &Bus, frame: usize, line: usize, strip: StripConfig) -> Vec<u8> {
    let facts = chip.facts().lanes.as_ref().unwrap();
    let (words, order) = (&bus.frames[frame], facts.slot_orders[bus.width.ilog2() as usize - 2]);
    let level = |slot: usize| {
        let at = (slot / 4 * 4 + usize::from(order[slot % 4])) * bus.width + line;
        words[at / 32] >> (at % 32) & 1 != 0
    };
    let levels: Vec<_> = (0..words.len() * 32 / bus.width).map(level).collect();
    let ns = |run: &[bool]| {
        (run.len() as f64 * 1e9 * f64::from(bus.divider) / f64::from(facts.source_hz)).round()
            as u32
    };
    let runs: Vec<_> = levels.chunk_by(|a, b| a == b).map(ns).collect();
    assert!(!levels[0] && *runs.last().unwrap() >= 1000 * strip.window().min_reset_us());
    let (inside, bits) =
        (|pulse, ns| strip.window().limits(pulse).contains(ns), runs[1..].chunks(2));
    let last = bits.len().wrapping_sub(1);
    let bit = |(index, pair): (usize, &[u32])| {
        let one = inside(Pulse::T1H, pair[0]);
        assert!(one || inside(Pulse::T0H, pair[0]));
        assert!(index == last || inside(if one { Pulse::T1L } else { Pulse::T0L }, pair[1]));
        u8::from(one)
    };
    let bits: Vec<_> = bits.enumerate().map(bit).collect();
    assert_eq!(bits.len() % 8, 0);
    bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect()
}

fn wire(strip: StripConfig, colors: &[Rgbw]) -> Vec<u8> {
    let letters = strip.order().to_string();
    let channels = |color: &Rgbw| {
        let level = |letter| [color.r, color.g, color.b, color.w]["RGBW".find(letter).unwrap()];
        letters
            .chars()
            .flat_map(|letter| vec![level(letter); strip.depth().bytes()])
            .collect::<Vec<_>>()
    };
    colors.iter().flat_map(channels).collect()
}

#[test]
fn each_lane_gets_its_own_pixels_while_the_next_frame_is_encoded_behind_the_reader() {
    let mut random = fastrand::Rng::with_seed(12);
    for (chip, facts) in Chip::ALL.iter().filter_map(|&it| Some((it, it.facts().lanes.as_ref()?))) {
        // The others have one size of pixel.
        let models = Model::ALL.iter().filter(|it| !it.idles_high() && it.trailer_len() == 0);
        for &model in models.cycle().take(6 * Model::ALL.len()) {
            let depth = if random.u8(..5) == 0 { Depth::Bits16 } else { Depth::Bits8 };
            let orders = &ColorOrder::ALL[random.choice([0..6, 6..30, 3..9]).unwrap()];
            let count = random.u8(1..=facts.widest);
            let strip = |lane| {
                let strip =
                    StripConfig::new(random.usize(usize::from(lane == 0)..20)).with_model(model);
                strip.with_depth(depth).with_order(*random.choice(orders).unwrap())
            };
            let strips: Vec<_> = (0..count).map(strip).collect();
            let lanes = Lanes::new(&strips);
            let (strip, bus) = set_up(chip, lanes).unwrap_or_else(|why| panic!("{model}: {why}"));
            let (mut strip, most_white) =
                (strip.double_buffered(), 255 * u8::from(lanes.strip().order().has_white()));
            let mut color = |_| {
                Rgbw::new(random.u8(..), random.u8(..), random.u8(..), random.u8(..=most_white))
            };
            let frames = [(); 3].map(|()| (0..strip.leds()).map(&mut color).collect::<Vec<_>>());
            for frame in &frames {
                strip.fill_with(|led| frame[led]).unwrap();
                strip.refresh().unwrap();
            }
            drop(strip);

            let bus = bus.borrow();
            for (line, (frame, colors)) in
                (0..bus.width).flat_map(|line| (1..).zip(&frames).map(move |it| (line, it)))
            {
                let (own, leds) = (*strips.get(line).unwrap_or(&strips[0]), lanes.lane(line));
                let expected = wire(own, &colors[leds.first()..leds.end()]);
                assert_eq!(
                    decode(chip, &bus, frame, line, own),
                    expected,
                    "{chip} {model} line {line}"
                );
            }
        }
    }
}

#[test]
fn white_is_extracted_only_on_lanes_that_have_it() {
    let strips =
        [ColorOrder::GRB, ColorOrder::WRGB].map(|order| StripConfig::new(1).with_order(order));
    let (strip, bus) = set_up(Chip::Esp32c6, Lanes::new(&strips)).unwrap();
    let pipeline = Pipeline::new().with_white_extraction(true);
    let mut strip = strip.with_pipeline(pipeline, vec![0; 8].leak()).unwrap();
    strip.fill(Rgb::new(30, 20, 10)).unwrap();
    strip.refresh().unwrap();
    let sent = [0, 1].map(|line| decode(Chip::Esp32c6, &bus.borrow(), 1, line, strips[line]));
    assert_eq!(sent, [vec![20, 30, 10], vec![10, 20, 10, 0]]);
}

#[test]
fn set_up_names_the_limit() {
    let (strip, why) =
        (StripConfig::new(300), |chip, lanes| set_up(chip, lanes).err().unwrap().to_string());
    assert_eq!(
        why(Chip::Esp32c3, Lanes::repeat(strip, 5)),
        "the ESP32-C3 can drive 1-4 lanes, not 5"
    );
    assert!(why(Chip::Esp32c6, Lanes::repeat(strip, 17)).ends_with("1-16 lanes, not 17"));
    assert!(
        why(Chip::Esp32c6, Lanes::repeat(strip.with_leds(400), 16))
            .ends_with("lanes of 331 of these LEDs, not 400")
    );
    assert!(
        why(Chip::Esp32s3, Lanes::repeat(strip.with_leds(usize::MAX / 64), 16))
            .contains("holds lanes of")
    );
    assert!(
        why(Chip::Esp32c6, Lanes::new(&[strip, strip.with_model(Model::Ws2811Slow)]))
            .starts_with("lane 1 differs")
    );
}

#[test]
fn eight_lanes_cost_no_more_ram_for_each_led_than_sixteen() {
    for chip in [Chip::Esp32, Chip::Esp32s3, Chip::Esp32c6] {
        let words = |count, leds| Lanes::repeat(StripConfig::new(leds), count).frame_words(chip);
        for count in [8, 16] {
            assert_eq!(4 * (words(count, 300) - words(count, 100)) / (200 * count), 12);
        }
    }
}
