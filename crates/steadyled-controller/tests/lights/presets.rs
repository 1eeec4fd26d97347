//! Saving, choosing and deleting presets.

use serde_json::{Value, json};
use steadyled_controller::http::document::Document;

use crate::rig::Rig;

const TWO_SEGMENTS: &str = r#"{"bri":77,"seg":[{"stop":3,"fx":9,"n":"Left"},{"id":2,"start":3,"stop":8,"col":["0A141E"]}]}"#;

#[test]
fn a_preset_brings_back_what_it_was_saved_with() {
    let mut rig = Rig::new(8);
    rig.post(r#"{"psave":1,"ib":true,"sb":true}"#);
    let mut two = rig.post(TWO_SEGMENTS);
    rig.post(r#"{"psave":2,"n":"Two","ql":"2","ib":true,"sb":true}"#);
    rig.post(r#"{"psave":3}"#);

    let state = rig.post(r#"{"ps":1}"#);
    assert_eq!((&state["ps"], &state["bri"], rig.reds()), (&json!(1), &json!(255), vec![100; 8]));
    let state = rig.post(r#"{"ps":3}"#);
    assert_eq!((&state["bri"], &state["seg"][0]["len"]), (&json!(255), &json!(8)));
    assert_eq!((&state["seg"][0]["fx"], &state["seg"][1]), (&json!(9), &Value::Null));
    two["ps"] = json!(2);
    assert_eq!(rig.cut().post(r#"{"ps":2}"#), two);
    assert_eq!(rig.post(r#"{"bri":3}"#)["ps"], -1);

    let file = rig.read(Document::Presets);
    assert_eq!((&file["0"], &file["3"]["n"]), (&json!({}), &json!("Preset 3")));
    let segments = file["2"]["seg"].as_array().unwrap();
    assert_eq!((segments.len(), &segments[1]), (16, &json!({"stop": 0})));
    two["ps"] = json!(-1);
    assert_eq!(rig.post(&file["2"].to_string()), two, "a client may post a preset's JSON itself");

    let stamp = rig.read(Document::Info)["fs"]["pmt"].take();
    rig.post(r#"{"pdel":2}"#);
    assert_ne!(rig.read(Document::Info)["fs"]["pmt"], stamp);
    assert_eq!(rig.cut().read(Document::Presets).as_object().unwrap().len(), 3);
}

#[test]
fn a_command_is_kept_as_it_came_and_steps_pass_over_gaps() {
    let mut rig = Rig::new(2);
    for (id, bri) in [(2, 20), (5, 50), (200, 99)] {
        rig.post(&format!(r#"{{"psave":{id}, "o":true, "bri": {bri}, "x":"a <b>"}}"#));
    }
    rig.post(r#"{"psave":9,"o":true,"n":"Next","ps":"1~5~"}"#);
    rig.post(r#"{"psave":10,"o":true,"win":"T=2&RB"}"#);
    assert!(
        rig.text(Document::Presets).contains(r#""5":{"n":"Preset 5","bri":50,"x":"a \u003cb>"}"#)
    );
    let levels = [0; 3].map(|_| rig.post(r#"{"ps":9}"#)["bri"].take());
    assert_eq!(levels, [50, 20, 50]);
    let outcome = steadyled_controller::change::by_json(&rig.controller, br#"{"ps":10}"#, rig.now);
    assert!(!outcome.unwrap().restarts && rig.state()["on"] == false);
    let long = format!(r#"{{"psave":1,"o":true,"bri":1,"x":"{}"}}"#, "a".repeat(1024));
    assert!(rig.try_post(&long).unwrap_err().contains("1024"));
}

#[test]
fn the_preset_for_the_start_wins_over_the_saved_state() {
    let mut rig = Rig::new(2);
    rig.post(r#"{"bri":11,"psave":4,"ib":true,"bootps":4}"#);
    rig.post(r#"{"bri":99}"#);
    rig.save_state();
    assert_eq!(rig.cut().state()["bri"], 11);
    rig.post(r#"{"pdel":4}"#);
    assert_eq!(rig.cut().state()["bri"], 99);
}

/// Saves presets of `count` segments with names of 16 bytes until the store is full.
fn capacity(count: u16, segment: fn(u16) -> Value) -> usize {
    let mut rig = Rig::new(100);
    rig.post(&json!({"seg": (0..count).map(segment).collect::<Vec<_>>()}).to_string());
    let mut save = |id| {
        rig.try_post(
            &json!({"psave": id, "n": "sixteen letters!", "ib": true, "sb": true}).to_string(),
        )
    };
    let (saved, refusal) = (1..).find_map(|id| Some((id - 1, save(id).err()?))).unwrap();
    assert!(refusal.contains("full"), "{refusal}");
    assert_eq!(save(1), Ok(None), "one can still be replaced");
    assert_eq!(rig.cut().read(Document::Presets).as_object().unwrap().len(), 1 + saved);
    saved
}

#[test]
fn thirty_two_presets_hold_sixteen_usual_segments_or_seven_that_share_nothing() {
    let usual = |id| json!({"start": 5 * id, "stop": 5 * id + 5, "fx": id, "sx": id, "pal": id % 2, "col": [[id, 1, 1]]});
    let unlike = |id: u16| {
        json!({
            "start": 9 * id + 1, "stop": 9 * id + 9, "grp": id + 2, "of": id + 1, "bri": id + 1, "fx": id + 1,
            "sx": id, "pal": id + 1, "rev": id.is_multiple_of(2), "col": vec![[id, 1, 1]; 3],
        })
    };
    assert_eq!([capacity(16, usual), capacity(7, unlike), capacity(1, usual)], [37, 36, 220]);
}

#[test]
fn a_power_cut_at_any_write_leaves_the_old_presets_or_the_new() {
    let mut rig = Rig::new(8);
    rig.post(TWO_SEGMENTS);
    rig.save_state();
    (1..=90).for_each(|id| drop(rig.post(&format!(r#"{{"psave":{id},"sb":true}}"#))));
    for body in [r#"{"psave":7,"n":"New","ib":true}"#, r#"{"pdel":7}"#] {
        let (old, mut changed, mut seen) = (rig.text(Document::Presets), rig.cut(), [false; 2]);
        changed.post(body);
        let both = [old, changed.text(Document::Presets)];
        let check = |mut rig: Rig| {
            seen[both.iter().position(|it| *it == rig.text(Document::Presets)).unwrap()] = true;
            rig.post(r#"{"psave":250}"#);
        };
        let writes = rig.cut_everywhere(|rig| drop(rig.try_post(body)), check);
        assert!(writes >= 6 && seen == [true; 2], "{writes} {seen:?}");
    }
}

#[test]
fn a_state_that_is_edited_and_sent_back_is_not_undone_by_its_preset() {
    let mut rig = Rig::new(2);
    rig.post(r#"{"psave":1,"ib":true}"#);
    let mut state = rig.post(r#"{"ps":1}"#);
    (state["bri"], state["seg"][0]["fx"]) = (json!(5), json!(3));
    let edited = rig.post(&state.to_string());
    state["ps"] = json!(-1);
    assert_eq!(edited, state);
    assert_eq!(rig.post(r#"{"ps":1,"seg":{"fx":4}}"#)["seg"][0]["fx"], 0);
}

#[test]
fn a_query_can_be_the_preset_for_the_start_and_without_it_the_playlist_resumes() {
    let mut rig = Rig::new(2);
    rig.post(r#"{"psave":1,"o":true,"win":"A=11","bootps":1}"#);
    rig.post(r#"{"psave":2,"bri":99,"ib":true}"#);
    rig.post(r#"{"psave":3,"o":true,"playlist":{"ps":[2]}}"#);
    rig.save_state();
    assert_eq!(rig.cut().state()["bri"], 11);
    rig.post(r#"{"pdel":1}"#);
    assert_eq!(rig.cut().state()["pl"], 3);
}

#[test]
fn a_preset_of_no_segments_is_not_saved() {
    let mut rig = Rig::new(2);
    rig.post(r#"{"seg":{"sel":false}}"#);
    assert!(rig.try_post(r#"{"psave":1,"sc":true}"#).unwrap_err().contains("selected"));
    assert_eq!(rig.read(Document::Presets), json!({"0": {}}));
}
