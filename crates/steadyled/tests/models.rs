//! The presets against the datasheets, and the RAM that a strip takes.

use steadyled::{
    ColorOrder, Model, Pulse,
    port::{Channel, Engine},
};

/// T0H, T0L, T1H and T1L in ns, and the reset in us, from the sources that the manual names.
type Sheet = ([(u32, u32); 4], u32);

const V5: Sheet = ([(220, 380), (580, 1000), (580, 1000), (580, 1000)], 280);
const CLASSIC: Sheet = ([(250, 550), (700, 1000), (650, 950), (300, 600)], 50);
const SK6812: Sheet = ([(150, 450), (750, 1050), (450, 750), (450, 750)], 80);
const SK6812_NEW: Sheet = ([(200, 400), (800, u32::MAX), (600, 1000), (200, u32::MAX)], 80);
const WS2813_OLD: Sheet = ([(300, 450), (300, 100_000), (750, 1000), (300, 100_000)], 300);
const TITAN: Sheet = ([(310, 410), (840, 2190), (650, 1000), (250, 1850)], 200);
const APA106: Sheet = ([(200, 500), (1210, 1510), (1210, 1510), (200, 500)], 50);
const UCS: Sheet = ([(325, 475), (850, 5000), (775, 925), (400, 5000)], 48);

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
    ("ws2805", &[V5]),
    ("fw1906", &[([(320, 400), (710, 2180), (640, 800), (310, 1860)], 200)]),
    ("sm16825", &[([(200, 400), (800, 5000), (800, 1000), (200, 5000)], 200)]),
    ("tm1814", &[TITAN]),
    ("tm1914", &[TITAN]),
    ("tm1829", &[([(150, 450), (750, 5000), (600, 1000), (200, 5000)], 140)]),
    ("apa106", &[APA106]),
    ("pl9823", &[APA106]),
    ("ucs8903", &[UCS]),
    ("ucs8904", &[UCS]),
    ("sk6812-white", &[([(200, 350), (550, 5000), (550, 1200), (200, 5000)], 80), SK6812]),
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
    for text in
        ["", "RG", "RGG", "RGW", "RGBB", "RGBWW", "RGBC", "RGBWX", "WW", "RGBWCXX", "XYZ", "é1"]
    {
        assert!(text.parse::<ColorOrder>().is_err(), "{text}");
    }
    assert!("ws9999".parse::<Model>().unwrap_err().to_string().contains("ws2812b-v5"));
}

#[test]
fn the_engine_takes_under_512_bytes_a_strip() {
    assert!(size_of::<Engine<[Channel; 1]>>() <= 512);
}

#[test]
fn orders_beyond_the_thirty_are_spelled_as_they_are_parsed() {
    assert_eq!(ColorOrder::ALL.len(), 30);
    for name in ColorOrder::MORE.iter().map(ColorOrder::to_string).chain(["XCWBGR".into()]) {
        assert_eq!(name.to_lowercase().parse::<ColorOrder>().unwrap().to_string(), name);
    }
}
