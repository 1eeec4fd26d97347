//! The presets against the datasheets, and the RAM that a strip takes.

use steadyled::{
    ColorOrder, Model, Pulse,
    port::{Channel, Engine},
};

/// T0H, T0L, T1H and T1L in ns, and the reset in us, copied from the datasheets.
type Sheet = ([(u32, u32); 4], u32);

const V5: Sheet = ([(220, 380), (580, 1000), (580, 1000), (580, 1000)], 280);
const CLASSIC: Sheet = ([(250, 550), (700, 1000), (650, 950), (300, 600)], 50);
const SK6812: Sheet = ([(150, 450), (750, 1050), (450, 750), (450, 750)], 80);
const SK6812_NEW: Sheet = ([(200, 400), (800, u32::MAX), (600, 1000), (200, u32::MAX)], 80);
const WS2813_OLD: Sheet = ([(300, 450), (300, 100_000), (750, 1000), (300, 100_000)], 300);

/// The part's own sheet comes first; the preset suits the others too.
const SHEETS: &[(&str, &[Sheet])] = &[
    ("ws2812", &[([(200, 500), (650, 950), (550, 850), (450, 750)], 50)]),
    ("ws2812b", &[CLASSIC]),
    ("ws2812b-v5", &[V5, CLASSIC]),
    ("ws2811", &[V5]),
    ("ws2811-400", &[([(350, 650), (1850, 2150), (1050, 1350), (1150, 1450)], 50)]),
    ("ws2813", &[V5, WS2813_OLD]),
    ("ws2815", &[([(220, 380), (580, 1600), (580, 1600), (220, 420)], 280)]),
    ("ws2815b", &[([(220, 380), (900, 5000), (580, 840), (600, 5000)], 280)]),
    ("sk6812", &[SK6812, SK6812_NEW]),
    ("sk6812-rgbw", &[SK6812, SK6812_NEW]),
    ("ws2814", &[V5]),
    ("ws2816", &[([(200, 320), (800, 1200), (520, 800), (480, 1000)], 280)]),
    ("ws2812b-any", &[V5, CLASSIC, SK6812, SK6812_NEW]),
];

#[test]
fn each_preset_lies_inside_its_datasheet_windows() {
    assert_eq!(SHEETS.len(), Model::ALL.len());
    for (id, sheets) in SHEETS {
        let model: Model = id.parse().unwrap();
        let (timing, window) = (model.timing(), model.window());
        let limits = Pulse::ALL.map(|pulse| window.limits(pulse)).map(|l| (l.min_ns, l.max_ns));
        assert_eq!((limits, window.min_reset_us()), sheets[0], "{id}");
        for (pulses, reset_us) in *sheets {
            for (pulse, (least, most)) in Pulse::ALL.into_iter().zip(pulses) {
                assert!((least..=most).contains(&&timing.ns(pulse)), "{id} {pulse}");
            }
            assert!(timing.reset_us() >= *reset_us, "{id}");
        }
    }
}

#[test]
fn text_that_names_no_order_or_model_is_refused() {
    for text in ["", "RG", "RGG", "RGW", "RGBB", "RGBWW", "XYZ", "é1"] {
        assert!(text.parse::<ColorOrder>().is_err(), "{text}");
    }
    assert!("ws9999".parse::<Model>().unwrap_err().to_string().contains("ws2812b-v5"));
}

#[test]
fn the_engine_takes_under_512_bytes_a_strip() {
    assert!(size_of::<Engine<[Channel; 1]>>() <= 512);
}
