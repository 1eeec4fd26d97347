//! A server to test, and plain clients for it.

use std::{
    env,
    io::{BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpStream},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::{Arc, Mutex},
    thread,
    time::{Duration, Instant},
};

use serde_json::Value;

use crate::common::steadyled;

pub const PASSWORD: &str = "open-sesame";
/// The flag that makes [`PASSWORD`] the admin's.
pub const SET_ADMIN: &str = "--admin-password open-sesame";
/// [`PASSWORD`] as a request's header.
pub const ADMIN: &str = "Authorization: Basic YWRtaW46b3Blbi1zZXNhbWU=";
pub const FREE_PORTS: &str =
    "--http-port 0 --ddp-port 0 --e131-port 0 --artnet-port 0 --wled-port 0 --ota-port 0";
/// Long, because it only bounds a failing test on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);

/// A running `steadyled serve`, on free ports. Dropping it ends it, as a power cut would.
pub struct Server {
    child: Child,
    log: Arc<Mutex<Vec<String>>>,
    pub http: SocketAddr,
    pub ddp: SocketAddr,
    pub e131: SocketAddr,
    pub artnet: SocketAddr,
    pub wled: SocketAddr,
    pub ota: SocketAddr,
}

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
        let log = Arc::new(Mutex::new(Vec::new()));
        let (lines, sink) = (BufReader::new(child.stdout.take().unwrap()).lines(), log.clone());
        thread::spawn(move || {
            lines.map_while(Result::ok).for_each(|line| sink.lock().unwrap().push(line))
        });

        let none = SocketAddr::from(([127, 0, 0, 1], 0));
        let mut server = Self {
            child,
            log,
            http: none,
            ddp: none,
            e131: none,
            artnet: none,
            wled: none,
            ota: none,
        };
        [server.http, server.ddp, server.e131, server.artnet, server.wled, server.ota] =
            ["http://", "DDP on ", "E1.31 on ", "Art-Net on ", "WLED UDP on ", "ArduinoOTA on "]
                .map(|label| {
                    let line = server.wait_for_log(label);
                    line.split_once(label).unwrap().1.trim_end_matches('/').parse().unwrap()
                });
        server
    }

    /// With [`PASSWORD`] as the admin password.
    pub fn with_admin(args: &str) -> Self {
        Self::start(&format!("{SET_ADMIN} {args}"))
    }

    pub fn log(&self) -> Vec<String> {
        self.log.lock().unwrap().clone()
    }

    pub fn wait_for_log(&self, text: &str) -> String {
        eventually(text, || self.log().into_iter().find(|line| line.contains(text)))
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

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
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

/// Asks until there is an answer.
#[track_caller]
pub fn eventually<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(answer) = ask() {
            return answer;
        }
        thread::sleep(Duration::from_millis(20));
    }
    panic!("gave up waiting for {what}");
}

/// An empty folder for one test. Its path has a space, as a checkout's may.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("each test").join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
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
