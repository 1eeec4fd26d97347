//! Receiving raw pulses.

use embassy_futures::{join::join, poll_once};
use steadyled::{Chip, Error, ReceiverConfig, RmtConfig, StripConfig};
use steadyled_sim::{Stalls, VirtualBoard, rmt::Quirks};
use steadyled_wave::{MILLISECOND, NANOSECOND, Picos, Waveform};

use crate::support::*;

const IN: u8 = 6;
const CONFIG: ReceiverConfig = ReceiverConfig::new().with_idle_us(200);

/// Bursts of pulses in nanoseconds, each from its own start.
fn signal(bursts: &[(Picos, &[(bool, u32)])]) -> Waveform {
    let mut line = Waveform::new("in", false);
    for &(mut at, pulses) in bursts {
        for &(high, ns) in pulses {
            line.set_level(at, high);
            at += u64::from(ns) * NANOSECOND;
        }
        line.set_level(at, false);
    }
    line
}

fn burst(seed: u64, highs: usize) -> Vec<(bool, u32)> {
    random_pulses(seed, highs, 2..9).into_iter().map(|(high, us)| (high, us * 1000)).collect()
}

#[test]
fn bursts_come_whole_or_overflow() {
    let boards = Chip::ALL.iter().map(|&chip| (chip, false)).chain([(Chip::Esp32s2, true)]);
    for ((chip, held), highs) in boards.flat_map(|on| (1..130).map(move |highs| (on, highs))) {
        let (first, second) = (burst(1, highs), burst(2, 3));
        let board = VirtualBoard::new(chip)
            .with_quirks(Quirks::default().with_held_overflow(held))
            .with_input(IN, signal(&[(100 * US, &first), (9 * MILLISECOND, &second)]));
        let room = if highs % 2 == 0 { 201 } else { 61 };
        let mut receiver = board.pulse_receiver(IN, CONFIG, pulse_buffer(room)).unwrap();
        match receiver.receive().map(Vec::from_iter) {
            Ok(pulses) => assert_eq!(pulses, first, "{chip}"),
            Err(error) => {
                assert!(matches!(error, Error::ReceiveOverflow { .. }));
                assert!(first.len() > room || is_two_way(chip) && highs >= 64, "{chip}, {highs}");
            }
        }
        board.sleep(3 * MILLISECOND);
        assert_eq!(board.block_on(receiver.receive_async()).unwrap().collect::<Vec<_>>(), second);
        assert_eq!(board.recording().violations, [""; 0]);
    }
}

#[test]
fn a_stall_that_loses_pulses_is_an_error() {
    let (chips, mut whole) = (later_chips(), 0);
    for seed in 0..1500 {
        // A lap of equal pulses would look like no lap at all, but for their number.
        let pulses = if seed % 2 == 0 {
            burst(seed, 200)
        } else {
            [(true, 2000), (false, 2000)].repeat(200)[..399].to_vec()
        };
        let chip = chips[seed as usize / 2 % chips.len()];
        let board = VirtualBoard::new(chip)
            .with_input(IN, signal(&[(100 * MILLISECOND, &pulses)]))
            .with_stalls(Stalls::random(seed, 700 * US, 100 * US));
        let mut receiver = board.pulse_receiver(IN, CONFIG, pulse_buffer(1000)).unwrap();
        if let Ok(received) = receiver.receive() {
            assert_eq!(received.collect::<Vec<_>>(), pulses, "seed {seed}");
            whole += 1;
        }
    }
    assert!((150..1350).contains(&whole), "{whole}");
}

#[test]
fn the_filter_drops_glitches_and_a_dropped_future_loses_nothing() {
    let pulses = [(true, 20_000), (false, 1000), (true, 19_000), (false, 30_000), (true, 10_000)];
    for &chip in Chip::ALL {
        let board = VirtualBoard::new(chip).with_input(IN, signal(&[(MILLISECOND, &pulses)]));
        let mut receiver =
            board.pulse_receiver(IN, CONFIG.with_filter_ns(2000), pulse_buffer(8)).unwrap();
        assert!(poll_once(receiver.receive_async()).is_pending());
        assert!(receiver.try_receive().unwrap().is_none());
        board.sleep(2 * MILLISECOND);
        let received: Vec<_> = receiver.try_receive().unwrap().unwrap().collect();
        assert_eq!(received, [(true, 40_000), (false, 30_000), (true, 10_000)], "{chip}");
    }
}

#[test]
fn a_receiver_and_a_strip_share_the_handler() {
    for &chip in Chip::ALL {
        let pulses = burst(3, if is_two_way(chip) { 60 } else { 400 });
        let board = VirtualBoard::new(chip).with_input(IN, signal(&[(500 * US, &pulses)]));
        let (config, frame) = (StripConfig::new(200), pattern(3, 600));
        let mut receiver = board.pulse_receiver(IN, CONFIG, pulse_buffer(800)).unwrap();
        let mut strip = rmt_strip(&board, config, RmtConfig::new());
        assert_eq!(strip.output().blocks(), all_blocks(chip) - 1);
        strip.as_bytes_mut().copy_from_slice(&frame);
        let (received, refreshed) =
            board.block_on(join(receiver.receive_async(), strip.refresh_async()));
        assert_eq!((received.unwrap().collect(), refreshed), (pulses, Ok(())));
        assert_eq!(shown(&board, config), [frame]);
    }
}

#[test]
fn bad_settings_state_the_numbers_and_drop_frees_the_channel() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    for (config, expected) in [
        (CONFIG.with_channel(1), "receives on RMT channels 2-3, not on channel 1"),
        (CONFIG.with_blocks(3), "1-2 memory blocks, not 3"),
        (CONFIG.with_idle_us(40_000), "40000 us, and this divider allows 1-32766 us"),
        (CONFIG.with_idle_us(0), "the idle time is 0 us"),
        (CONFIG.with_filter_ns(4000), "3187 ns at most"),
        (CONFIG.with_divider(257), "the divider is 257"),
    ] {
        let message = board.pulse_receiver(IN, config, pulse_buffer(8)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    board.pulse_receiver(IN, CONFIG.with_blocks(2), pulse_buffer(8)).unwrap().listen();
    let mut strip = rmt_strip(&board, StripConfig::new(20), RmtConfig::new());
    assert_eq!((strip.output().blocks(), strip.refresh()), (4, Ok(())));
    assert!(line(&board).edges().len() == 2 * 480);
    let message = board.pulse_receiver(IN, CONFIG, pulse_buffer(8)).unwrap_err().to_string();
    assert!(message.contains("taken by channel 0"), "{message}");
}

/// A two-way channel has one error flag for both directions, and the ESP32's cannot be stopped.
#[test]
fn a_two_way_receiver_leaves_no_error_to_the_next_strip() {
    let boards = [(Chip::Esp32, false), (Chip::Esp32s2, false), (Chip::Esp32s2, true)];
    let cases = [(80, 5 * MILLISECOND), (3, 200 * US)].map(|case| boards.map(|on| (on, case)));
    for &((chip, held), (highs, listened)) in cases.as_flattened() {
        let board = VirtualBoard::new(chip)
            .with_quirks(Quirks::default().with_held_overflow(held))
            .with_input(IN, signal(&[(100 * US, &burst(1, highs))]));
        let settings = ReceiverConfig::new().with_idle_us(1000).with_channel(0);
        let mut receiver = board.pulse_receiver(IN, settings, pulse_buffer(200)).unwrap();
        receiver.listen();
        board.sleep(listened);
        drop(receiver);
        let (config, frame) = (StripConfig::new(200), pattern(3, 600));
        let mut strip = rmt_strip(&board, config, RmtConfig::new());
        assert_eq!(strip.send_raw(&frame), Ok(()), "{highs}");
        assert_eq!((shown(&board, config), strip.stats().resends), (vec![frame], 0), "{highs}");
    }
}
