//! A server to test, and plain clients for it.

use std::{
    env, fs,
    io::{Read, Write},
    net::TcpStream,
    ops::Deref,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use serde_json::Value;
use steadyled::Chip;
use steadyled_net::image::write_minimal;

pub use crate::running::eventually;
use crate::{
    common::steadyled,
    running::{PATIENCE, Running},
};

pub const PASSWORD: &str = "open-sesame";
/// The flag that makes [`PASSWORD`] the admin's.
pub const SET_ADMIN: &str = "--admin-password open-sesame";
/// [`PASSWORD`] as a request's header.
pub const ADMIN: &str = "Authorization: Basic YWRtaW46b3Blbi1zZXNhbWU=";
pub const FREE_PORTS: &str =
    "--http-port 0 --ddp-port 0 --e131-port 0 --artnet-port 0 --wled-port 0 --ota-port 0";

/// A running `steadyled serve`.
pub struct Server(Running);

pub struct Response {
    pub status: u16,
    pub head: String,
    pub body: String,
}

/// `serve` on free ports.
pub fn serve(args: &str) -> Command {
    steadyled(&format!("serve {FREE_PORTS} {args}"))
}

impl Server {
    /// `args` are split at spaces.
    pub fn start(args: &str) -> Self {
        Self::of(&mut serve(args))
    }

    /// With its flash in `folder`.
    pub fn in_folder(folder: &Path, args: &str) -> Self {
        Self::of(serve(args).arg("--data").arg(folder))
    }

    pub fn of(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let output = child.stdout.take().unwrap();
        Self(Running::watch(child, output, |_| true))
    }

    /// With [`PASSWORD`] as the admin password.
    pub fn with_admin(args: &str) -> Self {
        Self::start(&format!("{SET_ADMIN} {args}"))
    }

    /// Waits for the `count`th boot, the first included.
    pub fn wait_for_boot(&self, count: usize) {
        let boots = || self.log().iter().filter(|line| line.starts_with("started from")).count();
        eventually("a restart", || (boots() >= count).then_some(()));
    }

    /// `line` is like `GET /json`. A `Host` header is added unless there is one.
    pub fn request(&self, line: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Response {
        let body = body.as_ref();
        let mut head =
            format!("{line} HTTP/1.1\r\nConnection: close\r\nContent-Length: {}\r\n", body.len());
        if !headers.iter().any(|header| header.starts_with("Host:")) {
            head += &format!("Host: {}\r\n", self.http);
        }
        head.extend(headers.iter().flat_map(|header| [header, "\r\n"]));
        let mut stream = TcpStream::connect(self.http).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        // A refusal may come before the body has gone.
        let _ = stream.write_all(&[head.as_bytes(), b"\r\n", body].concat());
        let mut answer = Vec::new();
        let _ = stream.read_to_end(&mut answer);
        Response::parse(&answer)
    }

    pub fn get(&self, path: &str) -> Value {
        self.request(&format!("GET {path}"), &[], "").json(200)
    }

    /// As the admin.
    pub fn post(&self, path: &str, body: &Value) -> Value {
        self.request(&format!("POST {path}"), &[ADMIN], body.to_string()).json(200)
    }

    /// What the virtual strip has latched, as upper-case hex colours.
    pub fn leds(&self) -> Vec<String> {
        serde_json::from_value(self.get("/json/live")["leds"].take()).unwrap()
    }
}

impl Deref for Server {
    type Target = Running;

    fn deref(&self) -> &Running {
        &self.0
    }
}

impl Response {
    pub fn parse(answer: &[u8]) -> Self {
        let split = |bytes: &[u8], mark: &[u8]| {
            let at =
                bytes.windows(mark.len()).position(|window| window == mark).expect("no answer");
            (String::from_utf8(bytes[..at].to_vec()).unwrap(), bytes[at + mark.len()..].to_vec())
        };
        let (head, mut body) = split(answer, b"\r\n\r\n");
        if head.to_lowercase().contains("transfer-encoding: chunked") {
            let mut rest = std::mem::take(&mut body);
            loop {
                let (size, after) = split(&rest, b"\r\n");
                let size @ 1.. = usize::from_str_radix(&size, 16).unwrap() else { break };
                body.extend(&after[..size]);
                rest = after[size + 2..].to_vec();
            }
        }
        Self { status: head[9..12].parse().unwrap(), head, body: String::from_utf8(body).unwrap() }
    }

    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}\n\n{}", self.head, self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

/// A file in `folder` with the least that passes for an image, of this length.
pub fn image_file(folder: &Path, chip: Chip, bytes: usize) -> PathBuf {
    let (mut image, path) = (vec![0; bytes], folder.join(chip.id()));
    write_minimal(&mut image, chip, 1);
    fs::write(&path, image).unwrap();
    path
}

/// Runs a script of `tests/python`, which must succeed, and returns its standard output.
pub fn python(script: &str, args: &[&str]) -> String {
    let python = env::var_os("STEADYLED_PYTHON").expect("set by cargo xtask test");
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/python").join(script);
    let output = Command::new(python).arg("-B").arg(script).args(args).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{stdout}\n{stderr}");
    stdout
}
