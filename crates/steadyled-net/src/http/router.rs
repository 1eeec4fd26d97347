//! From a method and a path to what they ask for.

use edge_http::Method;

use super::{
    failure::Failure,
    response::{File, Redirect},
    route::{Access, ApiDocument, Methods, Target},
};
use crate::program::Program;

/// What phones and desktops fetch to learn whether a network has a captive portal.
const PROBES: [&str; 9] = [
    "/generate_204",
    "/gen_204",
    "/hotspot-detect.html",
    "/library/test/success.html",
    "/connecttest.txt",
    "/ncsi.txt",
    "/redirect",
    "/success.txt",
    "/canonical.html",
];

/// One file, since a browser would ask for several at once, and the device has few sockets.
const SCRIPT: &str = concat!(
    include_str!("../../web/document.js"),
    include_str!("../../web/requests.js"),
    include_str!("../../web/system.js"),
    include_str!("../../web/settings.js"),
    include_str!("../../web/wifi.js"),
    include_str!("../../web/views.js"),
);
const HTML: &str = include_str!("../../web/index.html");
const STYLE: &str = include_str!("../../web/style.css");

type Found<P> = (Target<<P as Program>::Action>, Access);

/// WLED's clients start a query with `&` too.
pub fn split_query(target: &str) -> (&str, Option<&str>) {
    target.split_once(['?', '&']).map_or((target, None), |(path, query)| (path, Some(query)))
}

/// A program cannot take the paths that set-up and updates need. It can take all others. The flag says
/// whether this is a `GET` that changes something.
pub fn find<P: Program>(
    program: &P,
    method: Method,
    target: &str,
    portal_is_open: bool,
) -> Result<(Found<P>, bool), Failure> {
    let (path, _) = split_query(target);
    let path = path.strip_suffix('/').unwrap_or(path);
    let mut methods = reserved::<P>(path);
    if methods.is_none() {
        methods = program.route(path);
    }
    if methods.is_none() {
        let is_probe = portal_is_open && PROBES.contains(&path);
        let probe = is_probe.then(|| Methods::get(to_setup(program, false), Access::Open));
        methods = probe.unwrap_or_else(|| page::<P>(path));
    }
    let found = match method {
        _ if methods.is_none() => return Err(Failure::new(404, "there is nothing at this path")),
        Method::Get => methods.get,
        Method::Head => methods.get.filter(|_| !methods.get_changes),
        // WLED takes PUT and PATCH as well.
        Method::Post | Method::Put | Method::Patch => methods.post,
        _ => None,
    };
    let found = found.map(|found| (found, method == Method::Get && methods.get_changes));
    found.ok_or_else(|| Failure::new(405, format_args!("this path does not take {method}")))
}

/// The way to the set-up page.
pub fn to_setup<P: Program>(program: &P, to_portal_address: bool) -> Target<P::Action> {
    let path = if program.route("").is_none() { "/" } else { "/setup" };
    Target::Redirect(Redirect { to_portal_address, path })
}

fn reserved<P: Program>(path: &str) -> Methods<P::Action> {
    let setup = |document| Methods::get(Target::Read(document), Access::AdminOrFirstSetup);
    match path {
        "/api/status" => Methods::get(Target::Read(ApiDocument::Status), Access::Open),
        "/api/networks" => setup(ApiDocument::Networks),
        "/api/settings" => {
            setup(ApiDocument::Settings).and_post(Target::SetSettings, Access::AdminOrFirstSetup)
        }
        "/api/update" => Methods::NONE.and_post(Target::Update, Access::Admin),
        "/api/restart" => Methods::NONE.and_post(Target::Restart, Access::Admin),
        _ => path.strip_prefix("/setup").map_or(Methods::NONE, page::<P>),
    }
}

fn page<P: Program>(path: &str) -> Methods<P::Action> {
    let (content_type, parts) = match path {
        "" | "/index.html" => ("text/html", [HTML, P::PAGE.html]),
        "/app.js" => ("text/javascript", [SCRIPT, P::PAGE.script]),
        "/style.css" => ("text/css", [STYLE, P::PAGE.style]),
        _ => return Methods::NONE,
    };
    Methods::get(Target::File(File { content_type, parts: parts.map(str::as_bytes) }), Access::Open)
}
