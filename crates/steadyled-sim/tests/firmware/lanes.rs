//! The lanes' esp-hal glue: descriptors, both interrupts, the pins, and starting again.

use steadyled::{Chip, ColorOrder, Model};
use steadyled_sim::{Recording, Stalls, VirtualStrip, emulator::Emulator};
use steadyled_wave::{MICROSECOND, MILLISECOND, Options, analyze};

use crate::support::*;

/// The uneven lanes' lengths, and where each one's bytes are in a GRB pixel.
const UNEVEN: [(usize, [usize; 3]); 4] =
    [(20, [0, 1, 2]), (200, [1, 0, 2]), (1, [2, 0, 1]), (77, [0, 1, 2])];

/// So many LEDs of a frame that the firmware draws, from the `first` on.
fn drawn(frame: usize, first: usize, leds: usize, places: [usize; 3]) -> Vec<u8> {
    let pixel = |led| places.map(|place| (7 * (3 * led + place) + 31 * frame) as u8);
    (first..first + leds).flat_map(pixel).collect()
}

/// The bytes before each latch, on parts that latch very early.
fn received(recording: &Recording, pin: usize, inverted: bool) -> Vec<Vec<u8>> {
    let line = line(recording, pin as u8);
    assert_eq!(line.ends_high(), inverted, "GPIO{pin}");
    let leds = VirtualStrip::new(Model::Ws2812bV5, ColorOrder::GRB, 300).inverted(inverted);
    let latches = leds.watch(line).into_iter();
    latches.map(|latch| latch.leds[..latch.bits.div_ceil(8)].to_vec()).collect()
}

fn assert_every_frame_whole(chip: Chip, recording: &Recording) {
    let lines = if chip == Chip::Esp32c3 { 4 } else { 16 };
    assert_eq!(recording.pins.len(), lines + 2);
    for lane in 0..lines {
        let mut expected = vec![drawn(1, 30 * lane, 30, [0, 1, 2])];
        if let Some(&(leds, places)) = UNEVEN.get(lane) {
            let first = UNEVEN[..lane].iter().map(|before| before.0).sum();
            expected.extend((2..12).map(|frame| drawn(frame, first, leds, places)));
            let (red, blue) = ([0, 255, 0], [0, 0, 255]);
            expected.extend([red, blue].map(|grb| places.map(|place| grb[place]).repeat(leds)));
        }
        assert_eq!(received(recording, lane, false), expected, "lane {lane}");
        let options = Options::default().with_model(Model::Ws2812bV5);
        let findings = analyze(line(recording, lane as u8), &options).findings;
        // The judge cannot know that the strips on a pin differ in length.
        assert!(
            findings.iter().all(|it| ["fewer-leds", "resent"].contains(&it.kind.id())),
            "{findings:?}"
        );
    }
    for lane in 0..2 {
        let sent = received(recording, 20 + lane, true);
        assert_eq!(sent.last(), Some(&drawn(0, 5 * lane, 5, [0, 1, 2])));
        // One edge up to the idle level, then the bits, and no glitch when the strip is dropped.
        assert_eq!(line(recording, 20 + lane as u8).edges().len(), 1 + 2 * 5 * 24);
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn lanes_send_every_frame_whole() {
    for firmware in on_each_chip("test-lanes") {
        let recording = run(&mut Emulator::new(&firmware), 250 * MILLISECOND);
        let expected = [
            "too few pins: Some(LanePins { lanes: 4, pins: 3 })",
            "inverted: Ok(())",
            "all lines, then forgotten: Ok(())",
            "blocking: Ok(())",
            "async: Ok(())",
            "after a dropped future: Ok(())",
            "frames around the gate: 9, 10",
            "awake when idle: false, in a frame: true",
            "with a pipeline: Ok(())",
            "with a pipeline: Ok(())",
            "awake at the end: false",
            "done",
        ];
        assert_eq!(log(&recording), expected);
        assert_every_frame_whole(firmware.chip(), &recording);
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn no_stall_harms_a_frame_of_lanes() {
    for firmware in on_each_chip("test-lanes") {
        // From short ones between any two accesses, to ones that outlast a frame.
        for (seed, (longest_us, gap_us)) in (0..).zip([(20, 5), (400, 50), (9_000, 700)].repeat(3))
        {
            let stalls = Stalls::random(seed, longest_us * MICROSECOND, gap_us * MICROSECOND);
            let recording =
                run(&mut Emulator::new(&firmware).with_stalls(stalls), 900 * MILLISECOND);
            assert_eq!(log(&recording).last(), Some(&"done"), "seed {seed}");
            assert_every_frame_whole(firmware.chip(), &recording);
        }
    }
}
