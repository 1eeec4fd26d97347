//! All that the network's tasks share.

use core::{
    cell::{Cell, RefCell},
    net::{IpAddr, Ipv4Addr},
};

use embassy_sync::{blocking_mutex::raw::NoopRawMutex, signal::Signal};
use embassy_time::Instant;
use heapless::{String, Vec};
use steadyled::Chip;

use crate::{
    admin::{AdminSecret, Refusal},
    guesses::Guesses,
    settings::DeviceSettings,
    shared::Shared,
};

/// The device's address on its own access point.
pub const PORTAL_ADDRESS: Ipv4Addr = Ipv4Addr::new(192, 168, 4, 1);

/// What never changes.
#[derive(Clone, Copy, Debug)]
pub struct Identity {
    /// The program's name.
    pub program: &'static str,
    pub version: &'static str,
    pub board: &'static str,
    pub chip: Chip,
    pub mac: [u8; 6],
    /// Fills its argument with bytes that nobody can predict.
    pub random: fn(&mut [u8]),
}

#[cfg(feature = "test-doubles")]
impl Identity {
    /// A device for tests. It has no random numbers.
    pub const LAMP: Self = Self {
        program: "lamp",
        version: "1.0.0",
        board: "esp32c3-devkit",
        chip: Chip::Esp32c3,
        mac: [2; 6],
        random: |_| {},
    };
}

/// Why the last try at joining failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum JoinError {
    #[error("wrong Wi-Fi password")]
    WrongPassword,
    #[error(
        "the network's security does not match: it must offer WPA2 and get its password, or be \
         open and get none; WPA3 alone does not work"
    )]
    Security,
    #[error("the network was not found")]
    NotFound,
    #[error("the network did not let the device join")]
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Network {
    pub ssid: String<32>,
    pub rssi: i8,
    pub secured: bool,
}

/// The Wi-Fi task writes this. It joins whatever `settings.network` names, whenever that changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NetworkStatus {
    /// The address on the saved network, while joined.
    pub address: Option<Ipv4Addr>,
    pub rssi: Option<i8>,
    pub joining: bool,
    pub error: Option<JoinError>,
    /// Whether the access point and its captive portal are open.
    pub portal: bool,
    /// The last scan, strongest first, each name once.
    pub nearby: Vec<Network, 16>,
}

pub struct Device {
    pub identity: Identity,
    /// Only the keeper changes these, once it has saved them.
    pub settings: Shared<DeviceSettings>,
    pub network: Shared<NetworkStatus>,
    pub guesses: RefCell<Guesses>,
    /// Asks the Wi-Fi task for a new scan.
    pub scan: Signal<NoopRawMutex, ()>,
    /// Asks for a restart. Signal it after the answer to the request has gone out.
    pub restart: Signal<NoopRawMutex, ()>,
    /// Asks that all settings are erased, and for a restart.
    pub factory_reset: Signal<NoopRawMutex, ()>,
    /// Tells the program of a short press of the button.
    pub pressed: Signal<NoopRawMutex, ()>,
    /// How many WebSockets are open.
    pub websockets: Cell<u8>,
}

impl Device {
    /// It has a new device's settings until it is loaded.
    pub fn new(identity: Identity) -> Self {
        Self {
            identity,
            settings: Shared::new(DeviceSettings::factory(identity.mac)),
            network: Shared::new(NetworkStatus::default()),
            guesses: RefCell::default(),
            scan: Signal::new(),
            restart: Signal::new(),
            factory_reset: Signal::new(),
            pressed: Signal::new(),
            websockets: Cell::new(0),
        }
    }

    /// Judges one guess at the admin password, whatever the protocol.
    ///
    /// # Errors
    ///
    /// Why the sender is not let in.
    pub fn authenticate(
        &self,
        from: IpAddr,
        now: Instant,
        is_right: impl FnOnce(&AdminSecret) -> bool,
    ) -> Result<(), Refusal> {
        let secret = self.settings.with(|settings| settings.admin).ok_or(Refusal::NoPassword)?;
        self.guesses.borrow_mut().judge(from, now, || is_right(&secret))
    }

    /// Whether anybody may set it up, because it has no admin password yet.
    pub fn in_first_setup(&self) -> bool {
        self.network.with(|network| network.portal)
            && self.settings.with(|settings| settings.admin.is_none())
    }

    /// The name before `.local`: the letters and digits of the device's name, joined by hyphens.
    pub fn host_name(&self) -> String<32> {
        let mut host = String::new();
        self.settings.with(|settings| {
            let words = settings.name.split(|c: char| !c.is_ascii_alphanumeric());
            for word in words.filter(|word| !word.is_empty()) {
                // It is never longer than the name.
                let _ = host.push_str(if host.is_empty() { "" } else { "-" });
                let _ = host.push_str(word);
            }
        });
        host.make_ascii_lowercase();
        if host.is_empty() { DeviceSettings::factory(self.identity.mac).name } else { host }
    }
}
