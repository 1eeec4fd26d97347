//! A radio among made-up networks, for the tests and for `steadyled serve`.

use core::net::Ipv4Addr;

use embassy_time::{Duration, Instant};

use super::radio::{Link, Radio};
use crate::{
    device::{JoinError, Network},
    settings::Credentials,
};

/// A network that is in range for a while, counted from the radio's start.
#[derive(Clone, Copy)]
pub struct ScriptedNetwork {
    ssid: &'static str,
    password: &'static str,
    rssi: i8,
    from: Duration,
    until: Duration,
}

impl ScriptedNetwork {
    /// A network that is always there. An empty password makes it an open one.
    pub const fn new(ssid: &'static str, password: &'static str, rssi: i8) -> Self {
        Self { ssid, password, rssi, from: Duration::MIN, until: Duration::MAX }
    }

    pub const fn appearing_at(self, from: Duration) -> Self {
        Self { from, ..self }
    }

    pub const fn vanishing_at(self, until: Duration) -> Self {
        Self { until, ..self }
    }

    /// What a device must have saved to join it. Text that is too long is left out.
    pub fn credentials(&self) -> Credentials {
        Credentials {
            ssid: self.ssid.try_into().unwrap_or_default(),
            password: self.password.try_into().unwrap_or_default(),
        }
    }
}

/// It answers at once, so a device whose saved network is in range starts as joined.
pub struct ScriptedRadio<'a> {
    networks: &'a [ScriptedNetwork],
    address: Ipv4Addr,
    clock: fn() -> Instant,
    start: Instant,
    joined: Option<ScriptedNetwork>,
}

impl<'a> ScriptedRadio<'a> {
    /// The networks of `steadyled serve`. It starts as joined to the first.
    pub const NEIGHBOURHOOD: &'static [ScriptedNetwork] = &[
        ScriptedNetwork::new("Home", "correct horse", -48),
        ScriptedNetwork::new("Cafe", "", -67),
        ScriptedNetwork::new("Next door", "battery staple", -80),
    ];

    /// A radio that gets `address` on each of `networks`.
    pub fn new(networks: &'a [ScriptedNetwork], address: Ipv4Addr) -> Self {
        Self::with_clock(networks, address, Instant::now)
    }

    pub(super) fn with_clock(
        networks: &'a [ScriptedNetwork],
        address: Ipv4Addr,
        clock: fn() -> Instant,
    ) -> Self {
        Self { networks, address, clock, start: clock(), joined: None }
    }

    fn in_range(&self, network: &ScriptedNetwork) -> bool {
        (network.from..network.until).contains(&((self.clock)() - self.start))
    }
}

impl Radio for ScriptedRadio<'_> {
    async fn join(&mut self, wanted: &Credentials) -> Result<(), JoinError> {
        let network = self.networks.iter().find(|it| wanted.ssid == it.ssid && self.in_range(it));
        let network = network.ok_or(JoinError::NotFound)?;
        if wanted.password != network.password {
            return Err(JoinError::WrongPassword);
        }
        self.joined = Some(*network);
        Ok(())
    }

    async fn leave(&mut self) {
        self.joined = None;
    }

    fn link(&mut self) -> Option<Link> {
        self.joined = self.joined.filter(|network| self.in_range(network));
        self.joined.map(|network| Link { address: self.address, rssi: Some(network.rssi) })
    }

    async fn set_access_point(&mut self, _name: Option<&str>) -> bool {
        true
    }

    fn has_guests(&mut self) -> bool {
        false
    }

    async fn scan(&mut self, mut found: impl FnMut(Network)) -> bool {
        for network in self.networks.iter().filter(|network| self.in_range(network)) {
            let Credentials { ssid, password } = network.credentials();
            found(Network { ssid, rssi: network.rssi, secured: !password.is_empty() });
        }
        true
    }
}
