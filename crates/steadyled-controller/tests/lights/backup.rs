//! Backups, and WLED's own file of presets.

use serde_json::json;
use steadyled::effects::Builtin;
use steadyled_controller::{backup::Reader, http::document::Document};
use steadyled_net::{admin::AdminSecret, program::Program, settings::Credentials};

use crate::rig::Rig;

fn restore(rig: &mut Rig, file: &str) -> Result<(), String> {
    let mut reader = Reader::default();
    let read = file.as_bytes().chunks(7).try_for_each(|piece| reader.push(piece));
    let answer = read.and_then(|()| rig.controller.finish_upload(reader));
    rig.run(answer.map_err(|why| why.to_string())?.job.unwrap())
}

fn on_network(mut rig: Rig, ssid: &str, password: &str) -> Rig {
    let network = Credentials { ssid: ssid.parse().unwrap(), password: password.parse().unwrap() };
    rig.controller.device.settings.update(|it| {
        (it.name, it.network) = (network.ssid.clone(), Some(network));
        it.admin = AdminSecret::new(password).ok();
    });
    rig.set_up(|_| ());
    rig
}

fn furnished() -> Rig {
    let mut rig = on_network(Rig::new(300), "Home", "correct horse");
    rig.post(r#"{"seg":[{"stop":100,"n":"\"},"},{"start":100,"stop":300,"col":["01020304"]}]}"#);
    rig.post(r#"{"psave":1,"ib":true,"sb":true,"ql":"☀"}"#);
    rig.post(r#"{"psave":2,"n":"Looks"}"#);
    rig.post(r#"{"psave":3,"o":true,"seg":{"fx":"~"}}"#);
    rig.post(r#"{"psave":250,"o":true,"playlist":{"ps":[1,2],"dur":[5,0],"end":255,"r":true}}"#);
    rig
}

#[test]
fn a_backup_makes_another_device_the_same_but_for_its_network_and_passwords() {
    let rig = furnished();
    let file = rig.text(Document::Backup);
    assert!(!file.contains("horse") && !file.contains("ssid"), "{file}");
    let mut edited = rig.read(Document::Backup);
    edited["settings"]["ssid"] = json!("Other");
    edited["settings"]["admin_password"] = json!("take-over");
    for text in [file.clone(), format!("\u{feff}{edited:#}\n")] {
        let mut other = on_network(Rig::new(8), "Shed", "battery staple");
        other.post(r#"{"psave":7}"#);
        let before = other.controller.device.settings.get();
        restore(&mut other, &text).unwrap();
        for other in [&other, &other.cut()] {
            assert_eq!(other.text(Document::Backup), file);
            assert_eq!(other.controller.presets, rig.controller.presets);
            let after = other.controller.device.settings.get();
            assert!(after.network == before.network && after.admin == before.admin);
        }
    }
}

#[test]
fn a_restore_that_is_refused_changes_nothing() {
    let mut rig = furnished();
    let (file, writes) = (rig.text(Document::Backup), rig.flash.changes());
    let crowd: String = (1..=250).map(|id| format!(r#""{id}":{{"x":"{:40}"}},"#, "")).collect();
    for (text, cause) in [
        (file[..file.len() - 1].into(), "cut short"),
        (file.replace(r#""leds":300"#, r#""leds":0"#), "LEDs"),
        (file.replace(r#""leds""#, r#""lamps""#), "lamps"),
        (file.replace(r#""steadyled":1"#, r#""steadyled":2"#), "later"),
        (file.replace(r#""ps":[1,2]"#, r#""ps":[]"#), "preset 250"),
        (file.replace("true", "tr ue"), "not JSON"),
        (r#"{"rev":[1,0],"vid":2310130}"#.into(), "neither"),
        ("{}".into(), "neither"),
        ("".into(), "neither"),
        (format!(r#"{{{crowd}"0":{{}}}}"#), "full"),
        (format!(r#"{{"1":{{"n":"{:13000}"}}}}"#, ""), "12288"),
        (" ".repeat(600_000), "524288"),
    ] {
        let refusal = restore(&mut rig, &text).unwrap_err();
        assert!(refusal.contains(cause), "{cause}: {refusal}");
    }
    assert_eq!((rig.text(Document::Backup), rig.flash.changes()), (file, writes));
}

#[test]
fn wleds_presets_come_in_with_our_effects_for_theirs() {
    // The fields are those that WLED's `serializeState` writes for a preset.
    let segment = |id, start, fx| {
        json!({
            "id": id, "start": start, "stop": start + 4, "grp": 1, "spc": 0, "of": 0, "on": true,
            "frz": false, "bri": 255, "cct": 127, "set": 0, "n": "", "col": [[9, 0, 0], [0, 0, 0], [0, 0, 0]],
            "fx": fx, "sx": 64, "ix": 160, "pal": 9, "c1": 128, "c2": 128, "c3": 16, "sel": true,
            "rev": false, "mi": false, "o1": false, "o2": false, "o3": false, "si": 0, "m12": 0,
        })
    };
    let mut segments = vec![segment(0, 0, 66), segment(1, 4, 115)];
    segments.resize(32, json!({"stop": 0}));
    let file = json!({
        "0": {},
        "1": {"on": true, "bri": 90, "transition": 7, "mainseg": 0, "seg": segments, "n": "Fire"},
        "2": {"playlist": {"ps": [1], "dur": [100], "transition": [7], "repeat": 0, "end": 0, "r": 0}, "on": true, "n": "List"},
        "3": {"win": "T=0", "n": "Off"},
    });
    let mut reader = Reader::default();
    reader.push(file.to_string().as_bytes()).unwrap();
    assert_eq!(reader.finish().unwrap().replaced, 1);

    let mut rig = Rig::new(8);
    restore(&mut rig, &file.to_string()).unwrap();
    let state = rig.post(r#"{"ps":2}"#);
    assert_eq!((&state["bri"], &state["seg"][0]["fx"]), (&json!(90), &json!(Builtin::Fire as u8)));
    assert_eq!((&state["seg"][1]["fx"], &state["seg"][1]["pal"]), (&json!(0), &json!(4)));
    assert_eq!(rig.post(r#"{"ps":3}"#)["on"], false);
}
