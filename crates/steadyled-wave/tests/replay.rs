//! A replayed block is named, and a picture that repeats itself is not.

#[allow(dead_code, reason = "each test uses a part")]
mod common;

use common::{V5, framed};
use steadyled_wave::{
    Kind, Options,
    Severity::{self, Error, Warning},
    analyze,
};

const LEDS: usize = 120;

/// The severity, frame and pixel of each replay finding.
fn replays(frames: &[Vec<u8>], options: Options) -> Vec<(Severity, usize, usize)> {
    let frames: Vec<_> = frames.iter().map(Vec::as_slice).collect();
    let findings = analyze(&framed(V5, &frames), &options).findings;
    let found = findings.iter().filter(|finding| finding.kind == Kind::ReplayedBlock);
    found.map(|it| (it.severity, it.frame.unwrap(), it.pixel.unwrap())).collect()
}

fn picture(color: impl FnMut(usize) -> [u8; 3]) -> Vec<u8> {
    (0..LEDS).flat_map(color).collect()
}

fn gradient(shift: usize) -> Vec<u8> {
    picture(|led| [2 * led + shift, 250 - led, 5 * led].map(|level| level as u8))
}

/// The reader overtakes the refill at `at`, and sends `length` old bytes instead of new ones.
fn overtaken(mut frame: Vec<u8>, ring: usize, at: usize, length: usize) -> Vec<u8> {
    frame.copy_within(at - ring..at - ring + length, at);
    frame
}

/// The reader makes a whole extra lap at `at`.
fn lapped(frame: &[u8], ring: usize, at: usize) -> Vec<u8> {
    [&frame[..at], &frame[at - ring..]].concat()
}

#[test]
fn a_replay_is_found_for_every_ring() {
    for words in [48, 64, 96, 128, 144, 192, 240, 256, 288, 320, 336, 384, 448, 512] {
        let (ring, at) = (words / 8, 3 * words / 8);
        let stale = overtaken(gradient(1), ring, at, (ring / 2).max(6));
        for broken in [stale, lapped(&gradient(1), ring, at)] {
            let line = framed(V5, &[&gradient(0), &broken, &gradient(2)]);
            let analysis = analyze(&line, &Options::default());
            let found = &analysis.findings[0];
            let replay = analysis.findings.iter().find(|it| it.kind == Kind::ReplayedBlock);
            let replay = replay.unwrap_or_else(|| panic!("{words} words: {found:?}"));
            assert_eq!(
                (replay.severity, replay.frame, replay.pixel),
                (Error, Some(1), Some(at / 3))
            );
            assert!(replay.message.contains(&format!("ring of {words} words")), "{replay:?}");
            assert_eq!(analysis.leds, LEDS);
        }
    }
}

#[test]
fn one_frame_alone_is_undecided_unless_it_is_too_long() {
    let expected = Options::default().with_leds(LEDS);
    assert_eq!(replays(&[overtaken(gradient(0), 24, 96, 12)], expected), [(Warning, 0, 32)]);
    assert_eq!(replays(&[lapped(&gradient(0), 24, 96)], expected), [(Error, 0, 32)]);
}

#[test]
fn a_lap_after_the_last_led_is_found_although_its_first_word_is_spoilt() {
    let mut broken = lapped(&gradient(1), 24, 3 * LEDS);
    broken[3 * LEDS] ^= 0x80;
    assert_eq!(
        replays(&[gradient(0), broken, gradient(2)], Options::default()),
        [(Error, 1, LEDS)]
    );
}

#[test]
fn a_replay_shows_in_a_still_picture_of_few_colors() {
    let palette = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [9, 9, 9], [0, 40, 40]];
    let still = picture(|led| palette[led % 5]);
    let frames = [still.clone(), overtaken(still.clone(), 24, 96, 12), still];
    assert_eq!(replays(&frames, Options::default()), [(Error, 1, 32)]);
}

#[test]
fn patterns_are_no_replay() {
    let mut random = fastrand::Rng::with_seed(1);
    for period in 1..=32 {
        let tile: Vec<[u8; 3]> = (0..period).map(|_| [0; 3].map(|_| random.u8(..))).collect();
        let chase = |step: usize, lit: usize| {
            picture(|led| if led < lit { tile[(led + step) % period] } else { [0; 3] })
        };
        let shows: [Vec<_>; 6] = [
            vec![chase(0, LEDS)],
            vec![gradient(0), chase(0, LEDS), gradient(0)],
            (0..4).map(|step| chase(step, LEDS)).collect(),
            (0..4).map(|step| chase(step, 50)).collect(),
            (0..70).map(|lit| chase(0, lit)).collect(),
            vec![chase(0, 50)[..120].to_vec(), chase(0, 50), chase(1, 50)[..12].to_vec()],
        ];
        for (show, frames) in shows.iter().enumerate() {
            assert_eq!(replays(frames, Options::default()), [], "period {period}, show {show}");
        }
    }
}

#[test]
fn twinkles_and_moving_twins_are_no_replay() {
    let mut random = fastrand::Rng::with_seed(2);
    for colors in [2, 3, 5, 16, 64] {
        let palette: Vec<[u8; 3]> = (0..colors).map(|_| [0; 3].map(|_| random.u8(..))).collect();
        for one_in in [1, 3, 10, 40] {
            let mut pixel = |_| match random.usize(..one_in) {
                0 => palette[random.usize(..colors)],
                _ => [0; 3],
            };
            let frames: Vec<_> = (0..50).map(|_| picture(&mut pixel)).collect();
            assert_eq!(replays(&frames, Options::default()), [], "{colors} colours, 1 in {one_in}");
        }
    }
    let twins = |led: usize| {
        let mut frame = gradient(0);
        for start in [3 * led, 3 * led + 24] {
            frame[start..][..9].copy_from_slice(&[200, 1, 2, 100, 3, 4, 50, 5, 6]);
        }
        frame
    };
    assert_eq!(replays(&(0..60).map(twins).collect::<Vec<_>>(), Options::default()), []);
}

#[test]
fn a_repeat_within_a_step_of_the_frames_beside_it_is_no_replay() {
    // A slow effect in which one stretch drifts through the colours of another.
    let middle = overtaken(gradient(0), 24, 96, 12);
    let drifted = |step: i8| {
        let mut frame = middle.clone();
        frame[96..108].iter_mut().for_each(|byte| *byte = byte.saturating_add_signed(step));
        frame
    };
    assert_eq!(replays(&[drifted(-1), drifted(0), drifted(1)], Options::default()), []);
    assert_eq!(
        replays(&[drifted(-9), drifted(0), drifted(9)], Options::default()),
        [(Error, 1, 32)]
    );
}

#[test]
fn a_repeat_that_drifts_as_the_rest_of_the_picture_does_is_no_replay() {
    let shifted = |step: i8| -> Vec<u8> {
        let frame = overtaken(gradient(0), 24, 96, 12);
        // Not all alike, or the frames beside it would have the repeat too.
        let own = |at: usize| if at < 96 { step } else { step + step.signum() };
        frame.iter().enumerate().map(|(at, byte)| byte.saturating_add_signed(own(at))).collect()
    };
    assert_eq!(replays(&[shifted(-2), shifted(0), shifted(2)], Options::default()), []);
    assert_eq!(
        replays(&[shifted(-9), shifted(0), shifted(9)], Options::default()),
        [(Error, 1, 32)]
    );
}

#[test]
fn one_equal_pixel_of_doubled_bytes_is_chance() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut widened = || -> Vec<u8> { (0..180).flat_map(|_| [random.u8(..); 2]).collect() };
    let mut frames = |length| [widened(), overtaken(widened(), 12, 96, length), widened()];
    assert_eq!(replays(&frames(6), Options::default()), []);
    assert_eq!(replays(&frames(12), Options::default()), [(Error, 1, 32)]);
}

#[test]
fn a_short_replay_shows_in_a_smooth_motion() {
    // Its steps are so regular that the repeat alone could be chance.
    let ramp = |shift: usize| {
        picture(|led| [2 * led + shift, 250 - 2 * led - shift, 0].map(|it| it as u8))
    };
    let frames = [ramp(0), overtaken(ramp(1), 12, 96, 6), ramp(2)];
    assert_eq!(replays(&frames, Options::default()), [(Error, 1, 32)]);
    assert_eq!(replays(&frames[1..2], Options::default()), []);
}
