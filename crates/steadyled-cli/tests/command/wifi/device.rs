//! An emulated device to test, and its report.

use std::{
    fs,
    io::{self, BufReader, Read, Write},
    net::{Ipv4Addr, SocketAddr, TcpStream},
    ops::Deref,
    path::Path,
    process::{Command, Stdio},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};
use socket2::{Domain, Socket, Type};

use crate::{
    common::{each, firmware, scratch, steadyled},
    running::Running,
    server::{ADMIN, FREE_PORTS, PASSWORD, Response, eventually},
};

pub const C3: &str = "esp32c3-devkit";
/// Long, because it only bounds a failing test on a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(180);

/// `run --wifi` on free ports. `args` are split at spaces.
pub fn run(elf: &Path, args: &str) -> Command {
    let mut command = steadyled(&format!("run --wifi --seed 1 {FREE_PORTS} {args}"));
    command.arg(elf);
    command
}

/// The controller, on a flash that release 0.1.0 has set up for the network `Home`.
pub fn set_up_controller(board: &str, test: &str, args: &str) -> Command {
    let (folder, mut flash) = (scratch(&format!("wifi-{test}")), vec![0xff; 4 << 20]);
    for line in include_str!("released-flash.txt").lines().filter(|line| !line.starts_with('#')) {
        let (address, hex) = line.split_once(' ').unwrap();
        let place = &mut flash[usize::from_str_radix(address, 16).unwrap()..];
        for (byte, at) in place.iter_mut().zip((0..hex.len()).step_by(2)) {
            *byte = u8::from_str_radix(&hex[at..][..2], 16).unwrap();
        }
    }
    fs::write(folder.join("flash.bin"), flash).unwrap();
    let mut command = run(&firmware(board, "controller"), &format!("--model sk6812-rgbw {args}"));
    command.args(["--order", "RGBW", "--data"]).arg(folder);
    command
}

/// A running `steadyled run --wifi`.
pub struct Device {
    running: Running,
    /// How many lines `wait_for` has passed.
    read: usize,
    /// The last `--tick`, in milliseconds.
    clock: Arc<AtomicU64>,
}

impl Device {
    pub fn start(command: &mut Command) -> Self {
        let command = command.arg("--json").stdout(Stdio::piped()).stderr(Stdio::piped());
        let (mut child, clock) = (command.spawn().unwrap(), Arc::new(AtomicU64::new(0)));
        let (output, ticks) = (child.stderr.take().unwrap(), clock.clone());
        let running = Running::watch(child, output, move |line| {
            let tick = line.strip_prefix("tick ").and_then(|it| it.strip_suffix(" ms"));
            tick.inspect(|ms| ticks.store(ms.parse().unwrap(), Ordering::Relaxed)).is_none()
        });
        Self { running, read: 0, clock }
    }

    /// The next line that holds `text`, after the last one that was waited for.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        eventually(text, || {
            let lines = self.log();
            self.read += 1 + lines[self.read..].iter().position(|line| line.contains(text))?;
            Some(lines[self.read - 1].clone())
        })
    }

    #[track_caller]
    pub fn wait_until_online(&mut self) {
        self.wait_for("the device has the address");
    }

    /// The chip's time, which falls behind this computer's when that is busy. It needs `--tick`.
    pub fn now_ms(&self) -> u64 {
        self.clock.load(Ordering::Relaxed)
    }

    #[track_caller]
    pub fn wait_until_ms(&self, ms: u64) {
        let start = Instant::now();
        while self.now_ms() < ms {
            assert!(start.elapsed() < PATIENCE, "the chip's clock stands at {} ms", self.now_ms());
            thread::sleep(Duration::from_millis(2));
        }
    }

    /// Does through the portal what its page does.
    pub fn set_up(&mut self) {
        self.wait_for("the access point");
        assert_eq!(self.get("/api/status")["setup"], true);
        let networks = eventually("a scan", || {
            let networks = self.request("GET /api/networks", &[], "").json(200)["networks"].take();
            (networks != json!([])).then_some(networks)
        });
        assert_eq!(networks[0], json!({"ssid": "Home", "rssi": -48, "secured": true}));
        let settings =
            json!({"ssid": "Home", "wifi_password": "correct horse", "admin_password": PASSWORD});
        self.request("POST /api/settings", &[], &settings.to_string()).json(200);
        self.wait_until_online();
    }

    /// `line` is like `GET /json`.
    pub fn request_from(
        &self,
        sender: Ipv4Addr,
        line: &str,
        headers: &[&str],
        body: &str,
    ) -> io::Result<Response> {
        let (host, length) = (self.http, body.len());
        let mut request =
            format!("{line} HTTP/1.1\r\nHost: {host}\r\nContent-Length: {length}\r\n");
        request.extend(headers.iter().flat_map(|header| [header, "\r\n"]).chain(["\r\n", body]));
        let socket = Socket::new(Domain::IPV4, Type::STREAM, None)?;
        socket.bind(&SocketAddr::from((sender, 0)).into())?;
        socket.connect(&host.into())?;
        let (mut stream, mut answer) = (TcpStream::from(socket), Vec::new());
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.write_all(request.as_bytes())?;
        match stream.read_to_end(&mut answer)? {
            0 => Err(io::ErrorKind::UnexpectedEof.into()),
            _ => Ok(Response::parse(&answer)),
        }
    }

    #[track_caller]
    pub fn request(&self, line: &str, headers: &[&str], body: &str) -> Response {
        self.request_from(Ipv4Addr::LOCALHOST, line, headers, body).expect(line)
    }

    /// As the admin, if the path asks for that.
    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        let open = self.request(&format!("GET {path}"), &[], "");
        if open.status == 401 { self.request(&format!("GET {path}"), &[ADMIN], "") } else { open }
            .json(200)
    }

    /// As the admin.
    #[track_caller]
    pub fn post(&self, path: &str, body: &Value) -> Value {
        self.request(&format!("POST {path}"), &[ADMIN], &body.to_string()).json(200)
    }

    /// Presses Ctrl-C.
    pub fn stop(self) -> Report {
        kill_process(Pid::from_child(&self.child), Signal::INT).unwrap();
        self.finish()
    }

    /// Waits for the run to end by itself.
    pub fn finish(mut self) -> Report {
        let report = Report(
            serde_json::from_reader(BufReader::new(self.running.child.stdout.take().unwrap()))
                .unwrap(),
        );
        let has_error = report.findings().iter().any(|it| it["severity"] == "error");
        assert_eq!(self.running.child.wait().unwrap().code(), Some(has_error.into()));
        report
    }
}

impl Deref for Device {
    type Target = Running;

    fn deref(&self) -> &Running {
        &self.running
    }
}

pub struct Report(pub Value);

impl Report {
    /// Of a run that needs nothing from the host.
    pub fn of(command: &mut Command) -> Self {
        Device::start(command.args(["--speed", "1000"])).finish()
    }

    pub fn device(&self) -> &Value {
        &self.0["device"]
    }

    /// The seconds at which events of this kind happened.
    pub fn times(&self, kind: &str) -> Vec<f64> {
        let events = self.device()["events"].as_array().unwrap().iter();
        events
            .filter(|it| it["kind"] == kind)
            .map(|it| it["at_us"].as_f64().unwrap() / 1e6)
            .collect()
    }

    /// The run's and the pins'.
    pub fn findings(&self) -> Vec<&Value> {
        let owners = [&self.0].into_iter().chain(self.0["channels"].as_array().unwrap());
        owners.flat_map(|owner| owner["findings"].as_array().unwrap()).collect()
    }

    /// Checks that one pin carried at least `frames`, and that no LED can have shown a wrong colour.
    #[track_caller]
    pub fn assert_steady(&self, frames: u64) {
        let [pin] = &self.0["channels"].as_array().unwrap()[..] else { panic!("not one pin") };
        let seen =
            pin["earlier_frames"].as_u64().unwrap() + each(&pin["frames"], "bytes").len() as u64;
        assert!(seen >= frames, "{seen} frames");
        // These two leave each LED with its own colour, from this frame or an earlier one.
        let is_harmless = |kind: &&str| ["resent", "fewer-leds"].contains(kind);
        assert!(each(&pin["findings"], "kind").iter().all(is_harmless), "{:#}", pin["findings"]);
    }

    /// Checks that the firmware neither crashed nor needed what the emulator lacks.
    #[track_caller]
    pub fn assert_sound(&self) {
        assert_eq!(each(&self.0["findings"], "message"), [""; 0]);
    }
}
