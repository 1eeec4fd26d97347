//! What released firmware keeps in flash. No release may change the bytes in this file.

use embassy_futures::block_on;
use steadyled::{
    ColorOrder, FlashGate, Model, Rgbw,
    effects::{Builtin, Palette},
};
use steadyled_controller::{
    change,
    controller::{Buffers, Controller},
    presets::{Content, Entry, Presets},
    settings::{OutputKind, Settings, StripSettings},
    state::{LightState, Segment},
    store::Job,
};
use steadyled_net::{
    admin::AdminSecret,
    device::{Device, Identity},
    flash::{self, Gated, StrictFlash},
    layout::{self, Slot},
    program::{self, Program},
    record::{self, Record},
    settings::{Credentials, DeviceSettings},
    storage::Storage,
};

type Flash = StrictFlash<Vec<u8>>;
type AllSettings = (DeviceSettings, Settings);

fn flash_with(store: &[u8]) -> Flash {
    let mut bytes = vec![0; flash::SIZE];
    layout::cable_flash(&mut bytes, Identity::LAMP.chip);
    bytes[0x3f_0000..][..store.len()].copy_from_slice(store);
    StrictFlash::new(bytes)
}

fn open<R>(flash: &mut Flash, work: impl AsyncFnOnce(Storage<Gated<&mut Flash>>) -> R) -> R {
    let gate = FlashGate::new(|_| {});
    block_on(async {
        work(Storage::open(Gated::new(flash, &gate), Identity::LAMP.chip, Slot::First).await).await
    })
}

fn load(flash: &mut Flash) -> (AllSettings, LightState) {
    let (device, mut buffers) = (Device::new(Identity::LAMP), Buffers::<1>::new());
    let controller = Controller::new(&device, Identity::LAMP.board.parse().unwrap(), &mut buffers);
    open(flash, async |storage| program::load(&device, &controller, &storage).await);
    ((device.settings.get(), controller.settings.get()), controller.state.get())
}

fn settings(name: &str) -> AllSettings {
    let (ssid, password) = ("Home".parse().unwrap(), "correct horse".parse().unwrap());
    let device = DeviceSettings {
        name: name.parse().unwrap(),
        network: Some(Credentials { ssid, password }),
        admin: AdminSecret::new("open-sesame").ok(),
        ..DeviceSettings::factory(Identity::LAMP.mac)
    };
    (device, Settings::default())
}

fn with_only(segment: Segment) -> LightState {
    LightState { segments: [segment].into(), ..LightState::default() }
}

fn hex(text: &str) -> Vec<u8> {
    let digits: Vec<_> = text.chars().filter_map(|digit| digit.to_digit(16)).collect();
    digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8).collect()
}

/// A settings partition of version 1, made from `docs/architecture.md` without our encoder.
const STORE: &str = "
    0000000043bbe1e97600d5e701010105436166c3a90204486f6d65030d636f72
    7265637420686f72736504301111111111111111111111111111111122222222
    2222222222222222222222222222222222222222222222222222222205010106
    01050703726d7408022c0109067773323831350a035247420b04701101000c02
    02010000f7f060c230000efd02010101000201c8030c0102030405060708090a
    0b0c04046669726505011e06012807056f6365616e08010109020102";

#[test]
fn the_store_of_version_1_is_read_and_written() {
    let strip = StripSettings {
        pin: 5,
        output: OutputKind::Rmt,
        leds: 300,
        model: Model::Ws2815,
        order: ColorOrder::RGB,
        max_ma: 70_000,
    };
    let admin = Some(AdminSecret { md5: [0x11; 16], sha256: [0x22; 32] });
    let device = DeviceSettings { admin, ..settings("Café").0 };
    let own = Settings { lights_locked: true, strip, first_universe: 258, ..Settings::default() };
    let settings = (device, own);
    let mut first = Segment {
        colors: [Rgbw::new(1, 2, 3, 4), Rgbw::new(5, 6, 7, 8), Rgbw::new(9, 10, 11, 12)],
        effect: Builtin::Fire,
        speed: 30,
        intensity: 40,
        ..Segment::new(0)
    };
    first.set_palette(Palette::Ocean);
    first.shape.reversed = true;
    let state = LightState { on: false, brightness: 200, transition: 513, ..with_only(first) };
    let store = hex(STORE);
    let mut flash = flash_with(&store);
    assert!(load(&mut flash) == (settings.clone(), state.clone()));
    for record in [settings.encode(&[]), state.encode(&[])] {
        assert!(store.windows(record.len()).any(|bytes| bytes == record));
    }
}

/// These three are made from `docs/architecture.md` without our encoder.
const DIVIDED_STATE: &str =
    "01 010101 020180 030c ffa00000 00000000 00000000 0404 66697265 050180 060180
    0704 6175746f 080100 0902 0700  0a09 0880 0a00 044c656674  0b02 8000  0c05 07 00 05 01 00";
const SEGMENT_7: &str = "01 070c a610 13 0a00 0201 40 01020300";
const PRESETS: &str = "01
    01 2100  00 0141 00  3f 07 80 0700
        0882 0a00 09 044c656674   ab12 07 13 1e00 0201 40 00 01020300
    02 0f00  01 0142 0162  02 01 00  01 0a000000 0300
    03 0e00  02 0143 00  7b226f6e223a2274227d";

#[test]
fn the_documented_segments_and_presets_are_read_and_written() {
    let mut state = LightState::default().decode(&hex(DIVIDED_STATE)).unwrap();
    record::each_field(&hex(SEGMENT_7), |id, value| state.read_further(id, value)).unwrap();
    let mut left =
        Segment { name: "Left".try_into().unwrap(), effect: Builtin::Fire, ..Segment::new(0) };
    let mut right = Segment { brightness: 64, ..Segment::new(7) };
    (left.shape.x.stop, right.shape.x.start, right.colors[0]) = (10, 10, Rgbw::new(1, 2, 3, 0));
    (right.shape.mirrored, right.shape.grouping, right.shape.spacing) = (true, 2, 1);
    assert_eq!(state.segments, [left.clone(), right.clone()]);
    assert_eq!((state.main_segment, state.nightlight.minutes), (7, 5));
    assert_eq!(state.encode(&[])[..], hex(DIVIDED_STATE));
    assert_eq!(record::of_fields(|put| state.write_further(&(6..11), put))[..], hex(SEGMENT_7));

    let presets = Presets::new(hex(PRESETS));
    let [Content::Scene(scene), Content::Playlist(list), Content::Command(json)] =
        [1, 2, 3].map(|id| presets.get(id).unwrap().content)
    else {
        panic!("a preset is of another kind");
    };
    right.shape.x.stop = 30;
    assert!(scene.segments().eq([left, right]) && scene.head.brightness == Some(128));
    assert!(list.entries().eq([Entry { preset: 1, duration: 10, transition: 3 }]));
    assert_eq!((list.rounds, list.end, json.text()), (2, 1, r#"{"on":"t"}"#));
}

/// The requests that store those bytes.
const DIVIDE: [&str; 4] = [
    r#"{"seg":[{"stop":10,"fx":9,"n":"Left"},
        {"id":7,"start":10,"stop":30,"mi":true,"grp":2,"spc":1,"bri":64,"col":["010203"]}],
        "mainseg":7,"nl":{"dur":5},"psave":1,"n":"A","ib":true,"sb":true}"#,
    r#"{"psave":2,"n":"B","ql":"b","playlist":{"ps":[1],"dur":10,"transition":3,"repeat":2,"end":1}}"#,
    r#"{"psave":3,"n":"C","o":true,"on":"t"}"#,
    r#"{"on":true,"playlist":{}}"#,
];

fn divided_flash() -> (Flash, LightState) {
    let (mut flash, device, mut buffers) =
        (flash_with(&[]), Device::new(Identity::LAMP), Buffers::<1>::new());
    let controller = Controller::new(&device, Identity::LAMP.board.parse().unwrap(), &mut buffers);
    open(&mut flash, async |storage| {
        storage.save(&settings("old")).await.unwrap();
        for body in DIVIDE {
            let now = embassy_time::Instant::now();
            let edit = change::by_json(&controller, body.as_bytes(), now).unwrap().edit;
            controller.do_job(Job::Edit(edit), &storage).await.unwrap();
        }
        controller.save_state(&storage, &0).await.unwrap();
    });
    (flash, controller.state.get())
}

#[test]
fn requests_store_the_documented_bytes() {
    let (mut flash, state) = divided_flash();
    for record in [DIVIDED_STATE, SEGMENT_7].map(hex) {
        assert!(flash.bytes()[0x3f_0000..].windows(record.len()).any(|bytes| bytes == record));
    }
    assert_eq!(load(&mut flash).1, state);
    let file = open(&mut flash, async |storage| storage.load_file().await.unwrap());
    assert_eq!(file, hex(PRESETS));
}

/// The state as firmware without segments knows it: tags 1 to 9.
#[derive(Clone, Default)]
struct Undivided([Vec<u8>; 9]);

impl Record for Undivided {
    const KEY: record::Key = LightState::KEY;

    fn owns(tag: u8) -> bool {
        matches!(tag, 1..=9)
    }

    fn write_fields(&self, put: &mut impl FnMut(u8, &[u8])) {
        (1..).zip(&self.0).for_each(|(tag, value)| put(tag, value));
    }

    fn read_field(&mut self, tag: u8, value: &[u8]) -> Option<()> {
        self.0.get_mut(usize::from(tag) - 1).map(|field| *field = value.to_vec())
    }
}

#[test]
fn firmware_without_segments_finds_the_first_ones_look_and_its_changes_are_kept() {
    let (mut flash, mut state) = divided_flash();
    open(&mut flash, async |storage| {
        let mut old = storage.load_over(Undivided::default()).await;
        assert_eq!((&old.0[1][..], &old.0[3][..]), (&[128][..], &b"fire"[..]));
        (old.0[3], old.0[7]) = (b"comet".to_vec(), vec![1]);
        storage.save(&old).await.unwrap();
    });
    (state.segments[0].effect, state.segments[0].shape.reversed) = (Builtin::Comet, true);
    assert!(load(&mut flash) == (settings("old"), state));
}

#[test]
fn every_model_order_effect_and_palette_comes_back() {
    for (&model, &order) in Model::ALL
        .iter()
        .flat_map(|it| [it].into_iter().cycle().zip(ColorOrder::ALL.iter().chain(ColorOrder::MORE)))
    {
        let mut saved = settings("x");
        (saved.1.strip.model, saved.1.strip.order) = (model, order);
        assert!(settings("y").decode(&saved.encode(&[])) == Ok(saved));
    }
    for (&effect, &palette) in Builtin::ALL.iter().zip(Palette::ALL.iter().cycle()) {
        let mut segment = Segment { effect, ..Segment::new(0) };
        segment.set_palette(palette).unwrap();
        let saved = with_only(segment);
        assert_eq!(LightState::default().decode(&saved.encode(&[])), Ok(saved));
    }
}

#[test]
fn a_users_program_keeps_the_controllers_settings_for_its_return() {
    let mut flash = flash_with(&hex(STORE));
    let ((_, own), state) = load(&mut flash);
    open(&mut flash, async |storage| storage.save(&settings("Porch").0).await.unwrap());
    assert!(load(&mut flash) == ((settings("Porch").0, own), state));
}

#[test]
fn a_strip_that_this_release_cannot_drive_costs_no_other_setting() {
    let (mut flash, mut later) = (flash_with(&[]), settings("old"));
    later.1.strip.leds = 32_767;
    open(&mut flash, async |storage| storage.save(&later).await.unwrap());
    assert!(load(&mut flash).0 == settings("old"));
}

#[test]
fn saves_wear_the_pages_evenly() {
    let mut flash = flash_with(&[]);
    open(&mut flash, async |storage| {
        storage.save(&settings("old")).await.unwrap();
        for transition in 0..10_000 {
            storage.save(&LightState { transition, ..LightState::default() }).await.unwrap();
        }
    });
    let wear = &flash.wear()[0x3f0..];
    assert!(wear.iter().all(|erases| (8..=9).contains(erases)), "{wear:?}");
    assert!(load(&mut flash).0 == settings("old"));
}

#[test]
fn whatever_is_read_from_a_damaged_record_can_be_saved_again() {
    fn check<R: Record + Clone + PartialEq>(defaults: R, whole: &R) {
        let (mut random, mut read) = (fastrand::Rng::with_seed(6), 0);
        for _ in 0..20_000 {
            let mut bytes = whole.encode(&[]);
            for _ in 0..random.u8(..4) {
                let at = random.usize(..bytes.len());
                bytes[at] = random.u8(..) >> random.u8(..8);
            }
            bytes.truncate(random.usize(..4 * bytes.len()));
            if let Ok(value) = defaults.clone().decode(&bytes) {
                assert!(defaults.clone().decode(&value.encode(&bytes)) == Ok(value));
                read += 1;
            }
        }
        assert!((5000..19_000).contains(&read), "{read}");
    }
    check((DeviceSettings::factory(Identity::LAMP.mac), Settings::default()), &settings("Café"));
    check(LightState::default(), &LightState::default());
    check(LightState::default(), &LightState::default().decode(&hex(DIVIDED_STATE)).unwrap());
}
