//! Whatever delays the CPU, no LED shows a wrong colour, and `Ok` means that the frame was whole.

use std::collections::HashMap;

use fastrand::Rng;
use steadyled::{Chip, ConfigError, Error, RmtConfig, Stats, StripConfig};
use steadyled_sim::{Latch, Stalls, VirtualBoard, rmt::Quirks};
use steadyled_wave::{MILLISECOND, NANOSECOND};

use crate::support::*;

#[derive(Debug)]
struct Case {
    chip: Chip,
    quirks: Quirks,
    strip: StripConfig,
    rmt: RmtConfig,
    stalls: Stalls,
    frames: u64,
}

fn random_case(chip: Chip, seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed << 8 | chip as u64);
    let most_leds = pick(rng, &[3, 12, 120]);
    let model = pick(rng, &rmt_models(chip));
    let strip = StripConfig::new(rng.usize(1..=most_leds))
        .with_model(model)
        .with_order(random_order(rng, model))
        .with_inverted(rng.u8(..8) == 0);
    let channel = rng.u8(..2);
    let most_blocks = pick(rng, &[1, 2, all_blocks(chip) - channel]);
    let rmt = RmtConfig::new()
        .with_channel(channel)
        .with_blocks(rng.u8(1..=most_blocks))
        .with_max_resends(rng.u8(..4));
    let longest = pick(rng, &[30 * US, 100 * US, 400 * US, 50 * MILLISECOND]);
    let mean_gap = pick(rng, &[2 * US, 20 * US, 300 * US, 3 * MILLISECOND]);
    let quirks = random_quirks(rng, chip);
    Case { chip, quirks, strip, rmt, stalls: Stalls::random(seed, longest, mean_gap), frames: 3 }
}

impl Case {
    fn board(&self) -> VirtualBoard {
        board_for(self.chip, self.strip).with_quirks(self.quirks).with_stalls(self.stalls.clone())
    }

    /// Sends the frames, and says how the promise was broken.
    fn run(&self, board: &VirtualBoard) -> Result<Stats, String> {
        let mut strip = match board.rmt_strip(PIN, self.strip, self.rmt, buffer(self.strip)) {
            Err(ConfigError::TooFewBlocks { pixel_bits: 40.., .. }) => return Ok(Stats::default()),
            other => other.unwrap(),
        };
        let mut sent = Vec::new();
        for index in 0..self.frames {
            let (frame, began) = (pixels_for(index, self.strip), board.now());
            strip.as_bytes_mut().copy_from_slice(&frame);
            let result = if index % 2 == 0 {
                strip.refresh()
            } else {
                board.block_on(strip.refresh_async())
            };
            sent.push((frame, began, board.now(), result));
        }
        board.sleep(MILLISECOND);

        let (line, pixel_bytes) = (line(board), self.strip.pixel_bytes());
        // The LEDs past the end must stay dark, on parts that latch very early and very late.
        for latch_us in [6, self.strip.window().min_reset_us()] {
            let leds = leds_for(self.strip.with_leds(self.strip.leds() + 4));
            let latches = leds.with_latch_time(u64::from(latch_us) * US).watch(&line);
            for latch in &latches {
                let so_far = sent.iter().filter(|sent| sent.1 <= latch.at).map(|sent| &sent.0);
                if let Some(led) = wrong_led(latch, pixel_bytes, so_far) {
                    return Err(format!("wrong colour on LED {led} at {} ps", latch.at));
                }
            }
            for (frame, _, returned, result) in &sent {
                let (promised, by) = match *result {
                    Ok(()) => (&frame[..], *returned),
                    Err(Error::FrameCut { leds_sent, .. }) => {
                        (&frame[..leds_sent * pixel_bytes], returned + 310 * US)
                    }
                    Err(other) => panic!("{other}"),
                };
                let shown = |latch: &Latch| latch.at <= by && latch.leds.starts_with(promised);
                if !promised.is_empty() && !latches.iter().any(shown) {
                    return Err(format!("{result:?} at {returned} ps, but the LEDs got less"));
                }
            }
        }
        Ok(strip.stats())
    }

    fn check(&self) -> Stats {
        self.run(&self.board()).unwrap_or_else(|broken| panic!("{broken}\n{self:?}"))
    }
}

#[test]
fn random_stalls_never_break_the_promise() {
    for &chip in Chip::ALL {
        let all: Vec<Stats> = (0..1000).map(|seed| random_case(chip, seed).check()).collect();
        let count = |met: fn(&Stats) -> bool| all.iter().filter(|stats| met(stats)).count();
        // The cases must reach every outcome, or they prove little.
        assert!(count(|stats| stats.frames == 3 && stats.resends == 0) > 125, "{chip}");
        assert!(count(|stats| stats.frames == 3 && stats.resends > 0) > 25, "{chip}");
        assert!(count(|stats| stats.failures > 0) > 25, "{chip}");
    }
}

/// Turns each end marker into one more bit, except the marker after the frame's reset.
fn without_guards() -> impl FnMut(u32, u32) -> (u32, u32) {
    let (mut last_word, mut last_guard, mut since_refill) = (0_u32, 0, 0);
    move |address, value| {
        if address & 0xfff < 0x400 {
            // An unguarded ring that is not refilled would play for ever.
            since_refill += 1;
            return if since_refill == 100 { (last_guard, 0) } else { (address, value) };
        }
        since_refill = 0;
        if value == 0 && last_word >> 16 < 2000 {
            last_guard = address;
        } else {
            last_word = value;
        }
        (address, last_word)
    }
}

#[test]
fn the_same_cases_catch_an_engine_without_the_guard() {
    for &chip in Chip::ALL {
        let wrong_colors = (0..150).filter(|&seed| {
            let case = random_case(chip, seed);
            let board = case.board().with_write_filter(without_guards());
            case.run(&board).is_err_and(|broken| broken.starts_with("wrong colour"))
        });
        assert!(wrong_colors.count() > 10, "{chip}");
    }
}

/// Stalls that end just as the reader comes to the marker, begun at each access of a refill.
#[test]
fn close_calls_inside_the_handler_never_break_the_promise() {
    let mut outcomes = HashMap::new();
    // Nine rounds of the eight chips, turned by one each round so that no chip keeps to few quirks.
    for (index, quirks) in Quirks::all().enumerate() {
        let round = index / Chip::ALL.len();
        let chip = Chip::ALL[(index + round) % Chip::ALL.len()];
        // The reader comes to the marker after the whole pixels in half a block or so.
        let (leds, marker_us) = if is_two_way(chip) { (3, 60) } else { (2, 30) };
        // With the fewer LEDs the refill is the last one, where a guard's stop looks like the real end.
        let strip = StripConfig::new(leds + round % 2);
        let rmt = RmtConfig::new().with_blocks(1).with_max_resends(1);
        let calm = Case { chip, quirks, strip, rmt, stalls: Stalls::none(), frames: 1 };
        let board = calm.board();
        calm.run(&board).unwrap();
        let first_bit = line(&board).edges()[0];
        for start in (first_bit..first_bit + 8 * US).step_by(50 * NANOSECOND as usize) {
            for end_us in marker_us - 5..marker_us + 3 {
                let stalls = Stalls::at(&[(start, first_bit + end_us * US - start)]);
                let stats = Case { stalls, ..calm }.check();
                assert_eq!(stats.frames, 1);
                *outcomes.entry((chip, stats.resends)).or_insert(0) += 1;
            }
        }
    }
    let both_on_each = outcomes.len() == 2 * Chip::ALL.len();
    assert!(both_on_each && outcomes.values().all(|&count| count > 300), "{outcomes:?}");
}

#[test]
fn an_idle_cpu_never_needs_a_resend() {
    for (&chip, seed) in Chip::ALL.iter().flat_map(|chip| (0..300).map(move |seed| (chip, seed))) {
        let stats = Case { stalls: Stalls::none(), ..random_case(chip, seed) }.check();
        assert_eq!((stats.resends, stats.failures), (0, 0), "{chip}, seed {seed}");
    }
}

#[test]
fn a_c3_rides_out_stalls_of_160_us_and_reports_its_margin() {
    for quirks in Quirks::all() {
        let stalls = Stalls::periodic(160 * US, 1003 * US).unwrap();
        let (strip, rmt) = (StripConfig::new(300), RmtConfig::new());
        let stats = Case { chip: Chip::Esp32c3, quirks, strip, rmt, stalls, frames: 3 }.check();
        assert_eq!((stats.frames, stats.resends), (3, 0));
        assert!(matches!(stats.worst_margin_us, Some(1..40)), "{stats:?}");
    }
}

#[test]
fn resends_are_bounded_and_the_error_says_where_the_frame_was_cut() {
    let stalls = Stalls::periodic(400 * US, 2 * MILLISECOND).unwrap();
    let board = VirtualBoard::new(Chip::Esp32c3).with_stalls(stalls);
    let config = StripConfig::new(300);
    let mut strip = rmt_strip(&board, config, RmtConfig::new().with_max_resends(2));
    let error = strip.refresh().unwrap_err();
    board.sleep(MILLISECOND);

    let latches = leds_for(config).watch(&line(&board));
    assert_eq!(latches.len(), 3);
    let message = error.to_string();
    assert!(message.contains(&format!("after {} of 300 LEDs", latches[2].bits / 24)), "{message}");
    assert!(message.contains("3 attempt") && message.contains("175 us"), "{message}");
    let stats = strip.stats();
    assert_eq!((stats.frames, stats.resends, stats.failures), (0, 2, 1));
    assert_eq!(stats.worst_margin_us, Some(0));
}
