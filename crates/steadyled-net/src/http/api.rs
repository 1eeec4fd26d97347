//! The answers of the `/api` routes.

use core::{
    fmt::{self, Write},
    net::Ipv4Addr,
};

use serde::Serialize;

use super::{
    json::{AsText, Json, Members, Quoted, comma},
    response::Rest,
    route::ApiDocument,
};
use crate::{
    device::{Device, JoinError},
    program::Program,
};

/// All but the name, which opens the object. The program's members follow.
#[derive(Serialize)]
struct Status<'a> {
    host: &'a str,
    program: &'a str,
    version: &'a str,
    board: &'a str,
    chip: &'a str,
    setup: bool,
    admin_set: bool,
    network: Link<'a>,
    warning: Option<&'a str>,
}

#[derive(Serialize)]
struct Link<'a> {
    ssid: Option<&'a str>,
    address: Option<AsText<Ipv4Addr>>,
    rssi: Option<i8>,
    joining: bool,
    error: Option<AsText<JoinError>>,
    portal: bool,
}

/// As [`Status`].
#[derive(Serialize)]
struct Settings<'a> {
    ssid: Option<&'a str>,
    country: &'a str,
}

#[derive(Serialize)]
struct Restarting<'a> {
    restarting: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<&'a str>,
}

pub fn write_part(
    device: &Device,
    program: &impl Program,
    document: ApiDocument,
    index: usize,
    out: &mut dyn Write,
) -> Result<Rest, fmt::Error> {
    let (settings, warning) = (device.settings.get(), program.warning());
    let (name, ssid) =
        (Quoted(&settings.name), settings.network.as_ref().map(|it| it.ssid.as_str()));
    match document {
        ApiDocument::Networks => return networks(device, index, out),
        ApiDocument::Restarting(restarting) => {
            return write!(out, "{}", Json(Restarting { restarting, warning }))
                .map(|()| Rest::Done);
        }
        ApiDocument::Status => {
            let status = Status {
                host: &device.host_name(),
                program: device.identity.program,
                version: device.identity.version,
                board: device.identity.board,
                chip: device.identity.chip.id(),
                setup: device.in_first_setup(),
                admin_set: settings.admin.is_some(),
                network: device.network.with(|network| Link {
                    ssid,
                    address: network.address.map(AsText),
                    rssi: network.rssi,
                    joining: network.joining,
                    error: network.error.map(AsText),
                    portal: network.portal,
                }),
                warning,
            };
            write!(out, r#"{{"name":{name}{}"#, Members(status))?;
            program.write_status(out)?;
        }
        ApiDocument::Settings => {
            write!(
                out,
                r#"{{"name":{name}{}"#,
                Members(Settings { ssid, country: &settings.country })
            )?;
            program.write_settings(out)?;
        }
    }
    out.write_char('}').map(|()| Rest::Done)
}

/// A part for each network.
fn networks(device: &Device, index: usize, out: &mut dyn Write) -> Result<Rest, fmt::Error> {
    if index == 0 {
        out.write_str(r#"{"networks":["#)?;
    }
    device.network.with(|status| match status.nearby.get(index) {
        Some(network) => write!(out, "{}{}", comma(index), Json(network)).map(|()| Rest::More),
        None => out.write_str("]}").map(|()| Rest::Done),
    })
}
