//! The `pulses` and `remote` firmware.

use steadyled::{ColorOrder, Model};
use steadyled_sim::{Stalls, VirtualStrip, emulator::Emulator};
use steadyled_wave::{MICROSECOND, MILLISECOND, NANOSECOND, ReadOptions, Waveform, read_capture};

use crate::{public_captures, support::*};

/// The keys in the capture, as a decoder that is not ours read them.
const COMMANDS: [u8; 21] = [
    0x45, 0x46, 0x47, 0x44, 0x40, 0x43, 0x07, 0x15, 0x09, 0x16, 0x19, 0x0d, 0x0c, 0x18, 0x5e, 0x08,
    0x1c, 0x5a, 0x42, 0x52, 0x4a,
];

fn real_remote() -> Option<Waveform> {
    let path = public_captures::find("joy_it_sbc_irc01_all.sr")?;
    read_capture(&path, &ReadOptions::default().with_channel("IR"), &mut |_, _| {}).unwrap().pop()
}

#[test]
#[ignore = "run by cargo xtask test"]
fn pulses_are_1250_ns_high_and_1250_ns_low() {
    for firmware in on_each_chip("pulses") {
        let stalls = Stalls::random(1, 200 * MICROSECOND, MILLISECOND);
        let mut emulator = Emulator::new(&firmware).with_stalls(stalls);
        let recording = run(&mut emulator, 30 * MILLISECOND);
        let line = line(&recording, 4);
        assert!(!line.starts_high() && line.edges().len() > 10 * 80);
        for burst in line.edges().chunks(80) {
            assert!(
                burst.windows(2).all(|pair| pair[1] - pair[0] == 1250 * NANOSECOND),
                "{burst:?}"
            );
        }
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_real_remote_switches_the_colour_of_a_running_strip() {
    let Some(remote) = real_remote() else { return };
    for firmware in on_each_chip("remote") {
        let end = *remote.edges().last().unwrap() + 100 * MILLISECOND;
        let stalls = Stalls::periodic(200 * MICROSECOND, 7 * MILLISECOND).unwrap();
        let emulator = Emulator::new(&firmware).with_stalls(stalls);
        let recording = run(&mut emulator.with_input(5, remote.clone()).unwrap(), end);

        let (repeats, messages): (Vec<&str>, Vec<_>) =
            log(&recording)[1..].iter().partition(|&&text| text == "repeat");
        let heard: Vec<_> = messages.iter().map(|text| text.split(':').next().unwrap()).collect();
        assert_eq!(heard, COMMANDS.map(|command| format!("address 0x00, command {command:#04x}")));
        assert_eq!(repeats.len(), 30);

        let strip = VirtualStrip::new(Model::Ws2812bV5, ColorOrder::GRB, 60);
        let mut shown = Vec::new();
        for latch in strip.watch(line(&recording, 4)).iter().filter(|latch| latch.bits == 60 * 24) {
            let colors: Vec<_> = strip.colors(latch).collect();
            assert_eq!(colors, [colors[0]; 60]);
            shown.push(colors[0]);
        }
        assert!(shown.len() as u64 >= end / (21 * MILLISECOND), "{} frames", shown.len());
        shown.dedup();
        let palette = [[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1], [1, 0, 1], [1, 1, 1]];
        let pressed = COMMANDS.map(|command| palette[usize::from(command % 7)]);
        let mut expected: Vec<_> =
            [[0; 3]].iter().chain(&pressed).map(|[r, g, b]| [32 * r, 32 * g, 32 * b, 0]).collect();
        expected.dedup();
        assert_eq!(shown, expected);
    }
}
