//! The answers of the `/api` routes.

use core::fmt::{self, Write};

use super::{
    json::{OrNull, Quoted, comma},
    response::Rest,
    route::ApiDocument,
};
use crate::{device::Device, program::Program, settings::DeviceSettings};

pub fn write_part(
    device: &Device,
    program: &impl Program,
    document: ApiDocument,
    index: usize,
    out: &mut dyn Write,
) -> Result<Rest, fmt::Error> {
    let warning = OrNull(program.warning().map(Quoted));
    match document {
        ApiDocument::Networks => return networks(device, index, out),
        ApiDocument::Status => {
            status(device, out)?;
            write!(out, r#","warning":{warning}"#)?;
            program.write_status(out)?;
        }
        ApiDocument::Settings => {
            device.settings.with(|it| {
                let (name, ssid, country) = (Quoted(&it.name), ssid(it), Quoted(&it.country));
                write!(out, r#"{{"name":{name},"ssid":{ssid},"country":{country}"#)
            })?;
            program.write_settings(out)?;
        }
        ApiDocument::Restarting(restarting) => {
            write!(out, r#"{{"restarting":{restarting}"#)?;
            if program.warning().is_some() {
                write!(out, r#","warning":{warning}"#)?;
            }
        }
    }
    out.write_char('}').map(|()| Rest::Done)
}

fn ssid(settings: &DeviceSettings) -> impl fmt::Display {
    OrNull(settings.network.as_ref().map(|network| Quoted(&network.ssid)))
}

fn status(device: &Device, out: &mut dyn Write) -> fmt::Result {
    let (settings, identity) = (device.settings.get(), device.identity);
    write!(
        out,
        concat!(
            r#"{{"name":{},"host":"{}","program":{},"version":{},"board":"{}","chip":"{}","#,
            r#""setup":{},"admin_set":{},"#,
        ),
        Quoted(&settings.name),
        device.host_name(),
        Quoted(identity.program),
        Quoted(identity.version),
        identity.board,
        identity.chip.id(),
        device.in_first_setup(),
        settings.admin.is_some(),
    )?;
    device.network.with(|network| {
        write!(
            out,
            r#""network":{{"ssid":{},"address":{},"rssi":{},"joining":{},"error":{},"portal":{}}}"#,
            ssid(&settings),
            OrNull(network.address.map(Quoted)),
            OrNull(network.rssi),
            network.joining,
            OrNull(network.error.map(Quoted)),
            network.portal,
        )
    })
}

/// A part for each network.
fn networks(device: &Device, index: usize, out: &mut dyn Write) -> Result<Rest, fmt::Error> {
    if index == 0 {
        out.write_str(r#"{"networks":["#)?;
    }
    let Some(network) = device.network.with(|status| status.nearby.get(index).cloned()) else {
        return out.write_str("]}").map(|()| Rest::Done);
    };
    let (ssid, rssi, secured) = (Quoted(network.ssid), network.rssi, network.secured);
    write!(out, r#"{}{{"ssid":{ssid},"rssi":{rssi},"secured":{secured}}}"#, comma(index))?;
    Ok(Rest::More)
}
