//! The Wi-Fi task in virtual time.

extern crate std;

use core::{cell::Cell, future::pending, net::Ipv4Addr};
use std::{boxed::Box, format, vec::Vec};

use embassy_futures::{block_on, join::join, yield_now};
use embassy_time::Duration;
use steadyled::Chip;

use super::*;
use crate::device::{Identity, NetworkStatus};

const ADDRESS: Ipv4Addr = Ipv4Addr::new(10, 0, 0, 7);
const HOME: ScriptedNetwork = ScriptedNetwork::new("Home", "correct horse", -50);
const CAFE: ScriptedNetwork = ScriptedNetwork::new("Cafe", "", -70);
const MISTYPED: ScriptedNetwork = ScriptedNetwork::new("Home", "wrong horse", 0);
const TRY_SECONDS: u64 = 3;

std::thread_local!(static NOW: Cell<Instant> = const { Cell::new(Instant::MIN) });

fn now() -> Instant {
    NOW.get()
}

fn seconds(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

/// A scripted radio whose tries take time, and which can have guests and faults.
struct SlowRadio {
    inner: ScriptedRadio<'static>,
    guests: bool,
    hangs: bool,
    portal_failures: u32,
    tries: Vec<u64>,
    scans: u32,
}

impl Radio for SlowRadio {
    async fn join(&mut self, network: &Credentials) -> Result<(), JoinError> {
        assert_eq!(self.inner.link(), None, "it must leave before it joins");
        self.tries.push(now().as_secs());
        if core::mem::take(&mut self.hangs) {
            pending::<()>().await;
        }
        NOW.set(now() + seconds(TRY_SECONDS));
        self.inner.join(network).await
    }

    async fn leave(&mut self) {
        self.inner.leave().await;
    }

    fn link(&mut self) -> Option<Link> {
        self.inner.link()
    }

    async fn set_access_point(&mut self, name: Option<&str>) -> bool {
        assert!(matches!(name, None | Some("steadyled-040506")));
        let works = self.portal_failures == 0;
        self.portal_failures = self.portal_failures.saturating_sub(1);
        works
    }

    fn has_guests(&mut self) -> bool {
        self.guests
    }

    async fn scan(&mut self, found: impl FnMut(Network)) -> bool {
        self.scans += 1;
        self.inner.scan(found).await
    }
}

struct Rig {
    device: &'static Device,
    task: Task<'static>,
    radio: SlowRadio,
}

impl Rig {
    fn new(saved: Option<ScriptedNetwork>, networks: &[ScriptedNetwork]) -> Self {
        NOW.set(Instant::MIN);
        let (chip, mac) = (Chip::Esp32c3, [1, 2, 3, 4, 5, 6]);
        let identity = Identity { program: "", version: "", board: "", chip, mac, random: |_| {} };
        let device = &*Box::leak(Box::new(Device::new(identity)));
        device.settings.update(|it| it.network = saved.map(|network| network.credentials()));
        let inner = ScriptedRadio::with_clock(networks.to_vec().leak(), ADDRESS, now);
        let tries = Vec::new();
        let radio =
            SlowRadio { inner, guests: false, hangs: false, portal_failures: 0, tries, scans: 0 };
        Self { device, task: Task::new(device, now()), radio }
    }

    fn at(&mut self, second: u64) -> NetworkStatus {
        let end = Instant::from_secs(second);
        loop {
            match block_on(self.task.step(&mut self.radio, now)) {
                Some(_) if now() >= end => return self.device.network.get(),
                Some(until) => NOW.set(until.min(end)),
                None => {}
            }
        }
    }

    /// The address, and whether the portal is open.
    fn place_at(&mut self, second: u64) -> (Option<Ipv4Addr>, bool) {
        let status = self.at(second);
        (status.address, status.portal)
    }
}

fn save(device: &Device, network: ScriptedNetwork) {
    device.settings.update(|settings| settings.network = Some(network.credentials()));
}

#[test]
fn a_saved_network_is_joined_without_a_portal() {
    let mut rig = Rig::new(Some(HOME), &[HOME]);
    let joined = NetworkStatus { address: Some(ADDRESS), rssi: Some(-50), ..Default::default() };
    assert_eq!(rig.at(3), joined);
    rig.device.settings.update(|settings| settings.name = "Porch".try_into().unwrap());
    assert_eq!((rig.at(600), rig.radio.tries), (joined, [0].into()));
}

#[test]
fn the_portal_opens_only_at_the_third_failure_after_a_start() {
    let mut rig = Rig::new(Some(HOME), &[HOME.appearing_at(seconds(14))]);
    assert_eq!(rig.place_at(16), (Some(ADDRESS), false));
    assert_eq!(rig.radio.tries, [0, 6, 12]);
    assert_eq!(Rig::new(Some(HOME), &[]).place_at(16), (None, true));
}

/// wled/WLED#24
#[test]
fn a_network_that_appears_120_s_after_power_up_is_joined_unaided() {
    let mut rig = Rig::new(Some(HOME), &[HOME.appearing_at(seconds(120))]);
    let untouched = rig.device.settings.version();
    let waiting = rig.at(110);
    assert_eq!((waiting.portal, waiting.error), (true, Some(JoinError::NotFound)));
    let joined = rig.at(145);
    assert_eq!((joined.address, joined.error), (Some(ADDRESS), None));
    assert_eq!(rig.place_at(210), (Some(ADDRESS), false));
    assert_eq!(rig.device.settings.version(), untouched);
    assert!(!rig.device.restart.signaled(), "a restart would stop the LEDs");
}

#[test]
fn retries_never_end_and_leave_the_radio_to_the_portal() {
    const DAY: u64 = 86_400;
    for (guests, most_percent) in [(false, 15), (true, 3)] {
        let mut rig = Rig::new(Some(HOME), &[HOME.appearing_at(seconds(DAY))]);
        rig.radio.guests = guests;
        assert_eq!(rig.place_at(DAY - 5), (None, true));
        assert!(rig.radio.tries.len() as u64 * TRY_SECONDS * 100 < most_percent * DAY);
        assert_eq!(rig.at(DAY + 125).address, Some(ADDRESS));
    }
}

#[test]
fn set_up_reports_a_wrong_password_and_then_shows_the_address() {
    let mut rig = Rig::new(None, &[CAFE, HOME]);
    rig.radio.guests = true;
    let new = rig.at(10);
    let listed: Vec<_> = new.nearby.iter().map(|it| (it.ssid.as_str(), it.secured)).collect();
    assert_eq!((new.portal, listed), (true, [("Home", true), ("Cafe", false)].into()));

    save(rig.device, MISTYPED);
    assert!(rig.at(10).joining);
    let refused = rig.at(20);
    assert_eq!((refused.joining, refused.error), (false, Some(JoinError::WrongPassword)));

    save(rig.device, HOME);
    assert_eq!(rig.at(20).error, None);
    assert_eq!(rig.place_at(24), (Some(ADDRESS), true));
    assert_eq!(rig.place_at(83), (Some(ADDRESS), true));
    assert_eq!(rig.place_at(85), (Some(ADDRESS), false));
    assert_eq!(rig.radio.tries, [10, 20]);
}

#[test]
fn a_lost_network_is_rejoined_and_only_a_long_loss_opens_the_portal() {
    for (back, portal) in [(140, false), (400, true)] {
        let networks = [HOME.vanishing_at(seconds(100)), HOME.appearing_at(seconds(back))];
        let mut rig = Rig::new(Some(HOME), &networks);
        assert_eq!(rig.place_at(back - 5), (None, portal));
        assert_eq!(rig.place_at(back + 25), (Some(ADDRESS), portal));
    }
}

#[test]
fn a_move_to_a_network_that_refuses_opens_the_portal_at_once() {
    let mut rig = Rig::new(Some(CAFE), &[HOME, CAFE]);
    rig.at(10);
    save(rig.device, MISTYPED);
    rig.at(10);
    assert!(rig.radio.link().is_some(), "the answer to the request has yet to go out");
    assert_eq!(rig.place_at(14), (None, true));
}

#[test]
fn a_new_network_cuts_a_try_short() {
    let mut rig = Rig::new(Some(HOME), &[CAFE]);
    rig.radio.hangs = true;
    block_on(join(rig.task.step(&mut rig.radio, now), async {
        yield_now().await;
        save(rig.device, CAFE);
    }));
    assert_eq!(rig.place_at(4), (Some(ADDRESS), false));
}

#[test]
fn an_access_point_that_fails_to_open_is_tried_again() {
    let mut rig = Rig::new(None, &[]);
    rig.radio.portal_failures = 2;
    assert_eq!([5, 7].map(|second| rig.at(second).portal), [false, true]);
}

#[test]
fn scans_are_spaced_out_and_none_is_forgotten() {
    let mut rig = Rig::new(Some(HOME), &[HOME, CAFE.appearing_at(seconds(36))]);
    for second in 10..35 {
        rig.at(second);
        rig.device.scan.signal(());
    }
    assert_eq!((rig.at(100).nearby.len(), rig.radio.scans), (2, 4));
}

#[test]
fn a_scan_keeps_the_strongest_of_each_name() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let mut strengths: Vec<i8> = (-100..-20).collect();
        random.shuffle(&mut strengths);
        let mut heard = Vec::new();
        for &rssi in &strengths[..random.usize(..80)] {
            let name = if random.u8(..10) == 0 { "" } else { &format!("{}", random.u8(..30)) };
            heard.push(Network { ssid: name.try_into().unwrap(), rssi, secured: true });
        }
        let mut nearby = heapless::Vec::<_, 16>::new();
        heard.iter().for_each(|network| rank(&mut nearby, network.clone()));

        heard.sort_by_key(|network| -network.rssi);
        let mut names = std::collections::HashSet::new();
        heard.retain(|network| !network.ssid.is_empty() && names.insert(network.ssid.clone()));
        heard.truncate(16);
        assert_eq!(nearby[..], heard[..]);
    }
}
