//! Sending raw pulses.

use steadyled::{Chip, Error, PulseConfig, RmtConfig, StripConfig, Unit};
use steadyled_sim::{Stalls, VirtualBoard, rmt::Quirks};
use steadyled_wave::{MILLISECOND, NANOSECOND, Picos};

use crate::support::*;

/// Ticks of two cycles.
const FINE: PulseConfig = PulseConfig::new().with_divider(2).with_unit(Unit::Ticks);

fn tick(chip: Chip) -> Picos {
    if chip == Chip::Esp32h2 { 62_500 } else { 25 * NANOSECOND }
}

fn widths(board: &VirtualBoard, pin: u8) -> Vec<Picos> {
    line_on(board, pin).edges().windows(2).map(|edges| edges[1] - edges[0]).collect()
}

fn in_picos(chip: Chip, pulses: &[(bool, u32)]) -> Vec<Picos> {
    pulses.iter().map(|&(_, ticks)| u64::from(ticks) * tick(chip)).collect()
}

#[test]
fn every_length_goes_out_exactly() {
    for (&chip, highs) in Chip::ALL.iter().flat_map(|chip| (1..140).map(move |highs| (chip, highs)))
    {
        let board = VirtualBoard::new(chip);
        let mut sender = board.pulse_sender(PIN, FINE, pulse_buffer(300)).unwrap();
        let mut pulses = random_pulses(highs as u64, highs, 20..200);
        let expected = in_picos(chip, &pulses);
        // A closing low makes the number of entries even.
        pulses.extend((highs % 3 == 0).then_some((false, 30)));
        if highs % 2 == 0 {
            sender.send(pulses)
        } else {
            board.block_on(sender.send_async(pulses))
        }
        .unwrap();
        assert_eq!(widths(&board, PIN), expected, "{chip}");
    }
}

/// esp-rs/esp-hal#757
#[test]
fn slow_refills_give_exactly_71_symbols_or_an_error() {
    let (pulses, rng) = (random_pulses(1, 71, 20..60), &mut fastrand::Rng::with_seed(1));
    let mut whole = 0;
    for seed in 0..3000 {
        let chip = Chip::ALL[seed % Chip::ALL.len()];
        let board = VirtualBoard::new(chip)
            .with_quirks(random_quirks(rng, chip))
            .with_stalls(Stalls::random(seed as u64, 600 * US, 10 * US));
        let result = board.pulse_sender(PIN, FINE, pulse_buffer(142)).unwrap().send(pulses.clone());
        board.sleep(MILLISECOND);
        let sent = widths(&board, PIN);
        assert!(in_picos(chip, &pulses).starts_with(&sent), "seed {seed}");
        assert!(matches!((result, sent.len()), (Ok(()), 141) | (Err(Error::PulsesCut { .. }), _)));
        whole += usize::from(result.is_ok());
    }
    assert!((300..2700).contains(&whole), "{whole}");
}

#[test]
fn nanoseconds_are_rounded_and_long_pulses_are_split() {
    let board = VirtualBoard::new(Chip::Esp32c6);
    let mut sender =
        board.pulse_sender(PIN, PulseConfig::new().with_divider(2), pulse_buffer(200)).unwrap();
    // The second is one tick past 15 bits.
    sender.send([(true, 1010), (true, 0), (false, 819_200), (true, 100_000_000)]).unwrap();
    assert_eq!(widths(&board, PIN), [1000, 819_200, 100_000_000].map(|ns| ns * NANOSECOND));
}

#[test]
fn a_bad_list_is_refused_before_anything_is_sent() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let mut sender = board.pulse_sender(PIN, FINE, pulse_buffer(3)).unwrap();
    let short = sender.send([(true, 50), (false, 5)]).unwrap_err().to_string();
    assert_eq!(short, "pulse 1 comes to 125 ns, and must be 150 ns or more");
    let long = sender.send([(true, 50), (false, u32::MAX)]);
    assert!(matches!(long, Err(Error::TooManyPulses { index: 1, most: 3, .. })));
    assert!(matches!(sender.send(std::iter::repeat((true, 50))), Err(Error::TooManyPulses { .. })));
    assert!(matches!(sender.start_loop([(true, 8), (false, 8)]), Err(Error::PulseTooShort { .. })));
    assert_eq!((sender.send([]), sender.send_repeated([(true, 50)], 0)), (Ok(()), Ok(())));
    assert_eq!(line(&board).edges(), []);

    for (hz, duty) in
        [(0, 50), (38_000, 0), (38_000, 100), (100, 50), (40_000_000, 50), (u32::MAX, 50)]
    {
        let error =
            board.pulse_sender(5, FINE.with_carrier(hz, duty), pulse_buffer(1)).unwrap_err();
        assert!(error.to_string().starts_with(&format!("a carrier of {hz} Hz")), "{error}");
    }
}

#[test]
fn repeats_and_loops_have_no_gaps() {
    for (chip, gap) in Chip::ALL.iter().map(|&chip| (chip, false)).chain([(Chip::Esp32s2, true)]) {
        let board = VirtualBoard::new(chip).with_quirks(Quirks::default().with_loop_gap(gap));
        let tick = tick(chip);
        let mut sender = board.pulse_sender(PIN, FINE, pulse_buffer(300)).unwrap();
        sender.send_repeated([(true, 30), (false, 20), (false, 40)], 1000).unwrap();
        assert_eq!(widths(&board, PIN), [30 * tick, 60 * tick].repeat(1000)[..1999]);

        // The first list fits the memory, and so goes on through a stall. The second does not.
        for (pin, symbols) in [(5, 1), (6, 150)] {
            let mut sender = board.pulse_sender(pin, FINE, pulse_buffer(300)).unwrap();
            sender.start_loop([(true, 50), (false, 50)].repeat(symbols)).unwrap();
            if symbols == 1 {
                board.stall(40_000 * tick)
            } else {
                board.sleep(40_000 * tick)
            }
            let looped = widths(&board, pin);
            let rest = if (chip == Chip::Esp32 || gap) && symbols == 1 { 51 } else { 50 };
            assert_eq!(looped[..780], [50 * tick, rest * tick].repeat(390), "{chip}");

            sender.stop().unwrap();
            let edges = line_on(&board, pin).edges().len();
            sender.send([(true, 77)]).unwrap();
            board.sleep(MILLISECOND);
            assert_eq!(widths(&board, pin)[edges..], [77 * tick], "{chip}");
        }
    }
}

#[test]
fn a_loop_that_a_stall_has_stopped_says_so() {
    let board = VirtualBoard::new(Chip::Esp32s3);
    let mut sender = board.pulse_sender(PIN, FINE, pulse_buffer(300)).unwrap();
    sender.start_loop([(true, 50), (false, 50)].repeat(150)).unwrap();
    board.stall(MILLISECOND);
    assert!(matches!(sender.stop(), Err(Error::PulsesCut { blocks: 1, .. })));
}

#[test]
fn the_carrier_chops_the_active_level_and_the_pin_rests_at_the_idle_level() {
    for (&chip, idle_high) in Chip::ALL.iter().flat_map(|chip| [(chip, false), (chip, true)]) {
        let board = VirtualBoard::new(chip);
        let config = PulseConfig::new().with_carrier(40_000, 30).with_idle_high(idle_high);
        let mut sender = board.pulse_sender(PIN, config, pulse_buffer(2)).unwrap();
        sender.send([(!idle_high, 1_000_000), (idle_high, 1_000_000)]).unwrap();
        drop(sender);
        let (line, widths) = (line(&board), widths(&board, PIN));
        let cycles = &widths[usize::from(idle_high) + 2..];
        assert_eq!(cycles[..74], [7500 * NANOSECOND, 17_500 * NANOSECOND].repeat(37), "{chip}");
        assert!(cycles.len() < 80 && line.ends_high() == idle_high);
    }
}

#[test]
fn pulses_and_a_strip_share_the_handler() {
    for &chip in Chip::ALL {
        let (board, config) = (VirtualBoard::new(chip), StripConfig::new(200));
        let mut sender = board.pulse_sender(5, FINE, pulse_buffer(4000)).unwrap();
        let mut strip = rmt_strip(&board, config, RmtConfig::new());
        let (pulses, frame) = (random_pulses(2, 2000, 20..90), pattern(2, 600));
        strip.as_bytes_mut().copy_from_slice(&frame);
        let both =
            embassy_futures::join::join(sender.send_async(pulses.clone()), strip.refresh_async());
        assert_eq!(board.block_on(both), (Ok(()), Ok(())));
        assert_eq!(
            (widths(&board, 5), shown(&board, config)),
            (in_picos(chip, &pulses), vec![frame])
        );
    }
}
