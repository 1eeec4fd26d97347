//! A fade starts from what the LEDs show, heads only for what was asked, and is left alone by the rest.

use serde_json::json;
use steadyled::Rgbw;

use crate::rig::Rig;

fn distance(a: &[Rgbw], b: &[Rgbw]) -> u8 {
    let channels =
        |(a, b): (&Rgbw, &Rgbw)| [a.r.abs_diff(b.r), a.g.abs_diff(b.g), a.b.abs_diff(b.b)];
    a.iter().zip(b).flat_map(channels).max().unwrap()
}

#[test]
fn a_long_fade_runs_on_through_requests_that_leave_its_target_alone() {
    let mut rig = Rig::new(4);
    rig.post(r#"{"bri":15,"seg":[{"stop":2},{"start":2,"stop":4}]}"#);
    rig.post(r#"{"tt":600,"bri":255,"seg":{"id":0,"col":["DC0000"]}}"#);
    let others = [
        r#"{"v":true}"#,
        r#"{"on":true,"bri":255,"tt":0}"#,
        r#"{"transition":3}"#,
        r#"{"tt":0,"seg":{"id":1,"fx":3,"bri":9}}"#,
        r#"{"tt":0,"seg":{"id":0,"sx":1,"n":"Left","col":[[],"FFFFFF"]}}"#,
        r#"{"psave":1}"#,
    ];
    for (tens, body) in (1..).zip(others) {
        rig.post(body);
        let red = rig.wait(10_000)[0].r;
        assert_eq!((rig.brightness(), red), (15 + 40 * tens, 100 + 20 * tens), "{body}");
    }
}

#[test]
fn a_colour_that_interrupts_a_fade_turns_from_where_that_was() {
    let mut rig = Rig::new(1);
    rig.post(r#"{"tt":100,"seg":{"col":["00C800"]}}"#);
    assert_eq!(rig.wait(5000), [Rgbw::new(50, 100, 0, 0)]);
    rig.post(r#"{"tt":10,"seg":{"col":["0000C8"]}}"#);
    assert_eq!(rig.wait(500), [Rgbw::new(25, 50, 100, 0)]);
    assert_eq!(rig.wait(500), [Rgbw::new(0, 0, 200, 0)]);
}

#[test]
fn lights_that_come_on_in_a_new_look_never_show_the_old() {
    for off in [r#"{"on":false}"#, r#"{"seg":{"stop":3,"on":false}}"#] {
        let mut rig = Rig::new(4);
        rig.post(off);
        rig.pixels();
        rig.post(r#"{"on":true,"tt":10,"seg":{"on":true,"col":["0000FF"]}}"#);
        assert!((0..12).all(|_| rig.wait(100)[0].r == 0), "{off}");
        assert_eq!((rig.pixels()[0].b, rig.brightness()), (255, 255));
    }
}

#[test]
fn no_request_makes_the_leds_jump_and_every_fade_ends_at_its_target() {
    let mut random = fastrand::Rng::with_seed(14);
    let (mut fading, mut cutting) = (Rig::new(24), Rig::new(24));
    cutting.now = fading.now;
    for round in 0..600 {
        let (start, color) = (random.u8(..20), [random.u8(..), random.u8(..), random.u8(..)]);
        let mut segment = match random.u8(..8) {
            0 => json!({"start": start, "stop": start + random.u8(1..24)}),
            1 => json!({"stop": 0}),
            2 => json!({"fx": random.u8(..30), "col": [color]}),
            3 => json!({"col": [color, color.map(|it| it / 4)]}),
            4 => json!({"bri": random.u8(..)}),
            5 => json!({"mi": random.bool(), "grp": random.u8(1..3)}),
            6 => json!({"sx": random.u8(..), "pal": random.u8(..4)}),
            _ => json!({"on": "t"}),
        };
        segment["id"] = json!(random.u8(..3));
        // A lone segment's brightness would be the strip's.
        let seg = json!([segment, {"id": 9, "start": 23, "stop": 24}]);
        let before = fading.pixels();
        let _ = fading.try_post(&json!({"tt": random.u8(1..30), "seg": seg}).to_string());
        let _ = cutting.try_post(&json!({"seg": seg}).to_string());
        assert!(distance(&before, &fading.pixels()) <= 2, "{round}: {segment}");

        let ms = if round % 20 == 19 { 3000 } else { random.u64(..400) };
        let (faded, cut) = (fading.wait(ms), cutting.wait(ms));
        assert!(ms < 3000 || faded == cut, "{round}");
    }
}
