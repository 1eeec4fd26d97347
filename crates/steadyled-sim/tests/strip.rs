//! The virtual strip, on waveforms built from datasheet and measured figures.

#[expect(dead_code, reason = "only its line builder is needed")]
#[path = "../../steadyled-wave/tests/common/mod.rs"]
mod drawing;

use drawing::Line;
use steadyled::{ColorOrder, Depth, Model};
use steadyled_sim::VirtualStrip;
use steadyled_wave::{MICROSECOND, NANOSECOND, Waveform};

/// T0H, T0L, T1H and T1L of the classic WS2812B.
const CLASSIC: [u64; 4] = [400, 850, 800, 450];

/// A line that starts low, with each run of bytes followed by a rest of so many microseconds.
fn line(runs: &[(&[u8], u64)]) -> Waveform {
    let start = Line::new(CLASSIC).rest_us(1);
    runs.iter().fold(start, |line, &(bytes, us)| line.bytes(bytes).rest_us(us)).finish()
}

fn shown(line: &Waveform, strip: &VirtualStrip) -> Vec<Vec<u8>> {
    strip.watch(line).into_iter().map(|latch| latch.leds).collect()
}

fn strip(leds: usize) -> VirtualStrip {
    VirtualStrip::new(Model::Ws2812b, ColorOrder::GRB, leds)
}

#[test]
fn surplus_bits_fall_off_and_leds_without_bits_keep_their_colour() {
    let line = line(&[(&[1, 2, 3, 4, 5, 6, 7], 50), (&[9, 8, 7], 50)]);
    assert_eq!(shown(&line, &strip(2)), [[1, 2, 3, 4, 5, 6], [9, 8, 7, 4, 5, 6]]);
    let first = &strip(2).watch(&line)[0];
    assert_eq!((first.bits, first.at), (56, (1000 + 55 * 1250 + 800 + 9000) * NANOSECOND));
    assert_eq!(shown(&line, &strip(0)), [[], []]);
}

#[test]
fn high_times_read_as_they_were_measured_to() {
    for (model, zero, one) in [(Model::Ws2812, 500, 563), (Model::Ws2812b, 563, 625)] {
        let start = Line::new(CLASSIC).rest_us(1);
        let line = [63, one, zero, 1100].iter().fold(start, |line, &ns| line.pulse(ns, 1250 - ns));
        let line = line.rest_us(50).finish();
        assert_eq!(shown(&line, &VirtualStrip::new(model, ColorOrder::GRB, 1)), [[0, 0, 0b0101]]);
    }
}

#[test]
fn a_pause_splits_a_frame_or_joins_two_as_the_latch_time_has_it() {
    let line = line(&[(&[1, 2, 3], 50), (&[4, 5, 6], 300)]);
    let quick = strip(2).with_latch_time(6 * MICROSECOND);
    assert_eq!(shown(&line, &quick), [[1, 2, 3, 0, 0, 0], [4, 5, 6, 0, 0, 0]]);
    assert_eq!(shown(&line, &strip(2).with_latch_time(280 * MICROSECOND)), [[1, 2, 3, 4, 5, 6]]);
}

#[test]
fn part_of_a_pixel_shows_garbage() {
    let line = line(&[(&[1, 2, 3], 50), (&[1], 50)]);
    assert_eq!(shown(&line, &strip(1)), [[1, 2, 3], [2, 3, 1]]);
}

#[test]
fn a_line_that_is_high_at_boot_counts_as_a_bit() {
    let after =
        |us| Line::new(CLASSIC).pulse(100, 0).rest_us(us).bytes(&[0, 0, 2]).rest_us(50).finish();
    assert!(after(1).starts_high());
    assert_eq!(shown(&after(1), &strip(1)), [[0x80, 0, 1]]);
    assert_eq!(shown(&after(50), &strip(1)), [[0, 0, 1], [0, 0, 2]]);
}

#[test]
fn nothing_shows_without_a_full_low_rest() {
    let mut line = line(&[(&[1, 2, 3], 5)]);
    assert_eq!(strip(1).watch(&line), []);
    line.set_level(line.end(), true);
    line.extend_to(line.end() + 1000 * MICROSECOND);
    assert_eq!(strip(1).watch(&line), []);
}

#[test]
fn an_inverter_undoes_an_inverted_line() {
    let plain = line(&[(&[1, 2, 3], 50)]);
    let mut inverted = Waveform::new("data", true);
    plain.edges().iter().for_each(|&at| inverted.set_level(at, !inverted.ends_high()));
    inverted.extend_to(plain.end());
    assert_eq!(shown(&inverted, &strip(1).inverted(true)), [[1, 2, 3]]);
    assert_eq!(strip(1).watch(&inverted), []);
}

#[test]
fn colours_follow_the_order_and_depth() {
    let line = line(&[(&[1, 2, 3, 4, 5, 6, 7, 8], 50)]);
    for (order, depth, color) in [
        (ColorOrder::GRB, Depth::Bits8, [2, 1, 3, 0]),
        (ColorOrder::WRGB, Depth::Bits8, [2, 3, 4, 1]),
        (ColorOrder::GRBW, Depth::Bits16, [3, 1, 5, 7]),
    ] {
        let strip = VirtualStrip::new(Model::Ws2812b, order, 1).with_depth(depth);
        assert_eq!(Vec::from_iter(strip.colors(&strip.watch(&line)[0])), [color]);
    }
}
