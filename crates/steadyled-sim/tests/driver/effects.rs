//! The effects, drawn on a strip of the virtual board.

use std::collections::HashSet;

use fastrand::Rng;
use palette::{FromColor, Srgb};
use steadyled::effects::{Builtin, Canvas, CrossFade, Effect, Gradient, Palette, Params};
use steadyled::{
    Chip, ColorOrder, Depth, Error, Layout, Rgb, Rgbw, RmtConfig, Rotation, StripConfig,
};
use steadyled_sim::VirtualBoard;

use crate::support::*;

const USUAL: Params = Params::new();
const RED_ON_BLUE: Params = USUAL.with_colors([Rgb::RED, Rgb::BLUE, Rgb::BLACK]);
const DAY_MS: u64 = 86_400_000;

type Picture = Vec<[u8; 3]>;

/// The picture at each of `times`, row by row, all drawn on one strip.
fn film_on(
    config: StripConfig,
    layout: Layout,
    effect: &dyn Effect,
    params: Params,
    times: impl IntoIterator<Item = u64>,
) -> Vec<Picture> {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    let picture = |time_ms| {
        strip.draw_on(layout, effect, &params, time_ms).unwrap();
        let index = |at| layout.index(at % layout.width(), at / layout.width()).unwrap();
        let pixels = (0..layout.leds()).map(|at| strip.pixel(index(at)).unwrap());
        pixels.map(|Rgbw { r, g, b, .. }| [r, g, b]).collect()
    };
    times.into_iter().map(picture).collect()
}

fn film(
    layout: Layout,
    effect: impl Effect,
    params: Params,
    times: impl IntoIterator<Item = u64>,
) -> Vec<Picture> {
    film_on(StripConfig::new(layout.end()), layout, &effect, params, times)
}

fn line_at(leds: usize, effect: impl Effect, params: Params, time_ms: u64) -> Picture {
    film(Layout::line(leds), effect, params, [time_ms]).remove(0)
}

/// The largest difference in any channel.
fn distance(a: &[[u8; 3]], b: &[[u8; 3]]) -> u8 {
    a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

fn light(pixels: &[[u8; 3]]) -> u32 {
    pixels.as_flattened().iter().map(|&value| u32::from(value)).sum()
}

#[test]
fn the_lists_keep_their_order_and_their_names_read_back() {
    let effects = "solid blink steps rainbow breathe wipe chase comet twinkle fire noise scanner \
        colorwaves pride pacifica running meteor juggle bpm glitter candle balls \
        plasma rain metaballs octopus dna ripple fireworks aurora";
    for (at, id) in effects.split(' ').enumerate() {
        assert_eq!((id.parse(), Builtin::ALL[at] as usize), (Ok(Builtin::ALL[at]), at));
    }
    let palettes = "auto colors rainbow heat ocean forest sunset aurora ice party";
    for (at, id) in palettes.split(' ').enumerate() {
        assert_eq!(id.parse(), Ok(Palette::ALL[at]));
    }
    assert!("flames".parse::<Builtin>().unwrap_err().to_string().contains("twinkle, fire"));
    assert!("custom".parse::<Palette>().unwrap_err().to_string().contains("heat, ocean"));
}

#[test]
fn a_picture_depends_on_no_earlier_frame_wiring_or_format() {
    let mut rng = Rng::with_seed(1);
    for round in 0..3000 {
        let effect = Builtin::ALL[round % Builtin::ALL.len()];
        let mut byte = || [0, 255, rng.u8(..)][rng.usize(..3)];
        let params = USUAL.with_speed(byte()).with_intensity(byte());
        let params = params.with_colors([(); 3].map(|()| Rgb::new(byte(), byte(), byte())));
        let params = params.with_palette(*rng.choice(Palette::ALL).unwrap()).with_seed(rng.u32(..));
        let (width, height) = (rng.usize(1..20), rng.usize(1..5));
        let (width, height) =
            [(width, height), (height, width), (width * 9, height)][round % 7 % 3];
        let time = rng.u64(..) >> rng.u32(..64);
        let plain = film(Layout::matrix(width, height), effect, params, [time]);

        let turned = Layout::matrix(height, width).serpentine().rotated(Rotation::Deg90);
        let turned = turned.starting_at(3);
        let config = StripConfig::new(turned.end()).with_order(ColorOrder::WRGB);
        let config = config.with_depth([Depth::Bits8, Depth::Bits16][rng.usize(..2)]);
        let other = film_on(config, turned, &effect, params, [u64::MAX, time]);
        assert_eq!(plain[0], other[1], "{effect} on {width}x{height} at {time}: {params:?}");
    }
}

#[test]
fn every_effect_lights_and_moves_on_any_length() {
    for &effect in Builtin::ALL {
        for leds in [1, 2, 8, 60, 2000] {
            let film = film(Layout::line(leds), effect, USUAL, (0..150).map(|frame| frame * 137));
            for led in [0, leds / 3] {
                let brightest = film.iter().map(|picture| light(&picture[led..=led])).max();
                assert!(brightest > Some(150), "{effect}, LED {led} of {leds}");
            }
            let moves = film.iter().any(|picture| distance(picture, &film[0]) > 60);
            assert_eq!(moves, effect != Builtin::Solid, "{effect} on {leds}");
        }
    }
}

#[test]
fn nothing_jumps_or_stutters_on_a_large_clock() {
    use Builtin::*;
    // Where narrower clocks would wrap, and where the lattices of the fire and the noise do.
    let wraps = [170, 370, 420, 900, 3000, 9000, 13_000, 24_000].map(|period| period << 16);
    let moments = [1 << 24, 1 << 31, 1 << 32, 200 * DAY_MS, 3650 * DAY_MS];
    // These switch LEDs on or off at once.
    let abrupt = [Solid, Blink, Steps, Glitter, Rain, Fireworks];
    for &effect in Builtin::ALL.iter().filter(|effect| !abrupt.contains(effect)) {
        for moment in wraps.into_iter().chain(moments) {
            for layout in [Layout::line(30), Layout::matrix(6, 5)] {
                let film = film(layout, effect, USUAL, moment - 1500..moment + 100);
                let largest = film.windows(2).map(|two| distance(&two[0], &two[1])).max();
                // A ball passes an LED in 14 ms, and two may do so at once.
                let most = if effect == Balls { 64 } else { 16 };
                assert!(largest <= Some(most), "{effect} jumps by {largest:?} near {moment}");
                let different = film.iter().collect::<HashSet<_>>().len();
                assert!(different > 80, "{effect} has {different} pictures near {moment}");
            }
        }
    }
}

#[test]
fn blink_keeps_its_period_and_32_more_speed_halves_it() {
    for start in [0, 200 * DAY_MS] {
        for (speed, changes) in [(96, 10), (128, 20), (160, 40)] {
            let params = RED_ON_BLUE.with_speed(speed);
            let film = film(Layout::line(1), Builtin::Blink, params, start..=start + 10_000);
            assert_eq!(film.windows(2).filter(|two| two[0] != two[1]).count(), changes);
            let lit = film.iter().filter(|picture| picture[0] == [255, 0, 0]).count();
            assert!(lit.abs_diff(5000) < 25, "{lit}");
        }
    }
}

#[test]
fn the_rainbow_is_the_hsv_wheel_of_the_palette_crate() {
    let wheel: Picture = (0..120)
        .map(|led| Srgb::from_color(palette::Hsv::new(3.0 * led as f32, 1.0, 1.0)))
        .map(|color| color.into_format().into())
        .collect();
    assert!(distance(&line_at(120, Builtin::Rainbow, USUAL, 0), &wheel) <= 1);
    // A quarter of its five seconds later.
    assert!(distance(&line_at(120, Builtin::Rainbow, USUAL, 1250)[30..], &wheel) <= 1);
}

#[test]
fn steps_reach_the_wire_and_count_every_20_ms() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32c3), StripConfig::new(2));
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    for time_ms in [19, 20, 255 * 20] {
        strip.draw(&Builtin::Steps, &USUAL, time_ms).unwrap();
        strip.refresh().unwrap();
    }
    let grb = [[85, 0, 170, 86, 1, 171], [86, 1, 171, 87, 2, 172], [84, 255, 169, 85, 0, 170]];
    assert_eq!(shown(&board, config), grb);
}

#[test]
fn a_wipe_covers_each_colour_with_the_next() {
    let params = USUAL.with_colors([Rgb::RED, Rgb::BLUE, Rgb::GREEN]);
    let (red, green, blue) = ([255, 0, 0], [0, 255, 0], [0, 0, 255]);
    for (time_ms, new, old) in [(1000, red, green), (3000, blue, red), (5000, green, blue)] {
        let picture = line_at(60, Builtin::Wipe, params, time_ms);
        assert_eq!((&picture[..26], &picture[33..]), (&[new; 26][..], &[old; 27][..]));
    }
}

#[test]
fn a_comet_has_its_tail_behind_it() {
    let picture = line_at(60, Builtin::Comet, USUAL, 1250);
    assert!(picture[..=30].is_sorted_by_key(|pixel| light(&[*pixel])));
    assert!(light(&picture[20..=20]) > 0 && light(&picture[30..=30]) > 600);
    assert_eq!(light(&picture[32..]), 0);
}

#[test]
fn a_matrix_uses_both_axes_and_flames_rise() {
    for effect in [Builtin::Rainbow, Builtin::Fire, Builtin::Noise] {
        let picture = film(Layout::matrix(16, 16), effect, USUAL, [5000]).remove(0);
        assert!(distance(&picture, &picture[4 * 16..]) > 50, "{effect} has equal rows");
        assert!(picture.chunks(16).any(|row| distance(row, &row[4..]) > 50), "{effect}");
    }
    for width in [1, 16] {
        let film = film(Layout::matrix(width, 16), Builtin::Fire, USUAL, (0..50).map(|n| n * 300));
        let row = |y: usize| film.iter().map(|it| light(&it[y * width..][..width])).sum::<u32>();
        assert!(row(15) > row(8) && row(8) > 3 * row(0));
    }
}

#[test]
fn seed_and_palette_change_what_they_should() {
    use Builtin::*;
    let greens = Palette::Custom(Gradient::new([Rgb::new(0, 90, 0), Rgb::GREEN]));
    for &effect in Builtin::ALL {
        let with = |params| film(Layout::line(40), effect, params, (0..20).map(|n| n * 310));
        let is_random = matches!(
            effect,
            Twinkle | Fire | Noise | Meteor | Glitter | Candle | Rain | Ripple | Fireworks | Aurora
        );
        assert_eq!(with(USUAL) != with(USUAL.with_seed(1)), is_random, "{effect}");
        let is_fixed = matches!(effect, Solid | Steps);

        let green = USUAL.with_colors([Rgb::RED, Rgb::BLACK, Rgb::GREEN]).with_palette(greens);
        let only_green = with(green).concat().iter().all(|&[r, _, b]| r == 0 && b == 0);
        assert_eq!(only_green, !is_fixed, "{effect}");
    }
}

#[test]
fn an_effect_heeds_the_controls_that_it_names_and_no_others() {
    for &effect in Builtin::ALL {
        for layout in [Layout::line(40), Layout::matrix(12, 10)] {
            let with = |params| film(layout, effect, params, (0..20).map(|n| n * 310));
            let heeds = |params| with(params) != with(USUAL);
            let colors = [0, 1, 2].map(|at| {
                let mut colors = USUAL.colors();
                colors[at] = Rgb::new(0, 90, 200);
                heeds(USUAL.with_colors(colors))
            });
            let (speed, intensity) = (USUAL.with_speed(150), USUAL.with_intensity(200));
            let palette = USUAL.with_palette(Palette::Forest);
            let named = effect.controls();
            assert_eq!(
                (heeds(speed), heeds(intensity), colors, heeds(palette)),
                (named.speed, named.intensity.is_some(), named.colors, named.palette),
                "{effect} on {layout:?}"
            );
            let label = named.intensity.unwrap_or_default();
            assert!(label.chars().all(|it| it.is_ascii_alphabetic() || it == ' '), "{label}");
        }
    }
}

#[test]
fn eight_effects_are_for_a_matrix_and_none_is_a_line_drawn_out() {
    let for_matrix = Vec::from_iter(Builtin::ALL.iter().filter(|effect| effect.controls().matrix));
    assert_eq!(for_matrix.len(), 8);
    for effect in for_matrix {
        let film = film(Layout::matrix(16, 16), effect, USUAL, (1..9).map(|n| n * 700));
        // Across, down, and along each diagonal.
        for (dx, dy) in [(2, 0), (0, 2), (2, 2), (-2, 2)] {
            let differs = |picture: &Picture| {
                let row = |y: isize, x: isize| &picture[(y * 16 + x) as usize..][..12];
                (0..14).any(|y| distance(row(y, 2), row(y + dy, 2 + dx)) > 60)
            };
            assert!(film.iter().any(differs), "{effect} is even along {dx}, {dy}");
        }
    }
}

#[test]
fn no_size_setting_or_time_overflows() {
    let mut rng = Rng::with_seed(2);
    for &effect in Builtin::ALL {
        for (width, height) in [(1, 1), (2, 2), (10_000, 1), (2, 3000), (3000, 2), (100, 100)] {
            for level in [0, 255] {
                let params = USUAL.with_speed(level).with_intensity(level);
                let times = [0, u64::MAX, rng.u64(..), rng.u64(..)];
                let film = film(Layout::matrix(width, height), effect, params, times);
                assert!(width * height < 5 || light(&film.concat()) > 0 || level == 0, "{effect}");
            }
        }
    }
}

#[test]
fn the_released_effects_keep_their_pictures() {
    // Each is the FNV-1a hash of what release 0.1.0 draws.
    let released: [u32; 12] = [
        0x54eb_5d5d,
        0x842a_2781,
        0x51c2_e8bd,
        0x413d_4666,
        0x3de1_d00f,
        0x2d30_acfb,
        0xb964_4ff6,
        0x29af_f8bc,
        0x89fb_1e7c,
        0x6b9a_d5e9,
        0x26ed_8fb0,
        0x42dd_3921,
    ];
    for (&effect, released) in Builtin::ALL.iter().zip(released) {
        let films = [Layout::line(170), Layout::matrix(12, 10)]
            .map(|layout| film(layout, effect, USUAL, (0..20).map(|n| 20_000 + n * 310)).concat());
        let add = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        assert_eq!(
            films.concat().as_flattened().iter().fold(0x811c_9dc5, add),
            released,
            "{effect}"
        );
    }
}

#[test]
fn a_gradient_runs_through_its_colours() {
    let gradient = Gradient::new([Rgb::RED, Rgb::GREEN, Rgb::BLUE]);
    assert_eq!([0, 0x8000, 0xffff].map(|at| gradient.at(at)), gradient.colors());
    assert_eq!(gradient.around(0xffff), Rgb::RED);
    let lengths = [0, 1, 16, 17].map(|count| Gradient::from_slice(&vec![Rgb::RED; count]));
    assert_eq!(
        lengths.map(|it| it.map(|it| it.at(0xffff))),
        [None, Some(Rgb::RED), Some(Rgb::RED), None]
    );
}

#[test]
fn a_fade_is_the_weighted_mean_of_its_effects() {
    for (&from, &to) in Builtin::ALL.iter().zip(Builtin::ALL.iter().rev()) {
        let fade = CrossFade::new((from, USUAL), (to, RED_ON_BLUE), 1000, 400);
        for (time_ms, part) in [(0, 0.0), (1000, 0.0), (1100, 0.25), (1400, 1.0), (DAY_MS, 1.0)] {
            let (a, b) = (line_at(20, from, USUAL, time_ms), line_at(20, to, RED_ON_BLUE, time_ms));
            let mean = |a: u8, b: u8| (f32::from(a) * (1.0 - part) + f32::from(b) * part).round();
            let expected: Picture = a
                .iter()
                .zip(b)
                .map(|(a, b)| [0, 1, 2].map(|at| mean(a[at], b[at]) as u8))
                .collect();
            let slack = u8::from(part == 0.25);
            assert!(distance(&line_at(20, fade, USUAL, time_ms), &expected) <= slack, "{fade:?}");
            let deep = StripConfig::new(20).with_order(ColorOrder::WRGB).with_depth(Depth::Bits16);
            let deep = film_on(deep, Layout::line(20), &fade, USUAL, [time_ms]);
            assert!(distance(&deep[0], &expected) <= slack, "{fade:?}");
            assert_eq!(fade.is_over(time_ms), part == 1.0);
        }
    }
}

#[test]
fn fades_nest_on_either_side() {
    let [red, green, blue] = [Rgb::new(200, 0, 0), Rgb::new(0, 200, 0), Rgb::new(0, 0, 200)]
        .map(|color| (Builtin::Solid, USUAL.with_color(color)));
    let inner = (CrossFade::new(red, green, 0, 400), USUAL);
    assert_eq!(line_at(1, CrossFade::new(inner, blue, 0, 200), USUAL, 100), [[75, 25, 100]]);
    assert_eq!(line_at(1, CrossFade::new(blue, inner, 0, 200), USUAL, 100), [[75, 25, 100]]);
    assert_eq!(line_at(1, CrossFade::new(red, blue, 100, 0), USUAL, 100), [[0, 0, 200]]);
}

/// A user's effect.
struct Coordinates {
    white: u8,
}

impl Effect for Coordinates {
    fn draw(&self, canvas: Canvas<'_>, _: &Params, time_ms: u64) -> Result<(), Error> {
        canvas.paint(|x, y| Rgbw::new(x as u8, y as u8, time_ms as u8, self.white))
    }
}

#[test]
fn only_the_layouts_leds_are_drawn_and_a_misfit_is_refused() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let config = StripConfig::new(6).with_order(ColorOrder::RGB);
    let mut strip = rmt_strip(&board, config, RmtConfig::new());
    strip.fill(Rgb::new(9, 9, 9)).unwrap();
    let (panel, effect) = (Layout::matrix(2, 2).serpentine(), Coordinates { white: 0 });
    strip.draw_on(panel.starting_at(1), &effect, &USUAL, 7).unwrap();

    let refused = strip.draw_on(panel.starting_at(3), &effect, &USUAL, 8);
    assert!(matches!(refused, Err(Error::LayoutTooLong { leds: 6, .. })));
    assert!(strip.draw_on(Layout::matrix(usize::MAX, 2), &effect, &USUAL, 8).is_err());
    assert_eq!(strip.draw_on(Layout::line(0), &Builtin::Fire, &USUAL, 8), Ok(()));
    let refused = strip.draw(&Coordinates { white: 1 }, &USUAL, 8);
    assert!(matches!(refused, Err(Error::NoWhiteChannel { .. })));
    let expected = [[9, 9, 9], [0, 0, 7], [1, 0, 7], [1, 1, 7], [0, 1, 7], [9, 9, 9]];
    assert_eq!(strip.as_bytes(), expected.as_flattened());
}
