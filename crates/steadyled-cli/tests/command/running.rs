//! The command while it plays a device: its addresses and its log.

use std::{
    io::{BufRead, BufReader, Read},
    net::SocketAddr,
    process::Child,
    sync::{Arc, Mutex},
    thread,
    time::{Duration, Instant},
};

/// Long, because it only bounds a failing test on a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// `serve` or `run --wifi`. Dropping it ends it, as a power cut would.
pub struct Running {
    pub child: Child,
    log: Arc<Mutex<Vec<String>>>,
    pub http: SocketAddr,
    pub ddp: SocketAddr,
    pub e131: SocketAddr,
    pub artnet: SocketAddr,
    pub wled: SocketAddr,
    pub ota: SocketAddr,
}

impl Running {
    /// Logs the lines of `output` that `keep` passes, and waits for the addresses among them.
    pub fn watch(
        child: Child,
        output: impl Read + Send + 'static,
        keep: impl FnMut(&String) -> bool + Send + 'static,
    ) -> Self {
        let log = Arc::new(Mutex::new(Vec::new()));
        let (lines, sink) = (BufReader::new(output).lines().map_while(Result::ok), log.clone());
        thread::spawn(move || lines.filter(keep).for_each(|line| sink.lock().unwrap().push(line)));

        // The child must end even if it names no address.
        let [http, ddp, e131, artnet, wled, ota] = [SocketAddr::from(([127, 0, 0, 1], 0)); 6];
        let mut this = Self { child, log, http, ddp, e131, artnet, wled, ota };
        [this.http, this.ddp, this.e131, this.artnet, this.wled, this.ota] =
            ["http://", "DDP on ", "E1.31 on ", "Art-Net on ", "WLED UDP on ", "ArduinoOTA on "]
                .map(|label| {
                    let line = this.wait_for_log(label);
                    line.split_once(label).unwrap().1.trim_end_matches('/').parse().unwrap()
                });
        this
    }

    pub fn log(&self) -> Vec<String> {
        self.log.lock().unwrap().clone()
    }

    /// The first line that holds `text`.
    #[track_caller]
    pub fn wait_for_log(&self, text: &str) -> String {
        eventually(text, || self.log().into_iter().find(|line| line.contains(text)))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        // For a failing test to show.
        println!("{}", self.log().join("\n"));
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
