//! A program's own routes, and what their handlers read of a request.

use std::{
    fmt::Write as _,
    io::{self, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    thread,
};

use async_io::Async;
use edge_nal::TcpAccept;
use edge_nal_std::TcpSocket;
use embassy_time::Instant;
use steadyled::{Chip, FlashGate};
use steadyled_net::{
    Failure, Request, Route, Settings, UserProgram,
    admin::AdminSecret,
    device::{Device, Identity},
    flash::{self, Gated, StrictFlash},
    http,
    keeper::Keeper,
    layout::{self, Slot},
    storage::Storage,
};

#[derive(Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
struct Look {
    level: u8,
}

impl Settings for Look {}

const ROUTES: &[Route<Look>] = &[
    Route::file("/", "text/html", b"<script>own()</script>"),
    Route::get("/level", |_, look, reply| reply.json(&look.get())),
    Route::for_admin(Route::post("/level/", |request, look, reply| {
        let level = request.query("to")?;
        look.update(|look| look.level = level);
        Ok(write!(reply, "{level} for {} bytes", request.body().len())?)
    })),
    Route::get("/long", |_, _, reply| Ok(write!(reply, "{:1857}", "")?)),
    Route::get("/api/status", |_, _, _| Err(Failure::new(418, "taken"))),
];
const ADMIN: &str = "Authorization: Basic YWRtaW46b3Blbi1zZXNhbWU=\r\n";

struct Listener(Async<TcpListener>);

impl TcpAccept for Listener {
    type Error = io::Error;
    type Socket<'a> = TcpSocket;

    async fn accept(&self) -> io::Result<(SocketAddr, TcpSocket)> {
        self.0.accept().await.map(|(stream, peer)| (peer, TcpSocket::new(stream)))
    }
}

/// Runs a device whose portal is open, until it is told to restart.
async fn serve(listener: Listener) {
    let (chip, gate, mut bytes) = (Chip::Esp32c3, FlashGate::new(|_| {}), vec![0; flash::SIZE]);
    layout::cable_flash(&mut bytes, chip);
    let storage =
        Storage::open(Gated::new(StrictFlash::new(bytes), &gate), chip, Slot::First).await;
    let device = Device::new(Identity { version: "1.2.3", ..Identity::LAMP });
    device.settings.update(|settings| settings.admin = AdminSecret::new("open-sesame").ok());
    device.network.update(|network| network.portal = true);
    let program = UserProgram::new(ROUTES);
    http::serve(&mut Keeper::new(&device, &program, &storage, Instant::now()), &listener).await;
}

#[test]
fn a_programs_routes_stand_beside_the_librarys() {
    let listener = Async::<TcpListener>::bind(([127, 0, 0, 1], 0)).unwrap();
    let address = listener.get_ref().local_addr().unwrap();
    let device = thread::spawn(|| async_io::block_on(serve(Listener(listener))));
    let long = "x".repeat(1000);
    for (line, headers, body, status, holds) in [
        ("GET /", "", "", 200, "\r\n\r\n<script>own()"),
        ("GET /setup", "", "", 200, "Content-Security-Policy"),
        ("GET /setup/app.js", "", "", 200, "function settingField"),
        ("GET /generate_204", "", "", 302, "Location: /setup\r"),
        ("GET /api/status", "", "", 200, r#""program":"lamp","version":"1.2.3""#),
        ("POST /level?to=7", "", "", 401, "admin password"),
        ("POST /level?to=7", ADMIN, &*long, 200, "\r\n\r\n7 for 1000 bytes"),
        ("POST /level?to=700", ADMIN, "", 400, "to cannot have that value"),
        ("GET /level", "", "", 200, r#"{"level":7}"#),
        ("GET /level", "Origin: http://example.com\r\n", "", 403, "another origin"),
        ("DELETE /level", "", "", 405, "does not take"),
        ("GET /long", "", "", 500, "too long"),
        ("POST /api/settings", ADMIN, r#"{"level":9}"#, 200, r#"{"restarting":false}"#),
        ("GET /api/settings", ADMIN, "", 200, r#""country":"01","level":9}"#),
        ("POST /api/settings", ADMIN, r#"{"country":"DE"}"#, 200, r#"{"restarting":true}"#),
    ] {
        let (mut stream, mut answer) = (TcpStream::connect(address).unwrap(), String::new());
        write!(stream, "{line} HTTP/1.1\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len())
            .unwrap();
        stream.read_to_string(&mut answer).unwrap();
        assert!(answer.starts_with(&format!("HTTP/1.1 {status}")), "{line}: {answer}");
        assert!(answer.contains(holds), "{line}: {answer}");
        assert!(line != "GET /" || !answer.contains("Content-Security-Policy"));
    }
    device.join().unwrap();
}

#[test]
fn a_query_gives_its_values_decoded_or_names_what_is_wrong() {
    let request = Request::new(b"total=1&to=40&city=K%C3%B6ln+Ost&cut=%4&bad=%ff", b"");
    assert_eq!(request.query("to"), Ok(40u8));
    assert_eq!(request.query("city"), Ok(String::from("Köln Ost")));
    let why = |name| request.query::<String>(name).unwrap_err().to_string();
    assert_eq!(why("from"), "from must be given");
    assert_eq!(
        [why("cut"), why("bad")],
        ["cut cannot have that value", "bad cannot have that value"]
    );
    assert!(request.query::<u8>("city").is_err());
}

#[test]
fn a_json_body_is_typed_and_cannot_nest_deep() {
    assert_eq!(Request::new(b"", b" [1, 2] ").json(), Ok([1u8, 2]));
    assert!(Request::new(b"", b"[1, 256]").json::<[u8; 2]>().is_err());
    let deep = "[".repeat(1000) + &"]".repeat(1000);
    let refusal = Request::new(b"", deep.as_bytes()).json::<serde::de::IgnoredAny>().unwrap_err();
    assert!(refusal.to_string().contains("nests"));
}
