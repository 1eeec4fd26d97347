//! The stand-in's modes, scans and joins, and the events that they cause.
//!
//! All networks are on channel 6. A join takes 0.5 s, or 2 s if it fails. These times are made up,
//! and the reasons for a disconnection follow their names in Espressif's headers; a real router may
//! give others. The access point's guests cause no events, and are not asked for a password.

use std::collections::VecDeque;

use steadyled_wave::{MILLISECOND, Picos};

use super::air::{Air, Interface, Network, Security};
use super::records::{Config, Event, OPEN, Reason, ScanConfig, auth_mode, error};

const JOIN_TIME: Picos = 500 * MILLISECOND;
const FAILED_JOIN_TIME: Picos = 2000 * MILLISECOND;
const SHORTEST_PASSWORD: usize = 8;

/// An `esp_err_t` other than `ESP_OK`.
pub(super) type Refusal = u32;

#[derive(Default)]
pub(super) struct Link {
    /// A bit for each [`Interface`].
    pub mode: u32,
    pub started: bool,
    pub configs: [Config; 2],
    /// Those that the task has yet to post.
    pub events: VecDeque<Event>,
    /// The last scan's networks that the firmware has not read, strongest first.
    pub found: VecDeque<Network>,
    /// When the join or the scan ends, and how.
    join: Option<(Picos, Result<Network, Reason>)>,
    scan: Option<(Picos, Vec<Network>)>,
}

impl Link {
    fn has(&self, interface: Interface) -> bool {
        self.mode >> interface as u32 & 1 != 0
    }

    fn is_running(&self, interface: Interface) -> bool {
        self.started && self.has(interface)
    }

    /// Starts and stops the interfaces that the change concerns.
    pub fn switch(&mut self, air: &mut Air, started: bool, mode: u32) {
        let both = [Interface::Station, Interface::AccessPoint];
        let before = both.map(|interface| self.is_running(interface));
        (self.started, self.mode) = (started, mode);
        for (interface, was_running) in both.into_iter().zip(before) {
            match (interface, was_running, self.is_running(interface)) {
                (Interface::Station, false, true) => self.events.push_back(Event::StationStart),
                (Interface::Station, true, false) => {
                    self.leave(air);
                    self.scan = None;
                    self.events.push_back(Event::StationStop);
                }
                (Interface::AccessPoint, false, true) => self.open_access_point(air),
                (Interface::AccessPoint, true, false) => self.close_access_point(air),
                _ => {}
            }
        }
    }

    fn open_access_point(&mut self, air: &mut Air) {
        let name = self.configs[Interface::AccessPoint as usize].own_ssid();
        air.set_access_point(Some(String::from_utf8_lossy(name).into_owned()));
        self.events.push_back(Event::AccessPointStart);
    }

    fn close_access_point(&mut self, air: &mut Air) {
        air.set_access_point(None);
        self.events.push_back(Event::AccessPointStop);
    }

    pub fn configure(
        &mut self,
        air: &mut Air,
        interface: Interface,
        config: Config,
    ) -> Result<(), Refusal> {
        let is_station = interface == Interface::Station;
        if !self.has(interface) {
            return Err(error::MODE);
        } else if is_station && self.join.is_some() {
            return Err(error::STATE);
        } else if !is_station
            && config.own_auth_mode() != OPEN
            && config.password().len() < SHORTEST_PASSWORD
        {
            return Err(error::PASSWORD);
        }
        self.configs[interface as usize] = config;
        if !is_station && self.started {
            self.close_access_point(air);
            self.open_access_point(air);
        }
        Ok(())
    }

    fn need_station(&self) -> Result<(), Refusal> {
        match (self.started, self.has(Interface::Station)) {
            (false, _) => Err(error::NOT_STARTED),
            (_, false) => Err(error::MODE),
            _ => Ok(()),
        }
    }

    pub fn connect(&mut self, air: &mut Air, now: Picos) -> Result<(), Refusal> {
        self.need_station()?;
        let config = &self.configs[Interface::Station as usize];
        if config.ssid().is_empty() {
            return Err(error::SSID);
        } else if self.join.is_some() || air.joined().is_some() {
            return Err(error::CONNECTION);
        }
        let outcome = choose(&air.networks, config).and_then(|network| {
            let is_open = network.security == Security::Open;
            if air.refuses_join() {
                Err(Reason::AuthenticationExpired)
            } else if is_open || network.password.as_bytes() == config.password() {
                Ok(network)
            } else {
                Err(Reason::HandshakeTimeout)
            }
        });
        let time = if outcome.is_ok() { JOIN_TIME } else { FAILED_JOIN_TIME };
        self.join = Some((now + time, outcome));
        if self.scan.take().is_some() {
            self.events.push_back(Event::ScanDone { aborted: true, found: 0 });
        }
        Ok(())
    }

    pub fn disconnect(&mut self, air: &mut Air) -> Result<(), Refusal> {
        self.need_station()?;
        self.leave(air);
        Ok(())
    }

    fn leave(&mut self, air: &mut Air) {
        if let Some(network) = air.set_joined(None).or(air.dropped.take()) {
            self.disconnected(network.ssid().to_vec(), Reason::Left);
        } else if self.join.take().is_some() {
            self.disconnected(self.wanted(), Reason::Left);
        }
    }

    fn wanted(&self) -> Vec<u8> {
        self.configs[Interface::Station as usize].ssid().to_vec()
    }

    fn disconnected(&mut self, ssid: Vec<u8>, reason: Reason) {
        self.events.push_back(Event::Disconnected { ssid, reason });
    }

    pub fn scan(
        &mut self,
        air: &mut Air,
        now: Picos,
        config: &ScanConfig,
        only: Option<&[u8]>,
    ) -> Result<(), Refusal> {
        self.need_station()?;
        if self.join.is_some() {
            return Err(error::STATE);
        }
        let mut heard = air.networks.clone();
        heard.retain(|network| match only {
            Some(ssid) => network.ssid() == ssid,
            None => config.show_hidden || !network.name.is_empty(),
        });
        heard.sort_by_key(|network| std::cmp::Reverse(network.rssi));
        air.counts.scans += 1;
        self.found.clear();
        let time = config.milliseconds.saturating_mul(MILLISECOND);
        self.scan = Some((now.saturating_add(time), heard));
        Ok(())
    }

    /// Ends the scan and the join whose time has come, and notices a network that is gone.
    pub fn catch_up(&mut self, air: &mut Air, now: Picos) {
        if let Some(network) = air.dropped.take() {
            self.disconnected(network.ssid().to_vec(), Reason::BeaconTimeout);
        }
        if let Some((_, heard)) = self.scan.take_if(|(end, _)| *end <= now) {
            self.events.push_back(Event::ScanDone { aborted: false, found: heard.len() });
            self.found = heard.into();
        }
        match self.join.take_if(|(end, _)| *end <= now) {
            Some((_, Ok(network))) => {
                air.counts.joins += 1;
                air.set_joined(Some(network.clone()));
                self.events.push_back(Event::Connected(network));
            }
            Some((_, Err(reason))) => {
                air.counts.failed_joins += 1;
                self.disconnected(self.wanted(), reason);
            }
            None => {}
        }
    }
}

/// The strongest network that suits the station, or why there is none.
fn choose(networks: &[Network], config: &Config) -> Result<Network, Reason> {
    let objection = |network: &Network| {
        let (has_password, is_open) =
            (!config.password().is_empty(), network.security == Security::Open);
        if network.rssi < config.least_rssi() {
            Some(Reason::SignalTooWeak)
        } else if u32::from(auth_mode(network.security)) < config.least_auth_mode()
            || is_open && has_password
        {
            Some(Reason::SecurityTooWeak)
        } else if network.security == Security::Wpa3 || !is_open && !has_password {
            Some(Reason::IncompatibleSecurity)
        } else {
            None
        }
    };
    let named = networks.iter().filter(|network| network.ssid() == config.ssid());
    let best = named.max_by_key(|network| (objection(network).is_none(), network.rssi));
    let best = best.ok_or(Reason::NotFound)?;
    objection(best).map_or_else(|| Ok(best.clone()), Err)
}
