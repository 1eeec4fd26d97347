//! Reads a request's head, and decides whether its sender may have what it asks for.

use core::net::IpAddr;

use base64::{Engine, engine::general_purpose::STANDARD};
use edge_http::{BodyType, Method, ws};
use embassy_time::Instant;
use heapless::String;

pub use super::origin::{Head, MOST_HEADERS};
use super::{
    body::Expected,
    failure::Failure,
    origin::{is_cross_origin, is_get_of_another_site, is_our_host, values},
    route::{Access, Target},
    router,
};
use crate::{
    admin::{AdminSecret, Refusal},
    device::Device,
    program::Program,
};

/// A request that may go ahead.
pub struct Admitted<A> {
    pub target: Target<A>,
    pub body: Expected,
    /// Whether it was let in without a password, because the device has none yet.
    pub first_setup: bool,
    /// Whether it has given the admin password.
    pub is_admin: bool,
    /// What a request for a WebSocket needs.
    pub upgrade: Option<Upgrade>,
}

pub struct Upgrade {
    pub accept: String<28, u8>,
    /// What its password has matched, if it gave one.
    pub secret: Option<AdminSecret>,
}

/// # Errors
///
/// Why the request is refused.
pub fn admit<P: Program>(
    device: &Device,
    program: &P,
    head: &Head<'_>,
    from: IpAddr,
    now: Instant,
) -> Result<Admitted<P::Action>, Failure> {
    let kind = body_type(head)?;
    let (target, access) = route(device, program, head)?;
    let first_setup = access == Access::AdminOrFirstSetup && device.in_first_setup();
    let is_admin = match access {
        Access::Open => false,
        Access::OpenOrAdmin => values(head, "Authorization").next().is_some(),
        Access::AdminOrFirstSetup | Access::Admin => !first_setup,
    };
    if is_admin {
        check_password(device, head, from, now)?;
    }
    let waits_for_continue =
        head.http11 && values(head, "Expect").any(|v| v.eq_ignore_ascii_case(b"100-continue"));
    let secret = device.settings.with(|settings| settings.admin).filter(|_| is_admin);
    let upgrade = matches!(target, Target::WebSocket).then(|| upgrade(head, secret)).transpose()?;
    Ok(Admitted {
        target,
        body: Expected { kind, waits_for_continue },
        first_setup,
        is_admin,
        upgrade,
    })
}

fn upgrade(head: &Head<'_>, secret: Option<AdminSecret>) -> Result<Upgrade, Failure> {
    let is_asked = head.method == Method::Get
        && values(head, "Upgrade").any(|to| to.eq_ignore_ascii_case(b"websocket"))
        && values(head, "Sec-WebSocket-Version").any(|version| version == b"13");
    let key = values(head, "Sec-WebSocket-Key").next().and_then(|key| str::from_utf8(key).ok());
    let key = key
        .filter(|_| is_asked)
        .ok_or(Failure::bad_request("this path is a WebSocket, of version 13"))?;
    let accept = ws::sec_key_response(key, &mut [0; _]).try_into().unwrap_or_default();
    Ok(Upgrade { accept, secret })
}

/// Requests from other sites are turned away here, before they can use up the guesses.
fn route<P: Program>(
    device: &Device,
    program: &P,
    head: &Head<'_>,
) -> Result<(Target<P::Action>, Access), Failure> {
    let portal_is_open = device.network.with(|network| network.portal);
    let name = device.host_name();
    if !values(head, "Host").all(|host| is_our_host(host, &name)) {
        if portal_is_open {
            return Ok((router::to_setup(program, true), Access::Open));
        }
        let why = format_args!("the Host is not this device: use its address, or {name}.local");
        return Err(Failure::new(403, why));
    }
    let found = router::find(program, head.method, head.path, portal_is_open);
    let is_changing_get = matches!(found, Ok((_, true)));
    let route = found.map(|(route, _)| route);
    // Another site may link to the page.
    let is_public = head.method == Method::Get
        && matches!(route, Ok((Target::File(_) | Target::Redirect(_), Access::Open)));
    if !is_public && is_cross_origin(head) || is_changing_get && is_get_of_another_site(head) {
        return Err(Failure::new(403, "requests from another origin are refused"));
    }
    route
}

fn check_password(
    device: &Device,
    head: &Head<'_>,
    from: IpAddr,
    now: Instant,
) -> Result<(), Failure> {
    if device.settings.with(|settings| settings.admin.is_none()) {
        return Err(Refusal::NoPassword.into());
    }
    let mut decoded = [0; 192];
    let password = values(head, "Authorization")
        .next()
        .and_then(|value| basic_password(value, &mut decoded))
        .ok_or_else(|| Failure::new(401, "this needs the admin password, sent as HTTP Basic"))?;
    Ok(device.authenticate(from, now, |secret| secret.matches(password))?)
}

fn basic_password<'a>(value: &[u8], decoded: &'a mut [u8]) -> Option<&'a [u8]> {
    let (_, encoded) =
        value.split_at_checked(6).filter(|(scheme, _)| scheme.eq_ignore_ascii_case(b"Basic "))?;
    let length = STANDARD.decode_slice(encoded.trim_ascii(), decoded).ok()?;
    decoded[..length].splitn(2, |&byte| byte == b':').nth(1).filter(|password| !password.is_empty())
}

/// edge-http's own reading of these headers panics on a length that is no number.
fn body_type(head: &Head<'_>) -> Result<BodyType, Failure> {
    let mut lengths = values(head, "Content-Length");
    let mut encodings = values(head, "Transfer-Encoding");
    match (lengths.next(), encodings.next(), lengths.next().or(encodings.next())) {
        (None, None, _) => Ok(BodyType::ContentLen(0)),
        (Some(length), None, None) => str::from_utf8(length)
            .ok()
            .filter(|length| !length.starts_with('+'))
            .and_then(|length| length.parse().ok())
            .map(BodyType::ContentLen)
            .ok_or_else(|| Failure::field("Content-Length", "a number")),
        (None, Some(name), None) if name.eq_ignore_ascii_case(b"chunked") => Ok(BodyType::Chunked),
        _ => Err(Failure::bad_request("a body must have one Content-Length, or be chunked")),
    }
}
