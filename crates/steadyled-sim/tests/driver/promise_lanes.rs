//! Whatever the CPU and the futures do, each lane gets its own frames whole, and nothing else.

use std::{mem, ops::Range, pin::pin};

use embassy_futures::{join::join, poll_once};
use fastrand::Rng;
use steadyled::{Chip, ColorOrder, Depth, Lanes, Model, Rgbw, StripConfig};
use steadyled_sim::{AnyStrip, Stalls, VirtualBoard, parallel::BusQuirks};
use steadyled_wave::{MILLISECOND, Picos, Waveform};

use crate::support::*;

#[derive(Debug)]
struct Case {
    chip: Chip,
    seed: u64,
    quirks: BusQuirks,
    strips: Vec<StripConfig>,
    stalls: Stalls,
    has_pipeline: bool,
    in_background: bool,
}

fn random_case(chip: Chip, most_lanes: usize, seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed << 8 | chip as u64);
    let count = if rng.bool() { most_lanes } else { rng.usize(1..=most_lanes) };
    // The longest take several descriptors.
    let most_leds = pick(rng, &[3, 30, if most_lanes == 4 { 200 } else { 115 }]);
    // Their pixels are not spelled by `wire`. The tests of parts have them on lanes.
    let models = Model::ALL.iter().filter(|it| !matches!(it, Model::Sm16825 | Model::Tm1829));
    let model = pick(rng, &models.copied().collect::<Vec<_>>());
    let (shared, has_header) = (StripConfig::new(0).with_model(model), model.header_len() > 0);
    let shared = shared.with_inverted(rng.u8(..8) == 0);
    let shared =
        if rng.u8(..6) == 0 && !has_header { shared.with_depth(Depth::Bits16) } else { shared };
    let whites = pick(rng, &[&[false][..], &[true], &[false, true]]);
    let whites = if has_header { &[model.order().has_white()] } else { whites };
    let orders = ColorOrder::ALL.iter().filter(|order| whites.contains(&order.has_white()));
    let orders: Vec<_> = orders.copied().collect();
    let strip = |lane| {
        shared
            .with_leds(rng.usize(usize::from(lane == 0)..=most_leds))
            .with_order(pick(rng, &orders))
    };
    let strips = (0..count).map(strip).collect();
    let longest = pick(rng, &[0, 30 * US, 400 * US, 50 * MILLISECOND]);
    let mean_gap = pick(rng, &[2 * US, 300 * US, 3 * MILLISECOND]);
    let (quirks, stalls) = (pick(rng, &BusQuirks::all()), Stalls::random(seed, longest, mean_gap));
    Case { chip, seed, quirks, strips, stalls, has_pipeline: rng.bool(), in_background: rng.bool() }
}

/// The bytes of `colors` for a strip, by its order's letters.
fn wire(strip: StripConfig, colors: &[Rgbw]) -> Vec<u8> {
    let letters = strip.order().to_string();
    let places: Vec<_> = letters.chars().map(|letter| "RGBW".find(letter).unwrap()).collect();
    let levels = colors.iter().flat_map(|c| places.iter().map(|&at| [c.r, c.g, c.b, c.w][at]));
    levels.flat_map(|level| std::iter::repeat_n(level, strip.depth().bytes())).collect()
}

/// A frame that the program asked for.
struct Asked {
    lanes: Vec<Vec<u8>>,
    /// A frame whose future was dropped may not have started.
    optional: bool,
}

#[derive(Default)]
struct Story {
    frames: Vec<Asked>,
    flash_accesses: Vec<Range<Picos>>,
}

impl Case {
    fn board(&self) -> VirtualBoard {
        let board = VirtualBoard::new(self.chip).with_bus_quirks(self.quirks);
        let pulled_up = (0..self.strips.len() as u8).filter(|_| self.strips[0].idles_high());
        pulled_up.fold(board.with_stalls(self.stalls.clone()), VirtualBoard::with_pull_up)
    }

    fn strip<'a>(&self, board: &'a VirtualBoard) -> AnyStrip<'a> {
        let lanes = Lanes::new(&self.strips);
        let strip = lanes_strip(board, lanes);
        if !self.has_pipeline {
            return if self.in_background {
                strip.double_buffered().into_any()
            } else {
                strip.into_any()
            };
        }
        let strip = strip.with_pipeline(NO_GREEN, buffer(lanes.strip())).unwrap();
        if self.in_background { strip.double_buffered().into_any() } else { strip.into_any() }
    }

    /// Shares out `colors` among the lanes. Those with the long strip's first order have its present one.
    fn split(&self, present: StripConfig, mut colors: &[Rgbw]) -> Vec<Vec<u8>> {
        let first_order = Lanes::new(&self.strips).strip().order();
        let lane = |&lane: &StripConfig| {
            let own = colors.split_off(..lane.leds().min(colors.len())).unwrap();
            wire(if lane.order() == first_order { present } else { lane }, own)
        };
        self.strips.iter().map(lane).collect()
    }

    fn play(&self, board: &VirtualBoard) -> Story {
        let (rng, mut story) = (&mut Rng::with_seed(self.seed), Story::default());
        let mut strip = self.strip(board);
        let whole = *strip.config();
        for _ in 0..7 {
            if rng.u8(..8) == 0 {
                let alike = |order: &&ColorOrder| order.channels() == whole.order().channels();
                let orders: Vec<_> = ColorOrder::ALL.iter().filter(alike).copied().collect();
                let config = whole.with_leds(rng.usize(1..=whole.leds()));
                let black = self.split(*strip.config(), &vec![Rgbw::default(); strip.leds()]);
                story.frames.push(Asked { lanes: black, optional: true });
                strip.reconfigure(config.with_order(pick(rng, &orders))).unwrap();
            }
            let (config, white) = (*strip.config(), u8::from(whole.order().has_white()));
            let color = |_| Rgbw::new(rng.u8(1..), rng.u8(1..), rng.u8(1..), white * rng.u8(1..));
            let mut colors: Vec<_> = (0..config.leds()).map(color).collect();
            strip.fill_with(|led| colors[led]).unwrap();
            let step = rng.u8(..10);
            match step {
                0..=2 => strip.refresh().unwrap(),
                3..=4 => board.block_on(strip.refresh_async()).unwrap(),
                5 => {
                    let mut future = pin!(strip.refresh_async());
                    for _ in 0..rng.u8(1..4) {
                        if poll_once(future.as_mut()).is_ready() {
                            break;
                        }
                        board.sleep(rng.u64(..MILLISECOND));
                    }
                }
                6 => {
                    let mut future = Box::pin(strip.refresh_async());
                    let _ = poll_once(future.as_mut());
                    mem::forget(future);
                }
                7 => {
                    let erase = || (board.now(), board.stall(2 * MILLISECOND)).0..board.now();
                    let both = join(strip.refresh_async(), board.flash_gate().run(erase));
                    let (refreshed, access) = board.block_on(both);
                    refreshed.unwrap();
                    story.flash_accesses.push(access);
                }
                _ => {
                    colors.truncate(rng.usize(1..=colors.len()));
                    colors.reverse();
                    let header = vec![0; config.model().header_len()];
                    let bytes = [header, wire(config, &colors)].concat().leak();
                    match step {
                        8 => strip.send_raw(bytes).unwrap(),
                        _ => board.block_on(strip.send_raw_async(bytes)).unwrap(),
                    }
                }
            }
            if self.has_pipeline && step < 8 {
                colors.iter_mut().for_each(|color| color.g = 0);
            }
            let optional = matches!(step, 5 | 6);
            story.frames.push(Asked { lanes: self.split(config, &colors), optional });
            // The pixels are the program's again.
            strip.as_bytes_mut().fill(0x5a);
            board.sleep(pick(rng, &[0, 0, 1]) * rng.u64(..2 * MILLISECOND));
        }
        drop(strip);
        assert!(!board.flash_gate().is_sending());
        story
    }

    /// Says how a lane's line breaks the promise.
    fn judge(&self, lane: usize, line: &Waveform, story: &Story) -> Result<(), String> {
        let strip = self.strips[lane];
        if [line.starts_high(), line.ends_high()] != [strip.idles_high(); 2] {
            return Err("it idles at the wrong level".into());
        }
        if line.edges().iter().any(|at| story.flash_accesses.iter().any(|span| span.contains(at))) {
            return Err("it sends during a flash access".into());
        }
        // On parts that latch very early and very late.
        for latch_us in [6, strip.window().min_reset_us()] {
            let leds = leds_for(strip).with_latch_time(u64::from(latch_us) * US);
            let mut latches = leds.watch(line).into_iter().peekable();
            for (index, Asked { lanes, optional }) in story.frames.iter().enumerate() {
                let bytes = &lanes[lane];
                let shown = latches.next_if(|latch| {
                    latch.bits == 8 * (strip.model().header_len() + bytes.len())
                        && latch.leds.starts_with(bytes)
                });
                if shown.is_none() && !optional && !bytes.is_empty() {
                    return Err(format!("it does not show frame {index}"));
                }
            }
            if let Some(latch) = latches.next() {
                return Err(format!("it shows a frame that nobody asked for, at {} ps", latch.at));
            }
        }
        Ok(())
    }

    fn run(&self, board: &VirtualBoard) -> Result<(), String> {
        let (story, recording) = (self.play(board), board.recording());
        assert_eq!((recording.violations, recording.pins.len()), (vec![], self.strips.len()));
        recording.pins.iter().enumerate().try_for_each(|(lane, line)| {
            self.judge(lane, line, &story).map_err(|what| format!("lane {lane}: {what}"))
        })
    }
}

#[test]
fn lanes_keep_the_promise() {
    for (chip, most_lanes) in chips_with_lanes() {
        for case in (0..250).map(|seed| random_case(chip, most_lanes, seed)) {
            case.run(&case.board()).unwrap_or_else(|broken| panic!("{broken}\n{case:?}"));
        }
    }
}

#[test]
fn the_same_cases_catch_an_encoder_that_overtakes_the_reader() {
    for (chip, most_lanes) in chips_with_lanes() {
        let cases = (0..250).map(|seed| random_case(chip, most_lanes, seed));
        let caught = cases.filter(|case| {
            case.in_background && case.run(&case.board().with_overstated_reading(48)).is_err()
        });
        assert_eq!(caught.take(5).count(), 5, "{chip}");
    }
}
