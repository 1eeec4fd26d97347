//! Whether a request is meant for this device, and whether a page of another site has sent it.

use core::net::{Ipv4Addr, Ipv6Addr};

use edge_http::RequestHeaders;

pub const MOST_HEADERS: usize = 32;

pub type Head<'a> = RequestHeaders<'a, MOST_HEADERS>;

pub fn values<'a>(head: &'a Head<'_>, name: &'a str) -> impl Iterator<Item = &'a [u8]> {
    let named = head.headers.iter_raw().filter(|(other, _)| other.eq_ignore_ascii_case(name));
    named.map(|(_, value)| value.trim_ascii())
}

/// Whether `host` is a name that no outside DNS server can have pointed at us.
pub fn is_our_host(host: &[u8], name: &str) -> bool {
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

/// Whether `origin` is the one that the request is sent to.
fn is_own(head: &Head<'_>, origin: &[u8]) -> bool {
    fn without_default_port(host: &[u8]) -> &[u8] {
        host.strip_suffix(b":80").unwrap_or(host)
    }
    let host = values(head, "Host").next().map(without_default_port);
    origin
        .strip_prefix(b"http://")
        .map(without_default_port)
        .zip(host)
        .is_some_and(|(it, host)| it.eq_ignore_ascii_case(host))
}

pub fn is_cross_origin(head: &Head<'_>) -> bool {
    !values(head, "Origin").all(|origin| is_own(head, origin))
        || !values(head, "Sec-Fetch-Site").all(|site| matches!(site, b"same-origin" | b"none"))
}

/// Over plain HTTP a browser marks a `GET` with neither of the headers above. So this goes by the
/// page that it names, or else by whether a browser asks for something other than a page.
pub fn is_get_of_another_site(head: &Head<'_>) -> bool {
    if let Some(referrer) = values(head, "Referer").next() {
        let mut slashes = (0..referrer.len()).filter(|&at| referrer[at] == b'/');
        let path = slashes.nth(2).unwrap_or(referrer.len());
        return !is_own(head, &referrer[..path]);
    }
    let is_browser = values(head, "User-Agent").any(|agent| agent.starts_with(b"Mozilla/"))
        && values(head, "Accept-Language").next().is_some();
    is_browser && !values(head, "Accept").any(|kinds| kinds.starts_with(b"text/html"))
}
