//! Reads a request's head, and decides whether its sender may have what it asks for.

use core::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use base64::{Engine, engine::general_purpose::STANDARD};
use edge_http::{BodyType, Method, RequestHeaders};
use embassy_time::Instant;

use super::{
    body::Expected,
    failure::Failure,
    route::{Access, Target},
    router,
};
use crate::{admin::Refusal, device::Device, program::Program};

pub const MOST_HEADERS: usize = 32;

pub type Head<'a> = RequestHeaders<'a, MOST_HEADERS>;

/// A request that may go ahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Admitted<A> {
    pub target: Target<A>,
    pub body: Expected,
    /// Whether it was let in without a password, because the device has none yet.
    pub first_setup: bool,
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
    if access != Access::Open && !first_setup {
        check_password(device, head, from, now)?;
    }
    let waits_for_continue =
        head.http11 && values(head, "Expect").any(|v| v.eq_ignore_ascii_case(b"100-continue"));
    Ok(Admitted { target, body: Expected { kind, waits_for_continue }, first_setup })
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
    let route = router::find(program, head.method, head.path, portal_is_open);
    // Another site may link to the page.
    let is_public = head.method == Method::Get
        && matches!(route, Ok((Target::File(_) | Target::Redirect(_), Access::Open)));
    if !is_public && is_cross_origin(head) {
        return Err(Failure::new(403, "requests from another origin are refused"));
    }
    route
}

fn values<'a>(head: &'a Head<'_>, name: &'a str) -> impl Iterator<Item = &'a [u8]> {
    let named = head.headers.iter_raw().filter(|(other, _)| other.eq_ignore_ascii_case(name));
    named.map(|(_, value)| value.trim_ascii())
}

/// Whether `host` is a name that no outside DNS server can have pointed at us.
fn is_our_host(host: &[u8], name: &str) -> bool {
    let Ok(host) = str::from_utf8(host) else { return false };
    let host = match host.rsplit_once(':') {
        Some((host, port)) if port.parse::<u16>().is_ok() => host,
        _ => host,
    };
    if let Some(address) = host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
        return address.parse::<Ipv6Addr>().is_ok();
    }
    // Apps that found us by mDNS keep the final dot.
    let host = host.strip_suffix('.').unwrap_or(host);
    let (label, domain) = host.split_once('.').unwrap_or((host, "local"));
    host.parse::<Ipv4Addr>().is_ok()
        || host.eq_ignore_ascii_case("localhost")
        || label.eq_ignore_ascii_case(name) && domain.eq_ignore_ascii_case("local")
}

fn is_cross_origin(head: &Head<'_>) -> bool {
    fn without_default_port(host: &[u8]) -> &[u8] {
        host.strip_suffix(b":80").unwrap_or(host)
    }
    let host = values(head, "Host").next().map(without_default_port);
    let is_ours = |origin: &[u8]| {
        let origin = origin.strip_prefix(b"http://").map(without_default_port);
        origin.zip(host).is_some_and(|(origin, host)| origin.eq_ignore_ascii_case(host))
    };
    !values(head, "Origin").all(is_ours)
        || !values(head, "Sec-Fetch-Site").all(|site| matches!(site, b"same-origin" | b"none"))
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
