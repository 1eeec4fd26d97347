//! Fading, adding and blurring on strips of each format, against floating point.

use fastrand::Rng;
use steadyled::{
    Chip, ColorOrder, Depth, Error, Layout, Output, Rgb, Rgbw, Rgbw16, RmtConfig, Rotation, Strip,
    StripConfig, math,
};
use steadyled_sim::VirtualBoard;

use crate::support::*;

const LEDS: usize = 16;
/// Four across and three down, between LEDs that it must leave alone.
const PANEL: Layout = Layout::matrix(3, 4).serpentine().rotated(Rotation::Deg90).starting_at(2);

/// Each LED's red, green, blue and white, from 0 to 1.
fn light(strip: &Strip<'_, impl Output>) -> Vec<[f64; 4]> {
    let real = |Rgbw16 { r, g, b, w }| [r, g, b, w].map(|value| f64::from(value) / 65535.0);
    (0..strip.leds()).map(|led| real(strip.pixel16(led).unwrap())).collect()
}

/// Blurs along `leds`, with the ends as mirrors.
fn blur(light: &mut [[f64; 4]], leds: impl Iterator<Item = usize>, share: f64) {
    let (old, leds) = (light.to_vec(), Vec::from_iter(leds));
    for pair in leds.windows(2) {
        for channel in 0..4 {
            let flow = (old[pair[0]][channel] - old[pair[1]][channel]) * share / 3.0;
            light[pair[0]][channel] -= flow;
            light[pair[1]][channel] += flow;
        }
    }
}

#[test]
fn each_operation_follows_its_formula_in_each_format() {
    let mut rng = Rng::with_seed(1);
    for round in 0..800 {
        let order = *rng.choice(&[ColorOrder::GRB, ColorOrder::WRGB]).unwrap();
        let (depth, step) = rng.choice([(Depth::Bits8, 255.0), (Depth::Bits16, 65535.0)]).unwrap();
        let config = StripConfig::new(LEDS).with_order(order).with_depth(depth);
        let board = VirtualBoard::new(Chip::Esp32c3);
        let mut strip = rmt_strip(&board, config, RmtConfig::new());
        rng.fill(strip.as_bytes_mut());
        let (mut expected, amount) = (light(&strip), [0, 255, rng.u8(..)][rng.usize(..3)]);
        let white = if order.has_white() { rng.u8(..) } else { 0 };
        let color = Rgbw::new(rng.u8(..), rng.u8(..), rng.u8(..), white);
        let new = [color.r, color.g, color.b, white].map(|value| f64::from(value) / 255.0);
        let (share, at) = (f64::from(amount) / 255.0, |x, y| PANEL.index(x, y).unwrap());
        let (on_panel, led) = (round / 4 % 2 == 1, at(3, 1));
        match (round % 4, on_panel) {
            (0, false) => strip.fade(amount),
            (0, true) => strip.view(PANEL).unwrap().fade(amount),
            (1, false) => strip.blur(amount),
            (1, true) => strip.view(PANEL).unwrap().blur(amount),
            (2, false) => strip.add_pixel(led, color).unwrap(),
            (2, true) => strip.view(PANEL).unwrap().add_pixel(3, 1, color).unwrap(),
            (_, false) => strip.blend_pixel(led, color, amount).unwrap(),
            (_, true) => strip.view(PANEL).unwrap().blend_pixel(3, 1, color, amount).unwrap(),
        }
        let (old, faded) = (expected[led], if on_panel { 2..14 } else { 0..LEDS });
        match (round % 4, on_panel) {
            (0, _) => {
                expected[faded].as_flattened_mut().iter_mut().for_each(|it| *it *= 1.0 - share)
            }
            (1, false) => blur(&mut expected, 0..LEDS, share),
            (1, true) => {
                (0..3).for_each(|y| blur(&mut expected, (0..4).map(|x| at(x, y)), share));
                (0..4).for_each(|x| blur(&mut expected, (0..3).map(|y| at(x, y)), share));
            }
            (2, _) => expected[led] = [0, 1, 2, 3].map(|it| (old[it] + new[it]).min(1.0)),
            _ => expected[led] = [0, 1, 2, 3].map(|it| old[it] + (new[it] - old[it]) * share),
        }
        // A panel's blur rounds twice.
        let slack = if (round % 4, on_panel) == (1, true) { 2.0 } else { 1.0 };
        for (value, expected) in light(&strip).as_flattened().iter().zip(expected.as_flattened()) {
            assert!((value - expected).abs() * step < slack, "round {round}: {config:?}");
        }
    }
}

#[test]
fn a_trail_reaches_the_wire_and_fades_to_black() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32c3), StripConfig::new(4));
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    for now_ms in [750, 950, 1050, 1250] {
        strip.fade(128);
        strip.add_pixel(math::beat_sine(60, now_ms, 0..strip.leds()), Rgb::BLUE).unwrap();
        strip.refresh().unwrap();
    }
    assert_eq!(shown(&board, config)[3], [0, 0, 31, 0, 0, 63, 0, 0, 127, 0, 0, 255]);
    (0..255).for_each(|_| strip.fade(1));
    assert_eq!(strip.as_bytes(), [0; 12]);
}

#[test]
fn a_refused_colour_or_place_changes_nothing() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let mut strip = rmt_strip(&board, StripConfig::new(2), RmtConfig::new());
    strip.as_bytes_mut().fill(9);
    let refused = strip.add_pixel(0, Rgbw::new(1, 1, 1, 1));
    assert!(matches!(refused, Err(Error::NoWhiteChannel { .. })));
    let refused = strip.blend_pixel(usize::MAX, Rgb::RED, 9);
    assert!(matches!(refused, Err(Error::IndexOutOfRange { .. })));
    let mut empty = strip.view(Layout::matrix(0, usize::MAX)).unwrap();
    assert!(matches!(empty.add_pixel(0, 0, Rgb::RED), Err(Error::OutsideLayout { .. })));
    empty.blur(255);
    empty.fade(255);
    assert_eq!(strip.as_bytes(), [9; 6]);
}
