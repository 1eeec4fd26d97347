//! What happens with time: playlists, the nightlight and saving. And the button.

use embassy_time::Duration;
use serde_json::json;
use steadyled::Rgbw;
use steadyled_controller::change;
use steadyled_net::{keeper::Keeper, program::Program};

use crate::rig::Rig;

/// Presets 1 to 4 are reds of 10 to 40.
fn with_presets() -> Rig {
    let mut rig = Rig::new(1);
    for id in 1..=4 {
        rig.post(&json!({"psave": id, "seg": {"col": [[10 * id, 0, 0]]}}).to_string());
    }
    rig
}

#[test]
fn a_playlist_keeps_its_times_and_fades_and_ends_in_its_preset() {
    let mut rig = with_presets();
    let list =
        json!({"ps": [1, 2, 3], "dur": [10, 20], "transition": [0, 0, 10], "repeat": 2, "end": 4});
    let state = rig.post(&json!({"psave": 9, "o": true, "playlist": list}).to_string());
    assert_eq!((&state["pl"], &state["ps"]), (&json!(9), &json!(1)));
    let reds = [900, 100, 1900, 600, 1400, 100, 4900, 100].map(|ms| rig.wait(ms)[0].r);
    assert_eq!(reds, [10, 20, 20, 25, 30, 10, 30, 40]);
    assert_eq!((&rig.state()["pl"], &rig.state()["ps"]), (&json!(-1), &json!(4)));

    for stop in [r#"{"playlist":{}}"#, r#"{"ps":4}"#, r#"{"seg":{"fx":0}}"#, r#"{"pdel":9}"#] {
        rig.post(r#"{"ps":9}"#);
        assert_eq!(rig.post(r#"{"np":true}"#)["ps"], 2);
        assert_eq!(rig.post(stop)["pl"], -1, "{stop}");
    }
}

/// The reds of so many steps of a tenth of a second, from this moment on.
fn steps(rig: &mut Rig, count: usize) -> Vec<u8> {
    (0..count).map(|step| rig.wait(if step == 0 { 0 } else { 100 })[0].r).collect()
}

fn save_playlist(rig: &mut Rig, id: u8, presets: &[u8], repeat: u8, end: u8) {
    let list = json!({"ps": presets, "dur": 1, "repeat": repeat, "end": end});
    rig.post(&json!({"psave": id, "o": true, "playlist": list}).to_string());
}

/// The orders are those that the source of WLED 0.15 gives.
#[test]
fn a_playlist_goes_on_after_one_inside_it() {
    let mut rig = with_presets();
    save_playlist(&mut rig, 7, &[2, 3], 2, 1);
    save_playlist(&mut rig, 8, &[2, 3], 0, 0);
    save_playlist(&mut rig, 9, &[1, 7], 2, 4);
    assert_eq!(steps(&mut rig, 12), [10, 20, 30, 20, 30, 10, 20, 30, 20, 30, 40, 40]);

    // An endless one keeps the lights, and a third inside the second is left out.
    save_playlist(&mut rig, 10, &[1, 8, 4], 0, 0);
    assert_eq!(steps(&mut rig, 6), [10, 20, 30, 20, 30, 20]);
    save_playlist(&mut rig, 11, &[4, 9], 1, 3);
    assert_eq!(steps(&mut rig, 7), [40, 10, 10, 10, 10, 30, 30]);
}

#[test]
fn the_outer_playlist_is_the_one_that_is_saved_and_stopped() {
    let mut rig = with_presets();
    save_playlist(&mut rig, 7, &[2, 3], 1, 0);
    save_playlist(&mut rig, 9, &[7, 1], 0, 0);
    assert_eq!(rig.state()["pl"], 7);
    rig.save_state();
    assert_eq!(rig.cut().controller.state.get().playlist, 9);
    let revision = rig.controller.state();
    assert_eq!(steps(&mut rig, 6), [20, 30, 10, 20, 30, 10]);
    assert_eq!(rig.controller.state(), revision);

    for stop in [r#"{"ps":7}"#, r#"{"ps":3}"#, r#"{"playlist":{}}"#, r#"{"pdel":9}"#] {
        rig.post(r#"{"ps":9}"#);
        rig.post(stop);
        assert!(!steps(&mut rig, 4).contains(&10) && rig.state()["pl"] == -1, "{stop}");
    }
}

#[test]
fn a_shuffled_playlist_plays_each_entry_once_a_round() {
    let mut rig = with_presets();
    rig.post(r#"{"playlist":{"ps":[1,2,3,4],"dur":1,"r":true}}"#);
    rig.wait(300);
    let mut rounds = [0; 6].map(|_| [0; 4].map(|_| rig.wait(100)[0].r));
    assert!(rounds.iter().any(|round| *round != rounds[0]));
    rounds.iter_mut().for_each(|round| round.sort_unstable());
    assert_eq!(rounds, [[10, 20, 30, 40]; 6]);
}

#[test]
fn a_playlist_asks_for_no_save_waits_while_off_and_outlasts_a_power_cut() {
    let mut rig = with_presets();
    rig.post(r#"{"psave":9,"o":true,"playlist":{"ps":[1,2,9],"dur":1}}"#);
    rig.save_state();
    let revision = rig.controller.state();
    let reds: Vec<_> = (0..100).map(|_| rig.wait(100)[0].r).collect();
    assert!(reds.contains(&10) && reds.contains(&20) && rig.controller.state() == revision);
    assert_eq!(rig.cut().state()["pl"], 9);

    let off = rig.post(r#"{"on":false}"#);
    rig.wait(1000);
    assert!(rig.state() == off && rig.controller.state() != revision);
    rig.save_state();
    assert_eq!(rig.cut().state()["on"], false);
}

#[test]
fn the_nightlight_waits_fades_or_rises_and_is_saved_only_at_its_end() {
    for (start, halfway, end) in [
        (r#"{"nl":{"on":true,"dur":1,"mode":0,"tbri":20}}"#, 200, (true, 20)),
        (r#"{"nl":{"on":true,"dur":1,"mode":1,"tbri":0}}"#, 100, (false, 200)),
        (r#"{"on":false,"nl":{"on":true,"dur":1,"mode":1,"tbri":100}}"#, 50, (true, 100)),
        (r#"{"on":false,"nl":{"on":true,"dur":1,"mode":3}}"#, 100, (true, 200)),
    ] {
        let mut rig = Rig::new(1);
        rig.post(r#"{"bri":200}"#);
        assert_eq!(rig.post(start)["nl"]["on"], true);
        let revision = rig.controller.state();
        rig.wait(31_000);
        assert!(rig.brightness().abs_diff(halfway) <= 1, "{start}: {}", rig.brightness());
        assert_eq!(rig.controller.state(), revision);
        rig.wait(30_000);
        let state = rig.state();
        assert_eq!((&state["on"], &state["bri"]), (&json!(end.0), &json!(end.1)), "{start}");
        assert!(state["nl"]["on"] == false && rig.controller.state() != revision);
    }
}

#[test]
fn the_nightlight_turns_colours_and_heeds_what_is_asked_meanwhile() {
    let mut rig = Rig::new(1);
    rig.post(r#"{"seg":{"col":[[],"000064"]},"nl":{"on":true,"dur":1,"mode":2}}"#);
    assert_eq!(rig.wait(31_000), [Rgbw::new(50, 0, 50, 0)]);
    rig.post(r#"{"bri":58}"#);
    rig.wait(15_000);
    assert!(rig.brightness().abs_diff(30) <= 1, "{}", rig.brightness());
    assert_eq!(rig.post(r#"{"on":false}"#)["nl"]["on"], false);
}

const SUNRISE: &str = r#"{"on":false,"bri":200,"nl":{"on":true,"dur":1,"mode":3}}"#;
const DIMMING: &str = r#"{"bri":200,"nl":{"on":true,"dur":1,"mode":1}}"#;

#[test]
fn a_nightlight_that_is_changed_or_ended_keeps_its_way_and_the_brightness() {
    for (start, meanwhile, end) in [
        (SUNRISE, r#"{"on":false}"#, (false, 200)),
        (SUNRISE, r#"{"nl":{"on":false}}"#, (true, 200)),
        (SUNRISE, r#"{"nl":{"dur":2}}"#, (true, 200)),
        (SUNRISE, r#"{"win":"NL=1"}"#, (true, 200)),
        (DIMMING, r#"{"on":false}"#, (false, 200)),
        (DIMMING, r#"{"nl":{"dur":2}}"#, (false, 200)),
        (DIMMING, r#"{"seg":{"col":["00FF00"]}}"#, (false, 200)),
        (DIMMING, r#"{"bri":70}"#, (false, 70)),
        (DIMMING, r#"{"on":false,"bri":70}"#, (false, 70)),
        (DIMMING, r#"{"nl":{"on":false}}"#, (true, 100)),
        (DIMMING, r#"{"win":"T=1"}"#, (true, 100)),
    ] {
        let mut rig = Rig::new(1);
        rig.post(start);
        rig.pixels();
        rig.wait(30_000);
        rig.post(meanwhile);
        rig.wait(122_000);
        let state = rig.controller.state.get();
        assert!(state.on == end.0 && state.brightness.abs_diff(end.1) <= 1, "{start} {meanwhile}");
    }
}

#[test]
fn win_starts_a_running_nightlight_anew() {
    for query in ["NL=1", "T=1&NL=1", "ND"] {
        let mut rig = Rig::new(1);
        rig.post(DIMMING);
        rig.wait(50_000);
        assert_eq!((rig.try_win(query), rig.brightness()), (Ok(None), 200), "{query}");
        rig.wait(31_000);
        assert!(rig.brightness().abs_diff(100) <= 4, "{query}: {}", rig.brightness());
    }
}

#[test]
fn the_tint_of_a_sun_never_jumps_while_it_is_seen() {
    let kelvin = |rig: &Rig| rig.controller.show.borrow().kelvin(rig.now);
    for (end, stays) in [(r#""on":false"#, true), (r#""nl":{"on":false}"#, false)] {
        let mut rig = Rig::new(1);
        rig.post(SUNRISE);
        rig.pixels();
        assert_eq!(kelvin(&rig), Some(1500));
        rig.wait(20_500);
        let before = kelvin(&rig);
        rig.post(&format!(r#"{{"tt":20,{end}}}"#));
        assert_eq!(kelvin(&rig), before, "{end}");
        rig.wait(1000);
        assert_eq!(kelvin(&rig).unwrap() < 3500, stays, "{end}");
        rig.wait(1000);
        rig.post(r#"{"on":true,"tt":20}"#);
        assert_eq!(kelvin(&rig), None, "{end}");
    }
}

#[test]
fn a_short_press_toggles_the_lights() {
    let mut rig = Rig::new(1);
    for level in [0, 255] {
        rig.controller.device.pressed.signal(());
        rig.wait(200);
        assert_eq!(rig.brightness(), level);
    }
}

#[test]
fn a_power_cut_loses_less_than_a_minute_of_a_state_that_never_rests() {
    for seconds in [50, 100, 200] {
        let mut rig = Rig::new(1);
        let start = rig.now;
        rig.open(async |controller, storage| {
            let mut keeper = Keeper::new(controller.device, controller, storage, start);
            for second in 1..=seconds {
                let now = start + Duration::from_secs(second);
                change::by_json(
                    controller,
                    json!({"transition": 1000 + second}).to_string().as_bytes(),
                    now,
                )
                .unwrap();
                keeper.step(now).await;
            }
        });
        let saved = rig.cut().state()["transition"].as_u64().unwrap();
        assert!(saved + 46 > 1000 + seconds, "{saved}");
    }
}
