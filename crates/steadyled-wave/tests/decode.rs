//! Frames and widths from lines whose content is known.

mod common;

use common::{Line, V5, framed, sampled};
use steadyled::{Model, Pulse};
use steadyled_wave::{MICROSECOND, NANOSECOND, Options, Verdict, Waveform, analyze, frames};

#[test]
fn frames_have_their_times_bits_and_bytes() {
    let line = Line::new(V5).rest_us(300).bytes(&[0x80, 0x01, 0xa5]).rest_us(300);
    let found = frames(&line.bytes(&[0x0f]).pulse(650, 600).rest_us(300).finish());
    assert_eq!(found.len(), 2);
    assert_eq!((found[0].start, found[0].end), (300 * MICROSECOND, 329_400 * NANOSECOND));
    assert_eq!((found[0].bits, &found[0].bytes[..]), (24, &[0x80, 0x01, 0xa5][..]));
    assert_eq!((found[1].bits, &found[1].bytes[..]), (9, &[0x0f, 0x80][..]));
}

#[test]
fn the_threshold_follows_the_signal() {
    // The classic WS2812B, the WS2811 at 400 kHz, and the SK6812 at its shortest one.
    for timing in [[400, 850, 800, 450], [500, 2000, 1200, 1300], [150, 1050, 450, 750]] {
        assert_eq!(frames(&framed(timing, &[&[0, 1, 0]]))[0].bytes, [0, 1, 0], "{timing:?}");
    }
}

#[test]
fn glitches_and_stretched_pulses_do_not_move_the_threshold() {
    let dark = Line::new(V5).rest_us(300).bytes(&[0; 3]).pulse(20, 900).finish();
    assert_eq!(frames(&dark)[0].bytes, [0; 4]);
    let bright = Line::new(V5).rest_us(300).bytes(&[0xff; 3]).pulse(3000, 600).finish();
    assert_eq!(frames(&bright)[0].bytes, [0xff, 0xff, 0xff, 0x80]);
}

#[test]
fn coarse_samples_give_the_right_bytes_and_no_fault() {
    let mut random = fastrand::Rng::with_seed(2812);
    for case in 0..600 {
        let (model, timing, period_ns) = [
            (Model::Ws2812bV5, [310, 953, 650, 613], 42),
            (Model::Ws2812bV5, [310, 953, 700, 563], 200),
            (Model::Ws2812bV5, [370, 993, 780, 583], 250),
            (Model::Ws2812b, [400, 857, 800, 457], 250),
        ][case % 4];
        let mut bytes = vec![[0, 0xff][random.usize(..2)]; 3 * random.usize(1..40)];
        // From frames of one bit value, through a single odd byte, to noise.
        for _ in 0..[0, 1, bytes.len()][random.usize(..3)] {
            let at = random.usize(..bytes.len());
            bytes[at] = random.u8(..);
        }
        let period = period_ns * NANOSECOND;
        let line = sampled(&framed(timing, &[&bytes]), period, random.u64(..period));
        let analysis = analyze(&line, &Options::default().with_model(model));
        assert_eq!(analysis.frames[0].bytes, bytes, "case {case}");
        assert_eq!(analysis.findings, [], "case {case}");
    }
}

#[test]
fn sampling_leaves_near_misses_undecided() {
    let verdict = |t0h, period_ns| {
        let exact = framed([t0h, 907, 1000, 607], &[&[0x55; 30]]);
        let line = sampled(&exact, period_ns * NANOSECOND, 0);
        analyze(&line, &Options::default()).pulse(Pulse::T0H).widths.unwrap().verdict
    };
    assert_eq!(verdict(300, 10), Verdict::Inside);
    assert_eq!(verdict(400, 250), Verdict::Undecided);
    assert_eq!(verdict(400, 10), Verdict::Outside);
}

#[test]
fn widths_stand_beside_the_window() {
    let line = Line::new(V5).rest_us(300).pulse(250, 1000).pulse(380, 900).bytes(&[0x01]);
    let analysis = analyze(&line.rest_us(400).bytes(&[0]).finish(), &Options::default());
    let t0h = analysis.pulse(Pulse::T0H);
    assert_eq!((t0h.min, t0h.max), (220_000, Some(380_000)));
    let widths = t0h.widths.unwrap();
    assert_eq!(widths.count, 17);
    assert_eq!((widths.smallest, widths.usual, widths.largest), (250_000, 300_000, 380_000));
    assert_eq!(analysis.pulse(Pulse::T1L).widths, None, "the last low belongs to the reset");
    assert_eq!((analysis.reset.min, analysis.reset.max), (280 * MICROSECOND, None));
    assert_eq!(analysis.reset.widths.unwrap().usual, 400_600 * NANOSECOND);
}

#[test]
fn an_inverted_line_gives_the_same_analysis() {
    let line = framed(V5, &[&[1, 2, 3]]);
    // A pin is low until the driver takes it over.
    let mut inverted = Waveform::new("D0", false);
    inverted.set_level(MICROSECOND, true);
    for (index, &edge) in line.edges().iter().enumerate() {
        inverted.set_level(edge, index % 2 == 1);
    }
    inverted.extend_to(line.end());
    let options = Options::default();
    assert_eq!(analyze(&inverted, &options.with_inverted(true)), analyze(&line, &options));
}

#[test]
fn any_line_can_be_analysed_and_no_pulse_is_lost() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let period = [0, 1, 250_000, u64::MAX][random.usize(..4)];
        let mut line = Waveform::new("", false).with_sample_period(period);
        for edge in 0..random.usize(..60) {
            let longest = 1 << [4, 20, 24, 30, 62][random.usize(..5)];
            line.set_level(line.end().saturating_add(random.u64(1..longest)), edge % 2 == 0);
        }
        let model = *random.choice(Model::ALL).unwrap();
        let options = Options::default().with_model(model).with_inverted(false);
        let options = options.with_leds([0, 1, usize::MAX][random.usize(..3)]);
        let bits: usize = analyze(&line, &options).frames.iter().map(|frame| frame.bits).sum();
        assert_eq!(bits, line.edges().len() / 2);
    }
}
