//! What clients send, taken as WLED takes it.

use serde_json::{Value, json};
use steadyled::{ColorOrder, Model, Rgbw, Rgbww, effects::Builtin};
use steadyled_controller::http::document::Document;

use crate::rig::Rig;

#[test]
fn numbers_and_switches_come_in_many_forms() {
    let mut rig = Rig::new(8);
    for (body, at, expected) in [
        (r#"{"bri":127.5}"#, "/bri", json!(127)),
        (r#"{"on":0}"#, "/on", json!(false)),
        (r#"{"on":1}"#, "/on", json!(true)),
        (r#"{"on":"false"}"#, "/on", json!(false)),
        (r#"{"bri":"42"}"#, "/bri", json!(42)),
        (r#"{"bri":1.2e2}"#, "/bri", json!(120)),
        (r#"{"bri":99999999999}"#, "/bri", json!(255)),
        (r#"{"seg":{"sx":255}}"#, "/seg/0/sx", json!(255)),
        (r#"{"seg":{"sx":"~10"}}"#, "/seg/0/sx", json!(255)),
        (r#"{"seg":{"sx":"w~10"}}"#, "/seg/0/sx", json!(0)),
        (r#"{"seg":{"fx":"4~6~"}}"#, "/seg/0/fx", json!(4)),
        (r#"{"seg":{"fx":"4~6~-"}}"#, "/seg/0/fx", json!(6)),
        (r#"{"seg":{"fx":"9~9r"}}"#, "/seg/0/fx", json!(9)),
        (r#"{"seg":{"col":[[300,-1,2.9]]}}"#, "/seg/0/col/0", json!([255, 0, 2])),
        (r#"{"seg":{"col":[3000]}}"#, "/seg/0/col/0", json!([255, 180, 107])),
        (r#"{"seg":{"col":[0]}}"#, "/seg/0/col/0", json!([0, 0, 0])),
        (r#"{"transition":2.5}"#, "/transition", json!(2)),
        (r#"{"on":true,"udpn":{"send":false,"recv":false}}"#, "/on", json!(true)),
    ] {
        assert_eq!(rig.post(body).pointer(at), Some(&expected), "{body}");
    }
    let mut drawn = |_| rig.post(r#"{"seg":{"pal":"r"}}"#)["seg"][0]["pal"].as_u64().unwrap();
    let palettes: std::collections::BTreeSet<_> = (0..200).map(&mut drawn).collect();
    assert_eq!(palettes.len(), rig.read(Document::Palettes).as_array().unwrap().len());
}

#[test]
fn what_we_lack_leaves_the_rest_and_alone_gets_a_reason() {
    for (member, cause) in [
        (r#""seg":{"fx":200}"#, "fx must be"),
        (r#""seg":{"pal":70}"#, "pal must be"),
        (r#""seg":{"col":["red"]}"#, "col must be"),
        (r#""seg":{"c1":3}"#, "c1"),
        (r#""seg":{"cct":3}"#, "cct"),
        (r#""seg":{"tp":true}"#, "tp"),
        (r#""seg":{"id":3,"fx":1}"#, "no segment 3"),
        (r#""seg":{"id":16,"stop":4}"#, "0 to 15"),
        (r#""seg":{"id":1,"start":8,"stop":9}"#, "8 x 1"),
        (r#""seg":{"stop":0}"#, "last segment"),
        (r#""seg":{"i":[8,"FF0000"]}"#, "below 8"),
        (r#""seg":7"#, "object"),
        (r#""on":[]"#, "on must be"),
        (r#""ps":1"#, "no preset 1"),
        (r#""ps":"~""#, "no preset"),
        (r#""pdel":1"#, "no preset 1"),
        (r#""psave":251"#, "1 to 250"),
        (r#""playlist":{"ps":[1]}"#, "playlist"),
        (r#""np":true"#, "no playlist"),
        (r#""mainseg":2"#, "mainseg"),
        (r#""udpn":{"send":true}"#, "sync"),
        (r#""ledmap":1"#, "ledmap"),
        (r#""win":"OL=1""#, "OL"),
    ] {
        let mut rig = Rig::new(8);
        let before = (rig.state(), rig.pixels());
        let refusal = rig.try_post(&format!(r#"{{"v":true,{member}}}"#)).expect_err(member);
        assert!(refusal.contains(cause), "{member}: {refusal}");
        assert_eq!((rig.state(), rig.pixels()), before, "{member}");

        let warning = rig.try_post(&format!(r#"{{{member},"bri":9}}"#)).expect(member);
        assert!(warning.is_none_or(|warning| warning == refusal), "{member}");
        assert_eq!(rig.state()["bri"], 9, "{member}");
    }
}

#[test]
fn a_step_down_leaves_lights_that_are_off_so() {
    for (body, on, brightness) in [
        (r#"{"bri":"~-10"}"#, false, 255),
        (r#"{"win":"A=~-10"}"#, false, 255),
        (r#"{"seg":{"bri":"~-"}}"#, false, 255),
        (r#"{"on":true,"bri":"~-10"}"#, true, 245),
        (r#"{"bri":"~10"}"#, true, 255),
    ] {
        let mut rig = Rig::new(1);
        rig.post(r#"{"on":false}"#);
        let state = rig.post(body);
        assert_eq!((&state["on"], &state["bri"]), (&json!(on), &json!(brightness)), "{body}");
    }
}

#[test]
fn win_does_what_its_keys_say() {
    let mut rig = Rig::new(8);
    for (query, at, expected) in [
        ("T=0", "/on", json!(false)),
        ("T=2", "/on", json!(true)),
        ("A=0", "/on", json!(false)),
        ("A=100", "/on", json!(true)),
        ("A=%7E-10&OL=3", "/bri", json!(90)),
        ("A=~+5", "/bri", json!(95)),
        ("HU=43690.4&SA=255.0", "/seg/0/col/0", json!([0, 0, 255])),
        ("TT=120000", "/transition", json!(1200)),
        ("CL=hFF0000", "/seg/0/col/0", json!([255, 0, 0])),
        ("R=1&G=2&B=~3", "/seg/0/col/0", json!([1, 2, 3])),
        ("C2=h0A0B0C&C3=255", "/seg/0/col", json!([[1, 2, 3], [10, 11, 12], [0, 0, 255]])),
        ("SC", "/seg/0/col", json!([[10, 11, 12], [1, 2, 3], [0, 0, 255]])),
        ("HU=21845&SA=255", "/seg/0/col/0", json!([0, 255, 0])),
        ("K=2000", "/seg/0/col/0", json!([255, 137, 18])),
        ("FX=3&SX=9&IX=8&FP=2", "/seg/0/pal", json!(2)),
        ("FX=~", "/seg/0/fx", json!(4)),
        ("RV=1", "/seg/0/rev", json!(true)),
        ("TT=1500", "/transition", json!(15)),
        ("PS=7", "/seg/0/fx", json!(4)),
        ("SS=0&S=2&S2=5", "/seg/0/len", json!(3)),
        ("SW=0", "/seg/0/on", json!(false)),
        ("PL=7", "/seg/0/len", json!(8)),
        ("P1=1&P2=9&PL=~", "/ps", json!(7)),
        ("PS=2", "/ps", json!(7)),
        ("P1=3&PL=~", "/ps", json!(7)),
        ("PL=~", "/ps", json!(2)),
        ("NL=5&NT=3&NF=0", "/nl/on", json!(true)),
        ("NL=0", "/nl", json!({"on": false, "dur": 5, "mode": 0, "tbri": 3, "rem": -1})),
    ] {
        assert_eq!(rig.try_win(query), Ok(None), "{query}");
        assert_eq!(rig.state().pointer(at), Some(&expected), "{query}");
    }
    for (query, cause) in [
        ("OL=1", "OL"),
        ("A=\"", "bri"),
        ("T=x", "T must"),
        ("SS=4&FX=1", "4"),
        ("P1=1&P2=3", "with PL"),
    ] {
        assert!(rig.try_win(query).unwrap_err().contains(cause), "{query}");
    }
}

#[test]
fn win_reaches_the_segments_that_it_does_in_wled() {
    let mut rig = Rig::new(16);
    let segment = |id| json!({"start": id, "stop": id + 1, "sel": id != 2});
    rig.post(&json!({"seg": (0..16).map(segment).collect::<Vec<_>>()}).to_string());
    for (query, field, expected) in [
        ("FX=~2&RV=1", "fx", json!([2, 2, 0, 2])),
        ("G=9&MI=1", "mi", json!([true, false, false, false])),
        ("SS=1&FX=5&RV=1", "fx", json!([2, 5, 0, 2])),
        ("SS=2&SV=1", "sel", json!([true, true, true, true])),
        ("SS=1&SV=2", "sel", json!([false, true, false, false])),
    ] {
        assert_eq!(rig.try_win(query), Ok(None), "{query}");
        let state = rig.state();
        assert_eq!(json!([0, 1, 2, 15].map(|id| &state["seg"][id][field])), expected, "{query}");
    }
    let state = rig.state();
    assert_eq!(state["seg"][15]["col"][0], json!([100, 9, 0]));
    assert!(rig.try_win("SS=20&SV=2").is_err() && rig.state() == state);
}

#[test]
fn fxdata_shows_a_control_only_where_it_changes_the_picture() {
    let mut rig = Rig::new(60);
    let all = rig.read(Document::EffectControls);
    assert_eq!(all[Builtin::Solid as usize], ",;!,,;;1");
    assert_eq!(all[Builtin::Plasma as usize], "!,Fineness;,,;!;12");
    for (fx, data) in all.as_array().unwrap().iter().enumerate() {
        let shown: Vec<_> =
            data.as_str().unwrap().split([',', ';']).map(|it| !it.is_empty()).collect();
        let plain = json!({"fx": fx, "sx": 128, "ix": 128, "pal": 0, "col": ["FF0000", 0, 0]});
        let changes = [
            json!({"sx": 200}),
            json!({"ix": 20}),
            json!({"col": ["00FF00"]}),
            json!({"col": [[], "000080"]}),
            json!({"col": [[], [], "FFFF00"]}),
            json!({"pal": 4}),
        ];
        for (change, is_shown) in changes.iter().zip(shown) {
            let mut frame = |ms: u64, segment: &Value| {
                rig.now = embassy_time::Instant::from_millis(10_000_000 + ms);
                rig.post(&json!({"seg": segment}).to_string());
                rig.pixels()
            };
            let differs =
                (0..40).any(|step| frame(331 * step, &plain) != frame(331 * step, change));
            assert_eq!(differs, is_shown, "effect {fx}: {change}");
        }
    }
}

#[test]
fn white_and_its_temperature_are_offered_where_the_leds_have_them() {
    let leds = |rig: &Rig| rig.read(Document::Info)["leds"].take();
    assert_eq!(leds(&Rig::new(2))["lc"], 1);
    let mut rig = Rig::with(|it| it.strip.order = ColorOrder::GRBW);
    rig.post(r#"{"seg":{"col":[[9,0,0,200]]}}"#);
    assert_eq!((&leds(&rig)["lc"], rig.pixels()[0]), (&json!(3), Rgbw::new(9, 0, 0, 200)));

    let mut rig =
        Rig::with(|it| (it.strip.model, it.strip.order) = (Model::Ws2805, ColorOrder::RGBWC));
    assert_eq!((&leds(&rig)["seglc"], &leds(&rig)["cct"]), (&json!([7]), &json!(true)));
    for (segment, warm, cold) in [
        (r#"{"col":[[0,0,0,200]],"cct":0}"#, 200, 0),
        (r#"{"cct":10100}"#, 0, 200),
        (r#"{"cct":127}"#, 141, 141),
        (r#"{"col":["FFFFFF"],"cct":1900}"#, 255, 0),
    ] {
        rig.post(&format!(r#"{{"seg":{segment}}}"#));
        assert_eq!(rig.first_with_both_whites(), Rgbww::new(0, 0, 0, warm, cold), "{segment}");
    }
}
