//! The stand-in, through the blob's C interface.

use super::firmware_side::{DATA, FirmwareSide, RX_BUFFERS, TABLE, TX_BUFFERS};
use crate::emulator::Interface::{AccessPoint, Station};
use crate::emulator::tests::words;
use crate::emulator::{Network, Security};

const NO_MEMORY: u32 = 257;

fn started() -> FirmwareSide {
    FirmwareSide::started(vec![
        Network::new("Cafe", "", -67, Security::Open),
        Network::new("Home", "correct horse", -48, Security::Wpa2),
        Network::new("Both", "battery staple", -70, Security::Wpa2Wpa3),
        Network::new("New", "battery staple", -60, Security::Wpa3),
        Network::new("Far", "", -110, Security::Open),
    ])
}

/// The reason for which the join failed, if it did.
fn join(side: &mut FirmwareSide, name: &str, password: &str) -> Option<u8> {
    assert_eq!(side.configure(0, name, password), 0);
    side.events.clear();
    side.ok("connect_internal", &[]);
    side.wait(3000);
    let [(number, data)] = &std::mem::take(&mut side.events)[..] else { panic!("not one event") };
    assert_eq!(&data[..data[32].into()], name.as_bytes());
    assert_eq!(*number, if side.air.is_up(Station) { 4 } else { 5 });
    (*number == 5).then(|| data[39])
}

fn send(side: &mut FirmwareSide, interface: u32, byte: u8) -> u32 {
    side.put(DATA, &[byte; 60]);
    side.call("internal_tx", &[interface, DATA, 60])
}

/// Sends frames 0 to `count` from the access point, and gives those that arrive.
fn send_many(side: &mut FirmwareSide, count: u8) -> Vec<u8> {
    for byte in 0..count {
        assert_eq!(send(side, 1, byte), 0);
        side.wait(1);
    }
    side.air.take_frames().into_iter().map(|(_, frame)| frame[0]).collect()
}

#[test]
fn start_and_stop_post_their_events_before_they_return() {
    let mut side = started();
    assert_eq!((side.take_events(), side.air.access_point()), (vec![2, 12], Some("portal")));
    assert_eq!(join(&mut side, "Cafe", ""), None);
    side.ok("stop", &[]);
    assert_eq!(side.events[0].1[39], 8);
    assert_eq!(side.take_events(), [5, 3, 13]);
    assert!(!side.air.is_up(Station) && !side.air.is_up(AccessPoint));
    assert_eq!(side.call("connect_internal", &[]), 12290);
    side.ok("set_mode", &[1]);
    side.ok("start", &[]);
    assert_eq!((side.take_events(), side.air.access_point()), (vec![2], None));
}

#[test]
fn a_join_checks_the_name_the_password_and_the_security() {
    for (name, password, reason) in [
        ("Home", "correct horse", None),
        ("Cafe", "", None),
        ("Both", "battery staple", None),
        ("Home", "correct hors", Some(15)),
        ("home", "correct horse", Some(201)),
        ("Home", "", Some(210)),
        ("New", "battery staple", Some(210)),
        ("Cafe", "correct horse", Some(211)),
        ("Far", "", Some(212)),
    ] {
        assert_eq!(join(&mut started(), name, password), reason, "{name} {password}");
    }
}

#[test]
fn a_join_under_way_can_only_be_given_up() {
    let mut side = started();
    side.configure(0, "Cafe", "");
    side.ok("connect_internal", &[]);
    assert_eq!([side.configure(0, "Home", ""), side.call("connect_internal", &[])], [12294, 12295]);
    side.events.clear();
    side.ok("disconnect_internal", &[]);
    side.wait(3000);
    assert_eq!((side.take_events(), side.air.joined()), (vec![5], None));
}

#[test]
fn the_network_can_refuse_and_drop_the_station() {
    let mut side = started();
    side.air.faults.refuse_joins = 2;
    assert_eq!([0; 3].map(|_| join(&mut side, "Cafe", "")), [Some(2), Some(2), None]);
    side.ok("sta_get_rssi", &[DATA]);
    assert_eq!(side.get(DATA, 4), (-67i32).to_le_bytes());

    side.air.drop_network();
    assert_ne!(send(&mut side, 0, 1), 0);
    side.wait(1);
    assert_eq!((side.events[0].0, side.events[0].1[39]), (5, 200));
    side.air.faults.refuse_joins = u32::MAX;
    assert_eq!(join(&mut side, "Cafe", ""), Some(2));
    assert_eq!((side.air.faults.refuse_joins, side.air.times_up(Station)), (u32::MAX, 1));
}

#[test]
fn a_scan_takes_its_time_and_lists_the_strongest_first() {
    let mut side = started();
    side.events.clear();
    side.put(DATA, &words(&[0, 0, 0, 0, 40, 120, 0]));
    side.ok("scan_start", &[DATA, 0]);
    side.wait(13 * 40);
    assert!(side.events.is_empty());
    side.wait(120);
    assert_eq!(side.events, [(1, vec![0, 0, 0, 0, 5, 0, 0, 0])]);
    side.ok("scan_get_ap_num", &[DATA]);
    assert_eq!(side.get(DATA, 2), [5, 0]);
    for (name, rssi, mode) in [("Home\0", -48, 3), ("New\0", -60, 6), ("Cafe\0", -67, 0)] {
        side.ok("scan_get_ap_record", &[DATA]);
        let record = side.get(DATA, 92);
        assert!(record[6..].starts_with(name.as_bytes()));
        assert_eq!((record[40], record[44] as i8, record[48]), (0, rssi, mode));
    }
}

#[test]
fn frames_go_out_through_the_heap_up_to_the_limit_of_buffers() {
    let mut side = started();
    let results: Vec<_> = (0..=TX_BUFFERS as u8).map(|byte| send(&mut side, 1, byte)).collect();
    assert_eq!(results, [0, 0, 0, 0, NO_MEMORY]);
    assert_eq!(side.blob.least_free_heap, Some(side.heap_size - 4 * 60));
    side.wait(1);
    let expected: Vec<_> = (0..4).map(|byte| (AccessPoint, vec![byte; 60])).collect();
    assert_eq!(side.air.take_frames(), expected);
    assert_eq!((&side.done[..], side.allocations.len()), (&[true; 4][..], 0));
    side.heap_size = 59;
    assert_eq!(send(&mut side, 1, 0), NO_MEMORY);
}

#[test]
fn a_received_frame_holds_its_buffer_until_it_is_freed() {
    let mut side = started();
    side.air.send(Station, &[9; 60]);
    (0..5).for_each(|byte| side.air.send(AccessPoint, &[byte; 60]));
    side.wait(5);
    assert_eq!((side.received.len(), side.allocations.len()), (RX_BUFFERS, RX_BUFFERS));
    assert_eq!((side.air.counts().no_buffer, side.air.counts().lost), (2, 1));

    let (interface, handle, frame) = side.received[0].clone();
    assert_eq!((interface, frame), (1, vec![0; 60]));
    side.call("internal_free_rx_buffer", &[handle]);
    assert!(side.try_call("internal_free_rx_buffer", &[handle]).is_err());
    side.air.send(AccessPoint, &[7; 1514]);
    side.wait(1);
    assert_eq!(side.received[RX_BUFFERS].2, [7; 1514]);
}

#[test]
fn tx_done_can_be_skipped_without_keeping_the_buffer() {
    for (every, done) in [(0, 6), (3, 4), (1, 0)] {
        let mut side = started();
        side.air.faults.skip_tx_done_every = every;
        assert_eq!(send_many(&mut side, 6), [0, 1, 2, 3, 4, 5]);
        assert_eq!((side.done.len(), side.allocations.len()), (done, 0));
    }
    for (skips, done) in [(false, &[false][..]), (true, &[])] {
        let mut side = started();
        side.air.faults.skip_tx_done_at_stop = skips;
        send(&mut side, 1, 0);
        side.ok("stop", &[]);
        side.wait(1);
        assert_eq!((&side.done[..], side.allocations.len()), (done, 0));
        assert_eq!(side.air.take_frames(), []);
    }
}

#[test]
fn frames_can_be_lost_first_or_at_random() {
    let mut side = started();
    side.air.faults.lose_next = 2;
    assert_eq!(send_many(&mut side, 4), [2, 3]);
    let lossy = || {
        let mut side = started();
        side.air.faults.lose_share = 0.25;
        let arrived = send_many(&mut side, 200);
        assert_eq!(side.done.len(), 200);
        (0..60).for_each(|_| side.air.send(AccessPoint, &[0; 60]));
        let lost_inwards = side.air.counts().lost - (200 - arrived.len() as u64);
        (arrived, lost_inwards)
    };
    let (arrived, lost_inwards) = lossy();
    assert!((130..170).contains(&arrived.len()) && (5..25).contains(&lost_inwards));
    assert_eq!(lossy().0, arrived);
}

#[test]
fn the_country_and_the_configuration_are_kept() {
    let mut side = started();
    side.put(DATA, b"DE ");
    side.ok("set_country", &[DATA]);
    assert_eq!(side.air.country(), Some("DE"));
    assert_eq!(side.configure(1, "other", "short"), 12299);
    side.ok("get_config", &[1, DATA]);
    assert_eq!(side.get(DATA, 7), b"portal\0");
}

#[test]
fn what_the_stand_in_lacks_is_named() {
    let message = started().try_call("set_promiscuous", &[1]).unwrap_err().to_string();
    assert!(message.contains("does not serve esp_wifi_set_promiscuous"), "{message}");
    let mut side = FirmwareSide::new(Vec::new());
    assert_eq!(side.call("start", &[]), 12289);
    side.put(TABLE, &[8]);
    assert!(side.init().unwrap_err().to_string().contains("the firmware has version 8"));
}
