//! Where segments put their pixels.

use serde_json::json;
use steadyled::Rgbw;
use steadyled_controller::{
    http::document::Document,
    settings::{Corner, Grid, Matrix},
};

use crate::rig::Rig;

/// Paints the segment's pixels in reds of 1, 2, 3 and so on.
fn numbered(rig: &mut Rig, shape: &str) -> Vec<u8> {
    let colors = json!((1..=64).map(|red| [red, 0, 0]).collect::<Vec<_>>());
    rig.try_post(&format!(r#"{{"seg":{{{shape},"i":{colors}}}}}"#)).unwrap();
    rig.reds()
}

#[test]
fn a_line_is_reversed_mirrored_grouped_spaced_and_offset() {
    for (shape, expected) in [
        (r#""start":2,"stop":6"#, [0, 0, 1, 2, 3, 4, 0, 0]),
        (r#""start":2,"len":4,"rev":true"#, [0, 0, 4, 3, 2, 1, 0, 0]),
        (r#""mi":true"#, [1, 2, 3, 4, 4, 3, 2, 1]),
        (r#""stop":7,"mi":true,"rev":true"#, [4, 3, 2, 1, 2, 3, 4, 0]),
        (r#""grp":3"#, [1, 1, 1, 2, 2, 2, 3, 3]),
        (r#""grp":2,"spc":1,"rev":true"#, [3, 3, 0, 2, 2, 0, 1, 1]),
        (r#""spc":2"#, [1, 0, 0, 2, 0, 0, 3, 0]),
        (r#""start":1,"of":2"#, [0, 6, 7, 1, 2, 3, 4, 5]),
        (r#""of":-1,"rev":true"#, [7, 6, 5, 4, 3, 2, 1, 8]),
    ] {
        assert_eq!(numbered(&mut Rig::new(8), shape), expected, "{shape}");
    }
}

#[test]
fn a_rectangle_lands_on_its_leds_however_the_panels_are_wired() {
    for wiring in 0..16 {
        let (vertical, serpentine) = (wiring & 1 == 1, wiring & 2 == 2);
        let panel =
            Grid { width: 3, height: 2, start: Corner::ALL[wiring / 4], vertical, serpentine };
        let panels = Grid { width: 2, height: 2, ..panel };
        let matrix = Matrix { panel, panels, odd_rows_turned: serpentine };
        let mut rig = Rig::with(|it| (it.strip.leds, it.matrix) = (24, Some(matrix)));
        assert_eq!(rig.read(Document::Info)["leds"]["matrix"], json!({"w": 6, "h": 4}));
        let plain =
            r#""start":1,"stop":5,"startY":1,"stopY":4,"rev":0,"rY":0,"tp":0,"mi":0,"mY":0"#;
        for (shape, rows) in [
            (r#""of":0"#, [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]]),
            (r#""rev":true,"rY":true"#, [[12, 11, 10, 9], [8, 7, 6, 5], [4, 3, 2, 1]]),
            (r#""tp":true"#, [[1, 4, 7, 10], [2, 5, 8, 11], [3, 6, 9, 12]]),
            (r#""tp":true,"rY":true"#, [[3, 6, 9, 12], [2, 5, 8, 11], [1, 4, 7, 10]]),
            (r#""mi":true,"mY":true"#, [[1, 2, 2, 1], [3, 4, 4, 3], [1, 2, 2, 1]]),
        ] {
            let mut expected = [0; 24];
            for (x, y) in (0..12).map(|at| (at % 4, at / 4)) {
                expected[matrix.index(1 + x, 1 + y).unwrap()] = rows[y][x];
            }
            assert_eq!(
                numbered(&mut rig, &format!("{plain},{shape}")),
                expected,
                "{wiring} {shape}"
            );
        }
    }
}

#[test]
fn each_segment_has_its_own_look_and_those_that_are_selected_share_a_request() {
    let mut rig = Rig::new(6);
    rig.post(r#"{"seg":[{"stop":4},{"start":2,"stop":99,"col":["C80000"],"n":"Top <é>"}]}"#);
    assert_eq!(rig.reds(), [100, 100, 200, 200, 200, 200]);
    let state = rig.post(r#"{"seg":{"id":1,"on":false,"sel":false}}"#);
    assert_eq!((&state["on"], &state["seg"][1]["n"]), (&json!(true), &json!("Top <é>")));
    assert_eq!(rig.reds(), [100, 100, 100, 100, 0, 0]);
    // Half the light is 186 of 255 before a gamma of 2.2.
    rig.post(r#"{"seg":[{"stop":2,"bri":127},{"on":true}]}"#);
    rig.post(r#"{"seg":{"col":["FF0000"]}}"#);
    assert_eq!(rig.reds(), [186, 186, 200, 200, 200, 200]);
    let state = rig.state();
    assert_eq!(rig.post(&state.to_string()), state, "a client may send back what it read");

    assert_eq!(rig.post(r#"{"seg":{"id":0,"stop":0}}"#)["mainseg"], 1);
    rig.set_up(|it| it.strip.leds = 8);
    assert_eq!(rig.reds(), [0, 0, 200, 200, 200, 200, 200, 200], "it follows the strip's end");
    rig.set_up(|it| it.strip.leds = 2);
    assert_eq!(rig.reds(), [200, 200], "a strip is never left without a segment");
}

#[test]
fn one_segment_over_all_has_the_strips_power_and_brightness() {
    let mut rig = Rig::new(4);
    assert_eq!(rig.post(r#"{"seg":{"bri":40}}"#)["bri"], 40);
    assert_eq!(rig.post(r#"{"seg":{"on":false}}"#)["on"], false);
    let off = rig.state();
    rig.post(&off.to_string());
    rig.post(r#"{"on":true}"#);
    assert_eq!((rig.brightness(), rig.reds()), (40, vec![100; 4]));
}

#[test]
fn single_leds_stay_until_the_segment_thaws() {
    let mut rig = Rig::new(6);
    let state = rig.post(r#"{"transition":50,"seg":{"i":["010000",2,4,[2,0,0],"030000"]}}"#);
    assert_eq!((&state["seg"][0]["frz"], rig.reds()), (&json!(true), vec![1, 0, 2, 2, 3, 0]));
    rig.post(r#"{"seg":{"i":[5,"090000"]}}"#);
    assert_eq!(rig.reds(), [1, 0, 2, 2, 3, 9]);
    rig.post(r#"{"seg":{"frz":false}}"#);
    assert_eq!(rig.reds(), [1, 0, 2, 2, 3, 9], "the fade starts from them");
    assert_eq!(rig.wait(5000), [Rgbw::new(100, 0, 0, 0); 6]);
}

#[test]
fn a_frozen_effect_stands_still_and_goes_on_from_there() {
    let mut rig = Rig::new(20);
    rig.post(r#"{"seg":{"fx":3,"frz":true}}"#);
    let frozen = rig.pixels();
    assert_eq!(rig.wait(1234), frozen);
    rig.post(r#"{"seg":{"frz":"t"}}"#);
    assert_eq!(rig.pixels(), frozen);
    assert_ne!(rig.wait(300), frozen);
}

#[test]
fn sixteen_segments_at_their_largest_outlast_a_power_cut_at_every_write() {
    let fill = |rig: &mut Rig, mark: u16| {
        let segment = |id: u16| {
            json!({
                "id": id, "start": 1 + id, "stop": 2 + id + mark, "grp": 2, "of": 1, "bri": mark, "fx": 9,
                "sx": mark, "pal": 2, "rev": true, "sel": false, "n": format!("{id:<32}"),
                "col": ["01020304", "05060708", "090A0B0C"],
            })
        };
        rig.post(
            &json!({"seg": (0..16).map(segment).collect::<Vec<_>>(), "mainseg": 3}).to_string(),
        )
    };
    let (mut rig, mut changed) = (Rig::new(30), Rig::new(30));
    let (old, new) = (fill(&mut rig, 1), fill(&mut changed, 2));
    rig.save_state();
    assert_eq!(rig.cut().state(), old);
    let work = |rig: &mut Rig| {
        fill(rig, 2);
        rig.save_state();
    };
    let writes = rig.cut_everywhere(work, |rig| {
        let state = rig.state();
        for id in 0..16 {
            assert!([&old, &new].iter().any(|it| it["seg"][id] == state["seg"][id]), "{state}");
        }
    });
    assert!(writes >= 4, "{writes}");
}

#[test]
fn the_answer_tells_whether_the_segments_have_changed() {
    let mut rig = Rig::new(2);
    rig.post(r#"{"seg":{"frz":true}}"#);
    assert!(rig.try_post(r#"{"seg":{"i":[2,"FF0000"]}}"#).is_err());
    assert_eq!(rig.reds(), [100, 100]);
    rig.post(r#"{"seg":{"i":[]}}"#);
    assert_eq!(rig.reds(), [0, 0]);

    rig.post(r#"{"seg":[{"stop":1,"frz":false},{"start":1,"stop":2}]}"#);
    let warning = rig.try_post(r#"{"seg":{"stop":0}}"#).unwrap().unwrap();
    assert!(warning.contains("last segment") && rig.reds() == [100, 0], "{warning}");
}
