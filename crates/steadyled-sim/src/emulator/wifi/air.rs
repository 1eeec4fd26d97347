//! The radio as the world sees it: networks, frames and faults.

use std::collections::VecDeque;

/// The frames that may wait for the device.
const MOST_WAITING: usize = 64;
/// An Ethernet header, and up to 1,500 bytes behind it.
pub(super) const FRAME_LENGTHS: std::ops::RangeInclusive<usize> = 14..=1514;

/// One of the radio's two network interfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interface {
    /// The device as a guest of a network.
    Station,
    /// The device's own network.
    AccessPoint,
}

/// How a network checks its guests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Security {
    /// No password.
    Open,
    /// WPA2 Personal.
    Wpa2,
    /// WPA2 or WPA3 Personal, as the guest likes.
    Wpa2Wpa3,
    /// WPA3 Personal only, which esp-radio cannot join.
    Wpa3,
}

/// A network in reach.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Network {
    /// The SSID. Only its first 32 bytes are on the air.
    pub name: String,
    /// Not used if the network is open.
    pub password: String,
    /// The signal's strength in dBm.
    pub rssi: i8,
    /// How it checks its guests.
    pub security: Security,
}

impl Network {
    /// A network with these fields.
    pub fn new(name: &str, password: &str, rssi: i8, security: Security) -> Self {
        Self { name: name.into(), password: password.into(), rssi, security }
    }

    pub(super) fn ssid(&self) -> &[u8] {
        &self.name.as_bytes()[..self.name.len().min(32)]
    }
}

/// What the radio gets wrong. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Faults {
    /// No tx-done for a frame that is still pending when the radio stops or its link goes down.
    pub skip_tx_done_at_stop: bool,
    /// No tx-done for every Nth frame, which is still sent. 1 is all, and 0 none.
    pub skip_tx_done_every: u32,
    /// The share of frames that are lost each way, from 0 to 1.
    pub lose_share: f64,
    /// How many of the device's next frames are lost. It counts down.
    pub lose_next: u32,
    /// How many of the next joins are refused. It counts down, except from `u32::MAX`.
    pub refuse_joins: u32,
}

/// What the radio has done since the board was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The device's frames that arrived.
    pub sent: u64,
    /// The frames that were handed to the firmware.
    pub received: u64,
    /// The frames, either way, that a fault or a link going down took.
    pub lost: u64,
    /// The frames, either way, for which there was no buffer.
    pub no_buffer: u64,
    /// The tx-done calls that were left out.
    pub skipped_tx_done: u64,
    /// The joins that succeeded.
    pub joins: u64,
    /// The joins that failed.
    pub failed_joins: u64,
    /// The scans that were started.
    pub scans: u64,
}

/// The far side of a [`WifiBoard`](super::WifiBoard)'s radio.
#[derive(Debug)]
pub struct Air {
    /// These may change at any time.
    pub faults: Faults,
    pub(super) networks: Vec<Network>,
    pub(super) counts: Counts,
    pub(super) country: Option<String>,
    pub(super) random: fastrand::Rng,
    /// The network that the station has lost, until the firmware is told.
    pub(super) dropped: Option<Network>,
    joined: Option<Network>,
    access_point: Option<String>,
    times_up: [u32; 2],
    /// The device's frames so far, for [`Faults::skip_tx_done_every`].
    transmitted: u64,
    to_device: VecDeque<(Interface, Vec<u8>)>,
    from_device: Vec<(Interface, Vec<u8>)>,
}

impl Air {
    pub(super) fn new(networks: Vec<Network>) -> Self {
        Self {
            faults: Faults::default(),
            networks,
            counts: Counts::default(),
            country: None,
            random: fastrand::Rng::with_seed(0),
            dropped: None,
            joined: None,
            access_point: None,
            times_up: [0; 2],
            transmitted: 0,
            to_device: VecDeque::new(),
            from_device: Vec::new(),
        }
    }

    /// The network that the station is on.
    pub fn joined(&self) -> Option<&Network> {
        self.joined.as_ref()
    }

    /// The name of the device's own network, while it is up.
    pub fn access_point(&self) -> Option<&str> {
        self.access_point.as_deref()
    }

    /// Whether frames can pass.
    pub fn is_up(&self, interface: Interface) -> bool {
        match interface {
            Interface::Station => self.joined.is_some(),
            Interface::AccessPoint => self.access_point.is_some(),
        }
    }

    /// How often the interface has come up. It shows a gap too short for [`Self::is_up`].
    pub fn times_up(&self, interface: Interface) -> u32 {
        self.times_up[interface as usize]
    }

    /// Sends the device an Ethernet frame, without its checksum. It is dropped if the interface
    /// is down, if it is not 14 to 1,514 bytes long, or if 64 frames are waiting.
    pub fn send(&mut self, interface: Interface, frame: &[u8]) {
        if !self.is_up(interface) || !FRAME_LENGTHS.contains(&frame.len()) || self.loses() {
            self.counts.lost += 1;
        } else if self.to_device.len() == MOST_WAITING {
            self.counts.no_buffer += 1;
        } else {
            self.to_device.push_back((interface, frame.to_vec()));
        }
    }

    /// The Ethernet frames that the device has sent since the last call.
    pub fn take_frames(&mut self) -> Vec<(Interface, Vec<u8>)> {
        std::mem::take(&mut self.from_device)
    }

    /// The station stops hearing its network. It may join again.
    pub fn drop_network(&mut self) {
        if let Some(network) = self.set_joined(None) {
            self.dropped = Some(network);
        }
    }

    /// The two letters of the country that the firmware set last.
    pub fn country(&self) -> Option<&str> {
        self.country.as_deref()
    }

    /// What the radio has done so far.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Gives the network that the station was on.
    pub(super) fn set_joined(&mut self, network: Option<Network>) -> Option<Network> {
        self.changed(Interface::Station, network.is_some());
        std::mem::replace(&mut self.joined, network)
    }

    pub(super) fn set_access_point(&mut self, name: Option<String>) {
        self.changed(Interface::AccessPoint, name.is_some());
        self.access_point = name;
    }

    fn changed(&mut self, interface: Interface, up: bool) {
        self.times_up[interface as usize] += u32::from(up);
        let waiting = self.to_device.len();
        self.to_device.retain(|(to, _)| *to != interface);
        self.counts.lost += (waiting - self.to_device.len()) as u64;
    }

    pub(super) fn next_for_device(&mut self) -> Option<(Interface, Vec<u8>)> {
        self.to_device.pop_front()
    }

    /// Sends a frame that was queued when [`Self::times_up`] was `link`. Gives the status for its
    /// tx-done, unless that is skipped.
    pub(super) fn transmit(
        &mut self,
        interface: Interface,
        link: u32,
        frame: Vec<u8>,
    ) -> Option<bool> {
        self.transmitted += 1;
        let link_is_gone = !self.is_up(interface) || self.times_up(interface) != link;
        let arrives = !link_is_gone && !count_down(&mut self.faults.lose_next) && !self.loses();
        if arrives {
            self.counts.sent += 1;
            self.from_device.push((interface, frame));
        } else {
            self.counts.lost += 1;
        }
        let skipped = link_is_gone && self.faults.skip_tx_done_at_stop
            || self.transmitted.is_multiple_of(self.faults.skip_tx_done_every.into());
        self.counts.skipped_tx_done += u64::from(skipped);
        (!skipped).then_some(arrives)
    }

    pub(super) fn refuses_join(&mut self) -> bool {
        count_down(&mut self.faults.refuse_joins)
    }

    fn loses(&mut self) -> bool {
        self.random.f64() < self.faults.lose_share
    }
}

/// Whether any were left.
fn count_down(left: &mut u32) -> bool {
    let any = *left > 0;
    *left -= u32::from(any && *left != u32::MAX);
    any
}
