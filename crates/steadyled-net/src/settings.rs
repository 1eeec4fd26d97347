//! What the owner sets up once, whatever the program.

use heapless::{String, Vec};

use crate::{
    admin::AdminSecret,
    record::{Key, Record, parse},
};

/// ESP-IDF's code for no country in particular.
pub const WORLD: &str = "01";

/// A Wi-Fi network. It has no `Debug`, to keep the password out of logs.
#[derive(Clone, PartialEq, Eq)]
pub struct Credentials {
    pub ssid: String<32>,
    /// Empty for an open network.
    pub password: String<64>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct DeviceSettings {
    /// What people see. Any text; the host name is made from it.
    pub name: String<32>,
    pub network: Option<Credentials>,
    /// Until there is one, updates and settings are off, but for the first set-up.
    pub admin: Option<AdminSecret>,
    /// Two capitals of ISO 3166, or [`WORLD`]. A change takes effect at the next restart.
    pub country: String<2>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InvalidSettings {
    #[error("the name must not be empty, or hold control characters")]
    Name,
    #[error("the network's name must not be empty")]
    Ssid,
    #[error(
        "a Wi-Fi password has 8 to 63 characters or 64 hex digits, or none for an open network"
    )]
    WifiPassword,
    #[error("the country must be two letters, such as GB, or {WORLD} for none")]
    Country,
}

impl DeviceSettings {
    /// A new device's settings.
    pub fn factory(mac: [u8; 6]) -> Self {
        Self {
            name: heapless::format!("steadyled-{:02x}{:02x}{:02x}", mac[3], mac[4], mac[5])
                .unwrap_or_default(),
            network: None,
            admin: None,
            country: WORLD.try_into().unwrap_or_default(),
        }
    }

    /// # Errors
    ///
    /// The first thing that would keep these settings from working.
    pub fn check(&self) -> Result<(), InvalidSettings> {
        if self.name.trim().is_empty() || self.name.contains(char::is_control) {
            return Err(InvalidSettings::Name);
        }
        if let Some(Credentials { ssid, password }) = &self.network {
            let is_key =
                password.len() == 64 && password.bytes().all(|byte| byte.is_ascii_hexdigit());
            if ssid.is_empty() {
                return Err(InvalidSettings::Ssid);
            } else if !matches!(password.len(), 0 | 8..=63) && !is_key {
                return Err(InvalidSettings::WifiPassword);
            }
        }
        if self.country != WORLD && !matches!(self.country.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z']) {
            return Err(InvalidSettings::Country);
        }
        Ok(())
    }

    /// One bad part must not cost the owner the others, least of all the admin password.
    pub(crate) fn mend(&mut self, factory: &Self) {
        while let Err(error) = self.check() {
            log::warn!("a saved setting is not used: {error}");
            match error {
                InvalidSettings::Name => self.name = factory.name.clone(),
                InvalidSettings::Ssid | InvalidSettings::WifiPassword => self.network = None,
                InvalidSettings::Country => self.country = factory.country.clone(),
            }
        }
    }
}

/// The controller's settings have the other tags of this record.
impl Record for DeviceSettings {
    const KEY: Key = Key::Settings;

    fn owns(tag: u8) -> bool {
        matches!(tag, 1..=4 | 13)
    }

    fn write_fields(&self, put: &mut impl FnMut(u8, &[u8])) {
        put(1, self.name.as_bytes());
        if let Some(network) = &self.network {
            put(2, network.ssid.as_bytes());
            put(3, network.password.as_bytes());
        }
        if let Some(admin) = &self.admin {
            put(4, &admin.md5.into_iter().chain(admin.sha256).collect::<Vec<u8, 48>>());
        }
        if self.country != WORLD {
            put(13, self.country.as_bytes());
        }
    }

    fn read_field(&mut self, tag: u8, value: &[u8]) -> Option<()> {
        match tag {
            1 => self.name = parse(value)?,
            2 => self.network = Some(Credentials { ssid: parse(value)?, password: String::new() }),
            3 => self.network.as_mut()?.password = parse(value)?,
            4 => {
                let (md5, sha256) = value.split_first_chunk()?;
                self.admin = Some(AdminSecret { md5: *md5, sha256: sha256.try_into().ok()? });
            }
            13 => self.country = parse(value)?,
            _ => return None,
        }
        Some(())
    }
}
