//! Reads the settings that the admin posts.

use heapless::String;

use super::{failure::Failure, json::Value};
use crate::{
    admin::{self, AdminSecret, PasswordLength},
    program::Program,
    settings::{Credentials, DeviceSettings},
};

/// All other names are the program's.
pub(crate) const NAMES: [&str; 5] = ["name", "ssid", "wifi_password", "admin_password", "country"];

pub struct Edit<S> {
    pub device: DeviceSettings,
    pub own: S,
    pub needs_restart: bool,
}

/// What `body` makes of the `old` settings of the device, and of the program's.
///
/// # Errors
///
/// The first field that is unknown or wrong.
pub fn parse<P: Program>(
    body: &[u8],
    old: &DeviceSettings,
    program: &P,
) -> Result<Edit<P::Settings>, Failure> {
    let root = Value::parse(body)?;
    let fields = || root.fields().ok_or_else(|| Failure::field("the body", "a JSON object"));
    let (mut new, mut wifi_password) = (old.clone(), None);
    for field in fields()? {
        match field.name.as_str() {
            "name" => new.name = field.text()?,
            "ssid" if field.value.is_null() => new.network = None,
            "ssid" => {
                let ssid = field.text()?;
                // One network's password is never offered to another.
                let same = old.network.clone().filter(|network| network.ssid == ssid);
                new.network = same.or(Some(Credentials { ssid, password: String::new() }));
            }
            "wifi_password" => wifi_password = Some(field.text()?),
            "admin_password" => {
                let password = field.text::<{ admin::LONGEST }>().map_err(|_| PasswordLength);
                let secret = password.and_then(|password| AdminSecret::new(&password));
                new.admin = Some(secret.map_err(Failure::bad_request)?);
            }
            "country" => {
                new.country = field.or(field.value.string(), "two letters, such as GB")?;
                new.country.make_ascii_uppercase();
            }
            _ => {}
        }
    }
    match (&mut new.network, wifi_password) {
        (Some(network), Some(password)) => network.password = password,
        (None, Some(password)) if !password.is_empty() => {
            return Err(Failure::bad_request("wifi_password needs an ssid"));
        }
        _ => {}
    }
    new.check().map_err(Failure::bad_request)?;
    let (own, restarts) =
        program.edit_settings(fields()?.filter(|field| !NAMES.contains(&field.name.as_str())))?;
    Ok(Edit { needs_restart: restarts || new.country != old.country, device: new, own })
}
