//! Colour arithmetic, waves, easing and noise, against floating point and the `palette` crate.

use std::f64::consts::TAU;

use fastrand::Rng;
use palette::{FromColor, LinSrgb, Mix, Srgb};
use steadyled::math::{self, Noise};
use steadyled::{Hsv, Hsv16, Rgb, Rgb16, Rgbw, Rgbw16};

#[track_caller]
fn assert_near(value: impl Into<f64>, expected: f64, slack: f64) {
    let value = value.into();
    assert!((value - expected).abs() <= slack, "{value} for {expected}");
}

#[test]
fn scaling_rounds_down_and_blending_to_the_nearest() {
    let mut rng = Rng::with_seed(1);
    for [a, b] in (0..=u16::MAX).map(u16::to_le_bytes) {
        assert_eq!(u32::from(math::scale(a, b)), u32::from(a) * u32::from(b) / 255);
        for to in [0, 255, rng.u8(..)] {
            let expected = f64::from(a) + (f64::from(to) - f64::from(a)) * f64::from(b) / 255.0;
            assert_near(math::blend(a, to, b), expected, 0.5);
        }
        let [a, to, b] = [(); 3].map(|()| [0, u16::MAX, rng.u16(..)][rng.usize(..3)]);
        assert_eq!(u32::from(math::scale16(a, b)), u32::from(a) * u32::from(b) / 65535);
        let expected = f64::from(a) + (f64::from(to) - f64::from(a)) * f64::from(b) / 65535.0;
        assert_near(math::blend16(a, to, b), expected, if b % u16::MAX == 0 { 0.0 } else { 1.0 });
    }
}

#[test]
fn colours_blend_and_convert_as_in_the_palette_crate() {
    let mut rng = Rng::with_seed(2);
    let real = |Rgb { r, g, b }| LinSrgb::new(r, g, b).into_format::<f64>();
    for _ in 0..5000 {
        let [a, b] = [(); 2].map(|()| Rgb::new(rng.u8(..), rng.u8(..), rng.u8(..)));
        let amount = rng.u8(..);
        let mixed = real(a).mix(real(b), f64::from(amount) / 255.0).into_format::<u8>();
        assert_eq!(a.blend(b, amount), Rgb::new(mixed.red, mixed.green, mixed.blue));

        let hsv = Hsv::new(rng.u16(..720), a.r, a.g);
        let [saturation, value] = [a.r, a.g].map(|part| f64::from(part) / 255.0);
        let expected = Srgb::from_color(palette::Hsv::new(f64::from(hsv.hue), saturation, value));
        let deep = Hsv16::new(hsv.hue, u16::from(a.r) * 257, u16::from(a.g) * 257);
        let (Rgb { r, g, b }, wide) = (hsv.into(), Rgb16::from(deep));
        let channels =
            [(r, wide.r, expected.red), (g, wide.g, expected.green), (b, wide.b, expected.blue)];
        for (narrow, wide, expected) in channels {
            assert_near(narrow, expected * 255.0, 1.0);
            assert_near(wide, expected * 65535.0, 1.0);
        }
        assert_eq!(Rgbw::from(hsv), Rgbw::new(r, g, b, 0));
        assert_eq!(Rgbw16::from(deep), Rgbw16::new(wide.r, wide.g, wide.b, 0));
    }
}

#[test]
fn each_channel_saturates_and_the_least_fade_ends_at_black() {
    let (a, b) = (Rgbw::new(200, 10, 0, 255), Rgbw::new(100, 20, 5, 1));
    assert_eq!(a.saturating_add(b), Rgbw::new(255, 30, 5, 255));
    assert_eq!(a.saturating_sub(b), Rgbw::new(100, 0, 0, 254));
    assert_eq!((a.scale(51), a.fade(51)), (Rgbw::new(40, 2, 0, 51), Rgbw::new(160, 8, 0, 204)));
    assert_eq!((0..255).fold(a, |color, _| color.fade(1)), Rgbw::default());
    assert_eq!(Rgbw16::new(5, 50, 500, 65535).fade(13107), Rgbw16::new(4, 40, 400, 52428));
}

#[test]
fn waves_and_easing_follow_their_formulas() {
    type Case = (fn(u8) -> u8, fn(u16) -> u16, fn(f64) -> f64);
    let waves: [Case; 2] = [
        (math::sine, math::sine16, |x| 0.5 + (TAU * x).sin() / 2.0),
        (math::triangle, math::triangle16, |x| 1.0 - (2.0 * x - 1.0).abs()),
    ];
    let easings: [Case; 3] = [
        (math::ease, math::ease16, |x| 3.0 * x * x - 2.0 * x * x * x),
        (math::ease_in, math::ease_in16, |x| x * x),
        (math::ease_out, math::ease_out16, |x| 1.0 - (1.0 - x) * (1.0 - x)),
    ];
    // A whole turn is one more than the largest angle.
    for (cases, more) in [(&waves[..], 1.0), (&easings, 0.0)] {
        for (narrow, wide, formula) in cases {
            for x in 0..=u8::MAX {
                assert_near(narrow(x), 255.0 * formula(f64::from(x) / (255.0 + more)), 1.0);
            }
            for x in 0..=u16::MAX {
                assert_near(wide(x), 65535.0 * formula(f64::from(x) / (65535.0 + more)), 3.0);
            }
        }
    }
    assert_eq!([0, 64, 128, 192].map(math::sine), [128, 255, 128, 0]);
    assert_eq!([0, 128].map(math::triangle), [0, 255]);
    for (narrow, wide, _) in easings {
        assert_eq!(([0, 255].map(narrow), [0, 65535].map(wide)), ([0, 255], [0, 65535]));
    }
}

#[test]
fn a_beat_keeps_time_on_any_clock_and_reaches_both_ends() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..5000 {
        let (bpm, time_ms) = (rng.u16(..) >> rng.u32(..16), rng.u64(..) >> rng.u32(..64));
        let angle = (u128::from(time_ms) * u128::from(bpm) * 65536 / 60_000) as u16;
        assert_eq!(
            (math::beat16(bpm, time_ms), math::beat(bpm, time_ms)),
            (angle, (angle >> 8) as u8)
        );
    }
    assert_eq!([0, 250, 750].map(|time_ms| math::beat_sine(60, time_ms, 10..70)), [40, 69, 10]);
    assert_eq!(math::beat_sine(60, 250, 7..7), 7);
    assert!(math::beat_sine(60, 250, 0..usize::MAX) > usize::MAX / 100 * 99);
}

#[test]
fn noise_is_smooth_centred_and_the_same_in_any_order() {
    let mut rng = Rng::with_seed(4);
    let (mut heights, mut used) = (Vec::new(), Noise::new(0, 77));
    for _ in 0..20_000 {
        // Every second place is where the axes wrap.
        let [x, y, z] = [(); 3].map(|()| if rng.bool() { rng.u32(..) } else { u32::MAX - 20 });
        let height = f64::from(Noise::new(1, z).at16(x, y));
        let [near_x, near_y, near_z] = [x, y, z].map(|it| it.wrapping_add(64));
        assert_near(Noise::new(1, near_z).at16(near_x, near_y), height, 400.0);
        let [x, y] = [(); 2].map(|()| rng.u32(..50 << 16));
        for x in [x, x + 0x9000, x.wrapping_sub(0x9000)] {
            assert_eq!(used.at16(x, y), Noise::new(0, 77).at16(x, y));
        }
        heights.push(used.at(x, y));
    }
    heights.sort();
    assert_near(heights[10_000], 128.0, 6.0);
    assert!((1..50).contains(&heights[400]) && (205..255).contains(&heights[19_600]));
}

#[test]
fn each_bit_of_a_hash_is_set_half_of_the_time() {
    for bit in 0..32 {
        let set: u32 = (0..10_000).map(|number| math::hash(0, number) >> bit & 1).sum();
        assert_near(set, 5000.0, 200.0);
    }
}
