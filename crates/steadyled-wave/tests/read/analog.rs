use fastrand::Rng;
use steadyled_wave::{Kind, NANOSECOND, Options, Waveform, analyze, identify};

use crate::support::*;

/// Reads volts that are 10 ns apart.
fn sliced(volts: impl Iterator<Item = f64>) -> Waveform {
    let rows: String = volts.enumerate().map(|(n, volts)| format!("{n}0,{volts:.3}\n")).collect();
    read(format!("Time [ns],CH1\n{rows}")).remove(0)
}

/// Bell-shaped, within 1 of 0.
fn noise(rng: &mut Rng) -> f64 {
    (rng.f64() + rng.f64() + rng.f64()) / 1.5 - 1.0
}

#[test]
fn slow_noisy_edges_keep_their_widths_at_any_level() {
    let mut rng = Rng::with_seed(6);
    for (low, swing) in [(0.0, 3.3), (0.3, 4.7), (0.0, 0.33), (-1.5, 3.3), (0.0, 33.0)] {
        // Twenty 400 ns pulses after a long idle time, through a filter of 40 ns.
        let mut level = 0.0;
        let line = sliced((0..22_500).map(|n| {
            level += (f64::from(n >= 20_000 && n % 125 < 40) - level) * 0.22;
            low + swing * (level + 0.13 * noise(&mut rng))
        }));
        assert_eq!((line.starts_high(), line.edges().len()), (false, 40));
        for pulse in line.edges().chunks(2) {
            assert!((pulse[1] - pulse[0]).abs_diff(400 * NANOSECOND) <= 30 * NANOSECOND);
        }
    }
}

#[test]
fn ringing_across_the_middle_and_a_spike_add_no_edges() {
    let pulse = [4.4, 1.5, 3.6, 3.3, 3.3, 3.3, 3.3, -1.0, 1.8, -0.2, 0.0, 0.0, 0.0, 0.0];
    let line = sliced((0..1400).map(|n| if n == 14 { 40.0 } else { pulse[n % 14] }));
    assert_levels(&line, &(0..1400).map(|n| n % 14 < 7).collect::<Vec<_>>(), 10 * NANOSECOND);
}

#[test]
fn noise_alone_has_no_edges() {
    let mut rng = Rng::with_seed(7);
    for (level, size) in [(0.0, 0.05), (0.0, 2.0), (3.3, 0.3), (5.0, 1.0)] {
        let line = sliced((0..5000).map(|_| level + size * noise(&mut rng)));
        assert_eq!((line.starts_high(), line.edges()), (level > 0.0, &[][..]));
    }
    for steps in [[0.0, 0.08], [9.2, 9.6]] {
        assert_eq!(sliced((0..5000).map(|_| steps[rng.usize(..2)])).edges(), []);
    }
}

/// Three pixels of 400/850 and 800/450 ns bits through a filter, with no idle time.
fn filtered(low: f64, high: f64, time_constant_ns: f64) -> Waveform {
    let bytes = [0xff_u8, 0, 0, 0, 0xff, 0, 0x5a, 0x3c, 0x81];
    let (mut level, mut rng) = (0.0, Rng::with_seed(8));
    sliced((0..9040).map(|n: usize| {
        let (bit, phase) = (n.wrapping_sub(20) / 125, n.wrapping_sub(20) % 125);
        let width = bytes.get(bit / 8).map_or(0, |byte| 40 << (byte >> (7 - bit % 8) & 1));
        level += (f64::from(phase < width) - level) * (1.0 - (-10.0 / time_constant_ns).exp());
        low + (high - low) * (level + 0.02 * noise(&mut rng))
    }))
}

#[test]
fn slow_or_weak_signals_are_decoded_and_named() {
    for (low, high, time_constant, expected) in [
        (0.0, 5.0, 10.0, &[][..]),
        (0.0, 3.3, 40.0, &[]),
        (0.0, 3.3, 200.0, &[Kind::SlowEdges]),
        (0.0, 5.0, 300.0, &[Kind::SlowEdges]),
        (0.0, 1.8, 10.0, &[Kind::WeakSignal]),
        (0.0, 0.15, 10.0, &[Kind::WeakSignal]),
        (2.9, 3.6, 10.0, &[Kind::WeakSignal]),
    ] {
        let line = filtered(low, high, time_constant);
        let analysis = analyze(&line, &identify(&line, &Options::default()).options);
        assert_eq!(analysis.frames[0].bytes, [0xff, 0, 0, 0, 0xff, 0, 0x5a, 0x3c, 0x81]);
        let (timing, others): (Vec<_>, Vec<_>) =
            analysis.findings.iter().partition(|it| it.kind == Kind::PulseOutOfWindow);
        assert_eq!(
            Vec::from_iter(others.iter().map(|it| it.kind)),
            expected,
            "{high} V, {time_constant} ns"
        );
        assert!(timing.iter().all(|it| it.message.contains("slow edges")), "{timing:?}");
    }
}

#[test]
fn levels_and_edges_are_measured() {
    let line = filtered(0.2, 4.6, 50.0);
    let analog = line.analog().unwrap();
    assert!(analog.low_mv.abs_diff(200) < 60 && analog.high_mv.abs_diff(4600) < 90, "{analog:?}");
    // An RC takes ln 4 time constants from 20 % to 80 %.
    assert!(analog.edge_time.abs_diff(69 * NANOSECOND) < 8 * NANOSECOND, "{analog:?}");
    // A converter's counts are no volts.
    assert_eq!(read("Time [ns],A\n0,128\n10,230\n20,128")[0].analog(), None);
}

#[test]
fn noise_is_named_as_noise() {
    let mut rng = Rng::with_seed(9);
    let line = sliced((0..5000).map(|_| 0.05 * noise(&mut rng)));
    let message = &analyze(&line, &Options::default()).findings[0].message;
    assert!(message.contains("taken for noise") && !message.contains("another pin"), "{message}");
}
