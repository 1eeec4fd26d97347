//! The controller with several outputs: its speed, and its frames under load.

use std::{
    collections::{BTreeMap, HashMap},
    fs::File,
    io::{BufRead, BufReader},
    net::UdpSocket,
    path::Path,
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use serde_json::{Value, json};

use super::device::{C3, Device, Report, run};
use crate::{
    common::{each, firmware, scratch},
    senders,
    server::{PASSWORD, eventually},
    websocket::{BINARY, LAST, PING, PONG, Socket, TEXT},
};

const C3_PINS: [u8; 4] = [4, 5, 6, 7];

/// A new device with a chip's costs, set up for so many LEDs in RGB order on each of `pins`.
fn start(board: &str, pins: &[u8], leds: usize, frame_log: Option<&Path>) -> Device {
    let mut command = run(&firmware(board, "controller"), "--chip-costs --tick 5ms --order RGB");
    if let Some(file) = frame_log {
        command.arg("--frame-log").arg(file);
    }
    let mut device = Device::start(&mut command);
    device.wait_for("the access point");
    let more: Vec<_> = pins[1..].iter().map(|pin| json!({"pin": pin, "leds": leds})).collect();
    let settings = json!({
        "ssid": "Home", "wifi_password": "correct horse", "admin_password": PASSWORD,
        "pin": pins[0], "leds": leds, "order": "RGB", "more_outputs": more, "max_ma": 1_000_000,
    });
    assert_eq!(device.post("/api/settings", &settings), json!({"restarting": true}));
    device.wait_for("starts from");
    device.wait_until_online();
    device
}

fn assert_steady_with_stack_to_spare(report: &Report, pins: usize) {
    report.assert_sound();
    let channels = report.0["channels"].as_array().unwrap();
    assert_eq!(channels.len(), pins);
    for (index, channel) in channels.iter().enumerate() {
        // Until it was set up, the first pin had a new device's 30 LEDs.
        let is_of_set_up = |kind: &&str| index == 0 && ["fewer-leds", "resent"].contains(kind);
        let kinds = each(&channel["findings"], "kind");
        assert!(kinds.iter().all(is_of_set_up), "{:#}", channel["findings"]);
    }
    let [peak, size] =
        ["peak_bytes", "size_bytes"].map(|it| report.device()["stack"][it].as_u64().unwrap());
    println!("stack: {peak} of {size} bytes");
    assert!(peak + 8192 < size, "{peak} of {size} bytes of stack");
}

/// The rate is by the chip's clock, so this computer's speed does not count.
fn reaches(frames_a_second: u64, board: &str, pins: &[u8], leds: usize) {
    let device = start(board, pins, leds, None);
    let effects = device.get("/json/eff");
    let rainbow = effects.as_array().unwrap().iter().position(|name| name == "Rainbow").unwrap();
    device.post("/json/state", &json!({"transition": 0, "seg": [{"fx": rainbow}]}));
    device.wait_until_ms(device.now_ms() + 2500);
    let counts = &device.get("/json/info")["leds"];
    assert_eq!(counts["count"], pins.len() * leds);
    assert!(counts["fps"].as_u64().unwrap() >= frames_a_second, "{counts}");
    let report = device.stop();
    assert_steady_with_stack_to_spare(&report, pins.len());
    // The last of a burst of announcements, one for each E1.31 universe.
    let last_group =
        format!("the device listens to 239.255.0.{}", (pins.len() * leds).div_ceil(170));
    assert!(each(&report.device()["events"], "text").contains(&last_group.as_str()));
    assert_eq!(report.device()["radio"]["no_buffer"], 0);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_c3_draws_2000_leds_50_times_a_second() {
    reaches(50, C3, &C3_PINS, 500);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_c6_draws_4096_leds_30_times_a_second() {
    reaches(30, "esp32c6-devkit", &[4, 5, 6, 7, 18, 19, 20, 21], 512);
}

#[test]
#[ignore = "run by cargo xtask test"]
fn art_net_and_dnrgb_reach_every_lane_and_a_poll_is_answered() {
    let (device, socket) =
        (start(C3, &C3_PINS, 500, None), UdpSocket::bind("127.0.0.1:0").unwrap());
    assert_eq!(senders::art_poll([127, 0, 64, 2], device.artnet), [0, 1, 2, 3]);
    assert_eq!(device.get("/json/info")["udpport"], 21_324);
    let frames = [1, 2].map(|number| senders::frame(2000, number));
    for (to, packets, frame) in [
        (device.wled, senders::dnrgb(&frames[0]), &frames[0]),
        (device.artnet, senders::art_dmx(&frames[1]), &frames[1]),
    ] {
        eventually("the frame", || {
            packets.iter().for_each(|packet| _ = socket.send_to(packet, to).unwrap());
            (device.get("/json/live")["leds"] == json!(senders::colors(frame))).then_some(())
        });
    }
    assert_steady_with_stack_to_spare(&device.stop(), C3_PINS.len());
}

/// Watches the preview until `done`, and returns how many came. The device must not hang up.
fn watch_preview(device: &Device, done: &AtomicBool) -> usize {
    let (mut socket, mut previews) = (Socket::open(device.http, &[]).0, 0);
    socket.send_frame(LAST | TEXT, br#"{"lv":true}"#);
    while !done.load(Ordering::Relaxed) {
        match socket.message() {
            (BINARY, pixels) => previews += usize::from(pixels.starts_with(b"L\x01")),
            (PING, payload) => socket.send_frame(LAST | PONG, &payload),
            (kind, payload) => assert_eq!(kind, TEXT, "{payload:?}"),
        }
    }
    previews
}

#[test]
#[ignore = "run by cargo xtask test"]
fn the_c3_serves_two_websockets_20_pollers_and_40_frames_a_second_for_a_minute() {
    const SECONDS: u16 = 60;
    const RATE: u16 = 40;
    const POLLERS: u16 = 20;
    const LANE: usize = 500;
    let log = scratch("wifi-crowd").join("frames.jsonl");
    let device = start(C3, &C3_PINS, LANE, Some(&log));
    let frames: Vec<_> = (0..SECONDS * RATE).map(|it| senders::frame(4 * LANE, it)).collect();

    let (begin, done) = (device.now_ms() + 500, AtomicBool::new(false));
    let (previews, slowest_ms) = thread::scope(|scope| {
        let (device, done) = (&device, &done);
        let wait_for_step = move |step: u16, a_second: u16| {
            device.wait_until_ms(begin + 1000 * u64::from(step) / u64::from(a_second));
        };
        let sockets = [(); 2].map(|()| scope.spawn(|| watch_preview(device, done)));
        // Each asks once a second, and gives its longest wait.
        let poll = move |poller: u16| {
            let ask = |second| {
                wait_for_step(second * POLLERS + poller, POLLERS);
                let asked = device.now_ms();
                let answer = device.request("GET /json/si", &[], "").json(200);
                assert_eq!(answer["info"]["leds"]["count"], 4 * LANE);
                device.now_ms() - asked
            };
            (0..SECONDS).map(ask).max()
        };
        let pollers: Vec<_> = (0..POLLERS).map(|it| scope.spawn(move || poll(it))).collect();
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        for (number, frame) in (0..).zip(&frames) {
            wait_for_step(number, RATE);
            for packet in senders::ddp(frame, number) {
                socket.send_to(&packet, device.ddp).unwrap();
            }
        }
        let waits: Vec<_> = pollers.into_iter().map(|poller| poller.join()).collect();
        done.store(true, Ordering::Relaxed);
        let slowest = waits.into_iter().filter_map(|wait| wait.expect("no failed request")).max();
        (sockets.map(|socket| socket.join().unwrap()), slowest.unwrap())
    });
    let report = device.stop();
    assert_steady_with_stack_to_spare(&report, C3_PINS.len());
    assert_eq!(report.device()["restart_count"], 1);

    // For each moment at which a frame began, what was sent for each lane that it shows.
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    let mut sent = HashMap::new();
    for (number, frame) in frames.iter().enumerate() {
        let lanes = C3_PINS.iter().zip(frame.chunks(3 * LANE));
        sent.extend(lanes.map(|(pin, bytes)| ((format!("GPIO{pin}"), hex(bytes)), number)));
    }
    let mut seen = BTreeMap::<u64, Vec<Option<usize>>>::new();
    for line in BufReader::new(File::open(&log).unwrap()).lines() {
        let frame: Value = serde_json::from_str(&line.unwrap()).unwrap();
        let [pin, bytes] = ["pin", "bytes"].map(|name| frame[name].as_str().unwrap().to_owned());
        let at = frame["start_us"].as_f64().unwrap() as u64;
        seen.entry(at).or_default().push(sent.get(&(pin, bytes)).copied());
    }
    // The effect comes before the show, and the run's end may cut the last frame.
    let mut seen: Vec<_> = seen.into_values().skip_while(|lanes| lanes[0].is_none()).collect();
    seen.truncate(seen.iter().rposition(|lanes| lanes[0].is_some()).unwrap());
    for (index, lanes) in seen.iter().enumerate() {
        assert!(lanes[0].is_some() && *lanes == [lanes[0]; 4], "frame {index}: {lanes:?}");
    }
    seen.dedup();
    println!(
        "{} of {} frames, {previews:?} previews, {slowest_ms} ms at most",
        seen.len(),
        frames.len()
    );
    assert!(seen.is_sorted() && seen.len() > frames.len() * 9 / 10, "{} frames", seen.len());
    assert!(slowest_ms < 5000, "an answer took {slowest_ms} ms");
    assert!(previews.iter().all(|&count| count > 5 * usize::from(SECONDS)), "{previews:?}");
}
