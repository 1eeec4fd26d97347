//! The controller on a radio and a network that misbehave.

use serde_json::json;

use super::device::{C3, Device, Report, run, set_up_controller};
use crate::{
    common::{each, firmware},
    server::eventually,
};

/// esp-radio counts the frames that have had no tx-done, and by default stops for good at three.
#[test]
#[ignore = "run by cargo xtask test"]
fn it_stays_reachable_when_tx_done_is_skipped() {
    let mut device =
        Device::start(&mut run(&firmware(C3, "controller"), "--skip-tx-done 2 --speed 20"));
    assert!(device.request("GET /app.js", &[], "").body.len() > 5000);
    device.set_up();
    device.wait_for("the access point is closed");
    device.wait_until_online();
    for _ in 0..30 {
        assert_eq!(device.get("/api/status")["network"]["address"], "192.168.1.50");
    }
    let report = device.stop();
    report.assert_sound();
    assert_eq!(report.device()["restart_count"], 0);
    assert!(report.device()["radio"]["skipped_tx_done"].as_u64().unwrap() > 64);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn it_answers_while_a_tenth_of_the_frames_are_lost() {
    let mut device = Device::start(&mut set_up_controller(C3, "losses", "--lose-frames 10"));
    device.wait_until_online();
    for _ in 0..5 {
        let ask = || device.request_from([127, 0, 0, 1].into(), "GET /api/status", &[], "").ok();
        assert_eq!(eventually("the status", ask).json(200)["name"], "Porch light");
    }
    assert_ne!(device.stop().device()["radio"]["lost"], 0);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_lost_discover_costs_about_two_seconds_at_most() {
    // embassy-net sends two at once as the link comes up, so one loss alone may cost nothing.
    let waits = [0, 1, 2, 3].map(|lost| {
        let flags = format!("--for 10s --lose-first {lost}");
        let report = Report::of(&mut set_up_controller(C3, "discover", &flags));
        assert_eq!(report.device()["radio"]["lost"], lost);
        report.times("address").first().expect("an address") - report.times("joined")[0]
    });
    assert!(waits.windows(2).all(|pair| pair[1] - pair[0] < 2.1) && waits[3] > 0.5, "{waits:?}");
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_refused_first_join_does_not_open_the_portal_but_many_do() {
    let report = Report::of(&mut set_up_controller(C3, "refused", "--for 15s --refuse-joins 1"));
    assert_eq!(report.device()["radio"]["failed_joins"], 1);
    assert_eq!((report.times("portal-opened").len(), report.times("address").len()), (0, 1));

    let report = Report::of(&mut set_up_controller(C3, "refused", "--for 40s --refuse-joins 99"));
    assert_eq!((report.times("portal-opened").len(), report.times("address").len()), (1, 0));
}

#[test]
#[ignore = "run by cargo xtask test"]
fn after_a_lost_network_it_rejoins_and_announces_its_mdns_group_again() {
    let flags = "--for 20s --drop-network 8s --ping 1s";
    let report = Report::of(&mut set_up_controller(C3, "dropped", flags));
    let [_, again] = report.times("address")[..] else { panic!("not two addresses") };
    let events = report.device()["events"].as_array().unwrap().iter();
    let mut since = events.filter(|event| event["at_us"].as_f64().unwrap() > again * 1e6);
    assert!(since.any(|event| event["text"] == "the device listens to 224.0.0.251"));
    assert!(report.device()["pings"]["answered"].as_u64().unwrap() > 9);
    assert_eq!(report.times("portal-opened"), [0.0; 0]);
    report.assert_sound();
}

#[test]
#[ignore = "run by cargo xtask test"]
fn it_leaves_the_network_before_a_restart() {
    let mut device = Device::start(&mut set_up_controller(C3, "restart", ""));
    device.wait_until_online();
    assert_eq!(device.post("/api/restart", &json!({})), json!({"restarting": true}));
    device.wait_until_online();
    assert_eq!(device.get("/api/status")["name"], "Porch light");
    let report = device.stop();
    assert_eq!(each(&report.device()["restarts"], "cause"), ["software"]);
    assert_eq!(report.device()["restarts"][0]["still_joined"], false);
    report.assert_sound();
    report.assert_steady(2);
}
