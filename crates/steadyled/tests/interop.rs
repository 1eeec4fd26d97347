//! The `serde` and `rgb` features, and the error trait.

use std::fmt::Debug;

use serde::{Serialize, de::DeserializeOwned};
use smart_leds_trait::{RGB8, RGB16, RGBW, White};
use steadyled::{effects::*, *};

fn load<T: DeserializeOwned>(json: &str) -> T {
    // A reader cannot lend its strings.
    serde_json::from_reader(json.as_bytes()).unwrap()
}

/// Through serde_json, and through serde-json-core, which has no heap.
#[track_caller]
fn assert_stored<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, json: &str) {
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    assert_eq!(load::<T>(json), value);
    let mut bytes = [0; 300];
    let len = serde_json_core::to_slice(&value, &mut bytes).unwrap();
    assert_eq!(&bytes[..len], json.as_bytes());
    assert_eq!(serde_json_core::from_str::<T>(json).unwrap().0, value);
}

#[track_caller]
fn assert_refused<T: DeserializeOwned + Debug>(json: &str, cause: &str) {
    let message = serde_json::from_str::<T>(json).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn values_have_their_documented_form() {
    assert_stored(Rgb::new(1, 2, 3), r#"{"r":1,"g":2,"b":3}"#);
    assert_stored(Rgbw16::new(1, 2, 3, 400), r#"{"r":1,"g":2,"b":3,"w":400}"#);
    assert_stored(Hsv::new(300, 2, 3), r#"{"hue":300,"saturation":2,"value":3}"#);
    assert_stored(Model::Ws2811Slow, r#""ws2811-400""#);
    assert_stored(ColorOrder::WRGB, r#""WRGB""#);
    let stats = r#"{"frames":0,"resends":0,"failures":0,"worst_margin_us":null}"#;
    assert_stored(Stats::default(), stats);
    assert_stored(
        StripConfig::new(9).with_depth(Depth::Bits16).with_timing(Timing::new(3, 9, 650, 6, 80)),
        concat!(
            r#"{"leds":9,"model":"ws2812b-any","order":null,"depth":16,"timing":"#,
            r#"{"t0h_ns":3,"t0l_ns":9,"t1h_ns":650,"t1l_ns":6,"reset_us":80},"inverted":false}"#
        ),
    );
    assert_stored(
        Layout::matrix(8, 4).serpentine().starting_at(2).rotated(Rotation::Deg90),
        concat!(
            r#"{"width":8,"height":4,"first":2,"serpentine":true,"reversed":false,"#,
            r#""rotation":90,"mirrored":false}"#
        ),
    );
}

#[test]
fn what_is_left_out_has_its_default() {
    assert_eq!(load::<StripConfig>(r#"{"leds":5}"#), StripConfig::new(5));
    assert_eq!(load::<Layout>(r#"{"width":5}"#), Layout::line(5));
}

#[test]
fn every_name_and_orientation_comes_back() {
    for (&order, &model) in ColorOrder::ALL.iter().zip(Model::ALL.iter().cycle()) {
        let order =
            if model.idles_high() || model.trailer_len() > 0 { model.order() } else { order };
        let config = StripConfig::new(1).with_model(model).with_order(order).with_inverted(true);
        assert_eq!(load::<StripConfig>(&serde_json::to_string(&config).unwrap()), config);
    }
    let mut turned = Layout::matrix(3, 2).reversed();
    for _ in 0..4 {
        turned = turned.rotated(Rotation::Deg90);
        for layout in [turned, turned.mirrored_y()] {
            assert_eq!(load::<Layout>(&serde_json::to_string(&layout).unwrap()), layout);
        }
    }
}

#[test]
fn invalid_values_are_refused_with_their_cause() {
    assert_refused::<Model>(r#""apa102""#, "choose one of: ws2812 ");
    assert_refused::<ColorOrder>(r#""RRB""#, "once each");
    assert_refused::<Rgb>(r#"{"r":256,"g":0,"b":0}"#, "256");
    assert_refused::<Rgb>(r#"{"r":1,"g":0,"b":0,"w":9}"#, "unknown field `w`");
    assert_refused::<StripConfig>(r#"{"leds":0}"#, "at least 1 LED");
    assert_refused::<StripConfig>(r#"{"leds":1,"depth":12}"#, "8 or 16");
    assert_refused::<StripConfig>(r#"{"leds":1,"modle":"ws2811"}"#, "unknown field `modle`");
    assert_refused::<Timing>("[400,800,400,800,300]", "longer than T0H");
    assert_refused::<Timing>("[300,950,650,600,0]", "never latch");
    assert_refused::<Layout>(r#"{"width":1,"rotation":45}"#, "0, 90, 180 or 270");
    assert_refused::<Layout>(&format!(r#"{{"width":{},"height":2}}"#, usize::MAX), "more LEDs");
}

#[test]
fn effects_and_their_settings_are_stored() {
    for &effect in Builtin::ALL {
        assert_stored(effect, &format!("{:?}", effect.id()));
    }
    for &palette in Palette::ALL {
        assert_stored(palette, &format!("{:?}", palette.id()));
    }
    let custom = Palette::Custom(Gradient::new([Rgb::RED, Rgb::BLUE]));
    assert_stored(
        Params::new().with_speed(1).with_seed(2).with_palette(custom),
        concat!(
            r#"{"speed":1,"intensity":128,"colors":"#,
            r#"[{"r":255,"g":160,"b":0},{"r":0,"g":0,"b":0},{"r":0,"g":0,"b":0}],"#,
            r#""palette":{"custom":[{"r":255,"g":0,"b":0},{"r":0,"g":0,"b":255}]},"seed":2}"#
        ),
    );
    assert_eq!(load::<Params>(r#"{"speed":9}"#), Params::new().with_speed(9));

    let reds = |count| serde_json::to_string(&vec![Rgb::RED; count]).unwrap();
    assert_eq!(load::<Gradient>(&reds(16)), Gradient::new([Rgb::RED; 16]));
    assert_refused::<Gradient>(&reds(0), "1 to 16 colours");
    assert_refused::<Gradient>(&reds(17), "length 17");
    assert_refused::<Builtin>(r#""disco""#, "the effects are solid");
}

#[test]
fn foreign_pixels_convert_by_channel_name() {
    assert_eq!(RGB8::new(1, 2, 3).to_rgbw16(), Rgbw16::new(0x0101, 0x0202, 0x0303, 0));
    assert_eq!(RGB16::new(0x0101, 0x0202, 0xffff).to_rgbw(), Rgbw::new(1, 2, 255, 0));
    assert_eq!(rgb::Grb::<u8> { g: 2, r: 1, b: 3 }.to_rgbw(), Rgbw::new(1, 2, 3, 0));
    assert_eq!(rgb::Bgr::<u8>::from(Rgb::new(1, 2, 3)), rgb::Bgr { b: 3, g: 2, r: 1 });
    assert_eq!(RGB8::from(Rgbw::new(1, 2, 3, 4)), RGB8::new(1, 2, 3));
    assert_eq!(RGB16::from(Hsv16::new(120, 65535, 999)), RGB16::new(0, 999, 0));
    assert_eq!(RGBW::<u8>::from(Rgbw::new(1, 2, 3, 4)), RGBW { r: 1, g: 2, b: 3, a: White(4) });
}

const fn is_error<E: core::error::Error + Send + Sync + 'static>() {}
const _: [(); 6] = [
    is_error::<UnknownEffect>(),
    is_error::<UnknownPalette>(),
    is_error::<Error>(),
    is_error::<ConfigError>(),
    is_error::<InvalidOrder>(),
    is_error::<UnknownModel>(),
];

#[test]
fn gains_are_stored_only_for_a_part_that_has_them() {
    let config = StripConfig::new(1).with_model(Model::Tm1814).with_gains([1, 2, 3, 4, 5]);
    assert_eq!(load::<StripConfig>(&serde_json::to_string(&config).unwrap()), config);
    // As a format without field names has them.
    assert_eq!(load::<StripConfig>(r#"[1,"tm1814",null,null,null,false,[1,2,3,4,5]]"#), config);
    assert_eq!(
        load::<StripConfig>(r#"[1,"ws2812b-any",null,null,null,false]"#),
        StripConfig::new(1)
    );
}
