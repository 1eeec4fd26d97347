//! The stored form of outputs, matrices and the senders' settings. No release may change these bytes.

use steadyled::ColorOrder;
use steadyled_controller::settings::{Corner, Grid, Matrix, MoreOutputs, Output, Settings};
use steadyled_net::{
    admin::AdminSecret,
    record::Record,
    settings::{Credentials, DeviceSettings},
};

/// Made from `docs/architecture.md` without our encoder: the fields that every release knows.
const FIRST_STRIP: &[u8] = b"\x01\x05\x01\x00\x06\x01\x04\x07\x03spi\x08\x02\x2c\x01\
    \x09\x07ws2812b\x0a\x03GRB\x0b\x04\xf4\x01\x00\x00\x0c\x02\x01\x00";
const LATER_FIELDS: &[u8] = b"\x0e\x0f\x05\x01\x01\x03RGB\x06\x0a\x00\x04GRBW\
    \x0f\x0b\x10\x00\x08\x00\x0e\x02\x00\x01\x00\x01\x01\
    \x10\x01\x07\x11\x02\x23\x01\x12\x02\x00\x02\x13\x04\x71\x11\x01\x00";

fn first_strip() -> Settings {
    let mut settings = Settings::default();
    (settings.strip.leds, settings.strip.model) = (300, steadyled::Model::Ws2812b);
    settings
}

fn everything() -> Settings {
    let outputs = [(5, 257, ColorOrder::RGB), (6, 10, ColorOrder::GRBW)];
    let add = |all: MoreOutputs, (pin, leds, order)| all.and(Output { pin, leds, order });
    let start = Corner::BottomLeft;
    Settings {
        more_outputs: outputs.into_iter().try_fold(MoreOutputs::NONE, add).unwrap(),
        matrix: Some(Matrix {
            panel: Grid { width: 16, height: 8, start, vertical: true, serpentine: true },
            panels: Grid { width: 2, start: Corner::TopRight, ..Grid::SINGLE },
            odd_rows_turned: true,
        }),
        boot_preset: 7,
        artnet_universe: 0x123,
        universe_size: 512,
        first_channel: 70_001,
        ..first_strip()
    }
}

#[test]
fn later_settings_have_tags_of_their_own_and_leave_the_first_strips_as_they_were() {
    let whole = [FIRST_STRIP, LATER_FIELDS].concat();
    assert_eq!(Settings::default().decode(&whole), Ok(everything()));
    assert_eq!(everything().encode(&[])[..], whole);
    assert_eq!(first_strip().encode(&whole)[..], *FIRST_STRIP);
}

#[test]
fn the_longest_settings_fit_one_record() {
    let order = *ColorOrder::ALL.last().unwrap();
    let add = |all: MoreOutputs, pin| all.and(Output { pin, leds: 1, order });
    let more_outputs = (0..15).try_fold(MoreOutputs::NONE, add).unwrap();
    let factory = DeviceSettings::factory([2; 6]);
    let (ssid, password) = ("s".repeat(32).parse().unwrap(), "p".repeat(63).parse().unwrap());
    let device = DeviceSettings {
        name: "n".repeat(32).parse().unwrap(),
        network: Some(Credentials { ssid, password }),
        admin: AdminSecret::new("open-sesame").ok(),
        country: "GB".parse().unwrap(),
    };
    let all = (device, Settings { more_outputs, ..everything() });
    assert!((factory, Settings::default()).decode(&all.encode(&[])) == Ok(all));
}

#[test]
fn whatever_is_read_from_damaged_fields_can_be_saved_again() {
    let (mut random, mut changed) = (fastrand::Rng::with_seed(14), 0);
    for _ in 0..20_000 {
        let mut bytes = [FIRST_STRIP, LATER_FIELDS].concat();
        let at = random.usize(FIRST_STRIP.len()..bytes.len());
        bytes[at] = random.u8(..) >> random.u8(..8);
        if let Ok(read) = Settings::default().decode(&bytes) {
            assert_eq!(Settings::default().decode(&read.encode(&bytes)), Ok(read));
            changed += usize::from(read != everything());
        }
    }
    assert!(changed > 5000, "{changed}");
}
