//! A socket on which nothing waits past a deadline, or while its worker is needed for another.

use core::{ops::Range, pin::pin};

use edge_nal::{Close, TcpShutdown};
use embassy_futures::{
    select::{Either, select},
    yield_now,
};
use embassy_time::{Duration, Instant, Timer, with_timeout};
use embedded_io_async::{ErrorKind, ErrorType, Read, Write};

use super::workers::{CHECK_PERIOD, Stage, Workers};

/// The longest silence, whatever the deadline.
pub const IDLE_TIME: Duration = Duration::from_secs(10);
const ABORT_TIME: Duration = Duration::from_millis(50);

pub trait Socket: Read + Write + TcpShutdown {}

impl<S: Read + Write + TcpShutdown> Socket for S {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Broken {
    #[error("the client took too long")]
    TimedOut,
    #[error("the connection gave way to another")]
    GaveWay,
    #[error("the connection was lost")]
    Lost,
}

impl embedded_io_async::Error for Broken {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Other
    }
}

struct Limits<'a> {
    workers: &'a Workers,
    worker: usize,
    deadline: Instant,
    next_check: Instant,
    gave_way: bool,
}

impl Limits<'_> {
    async fn wait<T, E>(&mut self, io: impl Future<Output = Result<T, E>>) -> Result<T, Broken> {
        let (mut io, mut silence_ends) = (pin!(io), Instant::now() + IDLE_TIME);
        while !self.gave_way {
            if Instant::now() >= self.deadline.min(silence_ends) {
                return Err(Broken::TimedOut);
            }
            self.next_check = self.next_check.max(Instant::now());
            let event = select(&mut io, Timer::at(self.next_check)).await;
            silence_ends += self.excuse_time_since(self.next_check);
            if let Either::First(result) = event {
                return result.map_err(|_| Broken::Lost);
            }
            self.next_check = Instant::now() + CHECK_PERIOD;
            self.gave_way = self.workers.gives_way(self.worker, Instant::now());
        }
        Err(Broken::GaveWay)
    }

    /// The time by which the CPU is late is not the client's. Returns how much that is.
    fn excuse_time_since(&mut self, due: Instant) -> Duration {
        let late = Instant::now().saturating_duration_since(due);
        self.deadline += late;
        late
    }
}

pub struct Connection<'a, S> {
    socket: S,
    limits: Limits<'a>,
    /// The head is parsed a byte at a time, so that none of the body is taken with it.
    ahead: [u8; 128],
    unread: Range<usize>,
}

impl<'a, S: Socket> Connection<'a, S> {
    pub fn new(socket: S, workers: &'a Workers, worker: usize) -> Self {
        let now = Instant::now();
        let limits = Limits { workers, worker, deadline: now, next_check: now, gave_way: false };
        Self { socket, limits, ahead: [0; _], unread: 0..0 }
    }

    /// Starts a stage, all of which must be over within `time`.
    pub fn begin(&mut self, stage: Stage, time: Duration) {
        let now = Instant::now();
        self.limits.deadline = now + time;
        if !self.limits.gave_way {
            self.limits.workers.enter(self.limits.worker, stage, now);
        }
    }

    pub fn worker(&self) -> usize {
        self.limits.worker
    }

    /// Gives the stage more time.
    pub fn allow(&mut self, time: Duration) {
        self.limits.deadline = Instant::now() + time;
    }

    /// Waits for as long as it takes until there is something to read. It loses nothing if dropped.
    pub async fn readable(&mut self) -> Result<(), Broken> {
        if self.unread.is_empty() {
            self.unread = 0..self.socket.read(&mut self.ahead).await.map_err(|_| Broken::Lost)?;
        }
        if self.unread.is_empty() { Err(Broken::Lost) } else { Ok(()) }
    }

    /// Ends our side, and reads until the client ends its own: closing a socket with unread data
    /// resets it, and the client would lose the answer. Its `time` for that starts when it has the
    /// whole answer, since a lost segment alone takes a second.
    pub async fn finish(&mut self, time: Duration, buffer: &mut [u8]) -> Result<(), Broken> {
        self.limits.wait(self.socket.close(Close::Write)).await?;
        self.begin(Stage::Answered, time);
        while self.read(buffer).await? > 0 {}
        Ok(())
    }

    pub async fn abort(&mut self) {
        let _ = with_timeout(ABORT_TIME, self.socket.abort()).await;
    }
}

impl<S> Drop for Connection<'_, S> {
    fn drop(&mut self) {
        self.limits.workers.leave(self.limits.worker);
    }
}

impl<S> ErrorType for Connection<'_, S> {
    type Error = Broken;
}

impl<S: Socket> Read for Connection<'_, S> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Broken> {
        if self.unread.is_empty() {
            // A sender that always has more must not keep the other tasks from running.
            let due = Instant::now() + CHECK_PERIOD;
            yield_now().await;
            self.limits.excuse_time_since(due);
            let is_large = buffer.len() >= self.ahead.len();
            let target = if is_large { &mut *buffer } else { &mut self.ahead };
            let length = self.limits.wait(self.socket.read(target)).await?;
            if is_large {
                return Ok(length);
            }
            self.unread = 0..length;
        }
        let length = buffer.len().min(self.unread.len());
        buffer[..length].copy_from_slice(&self.ahead[self.unread.start..][..length]);
        self.unread.start += length;
        Ok(length)
    }
}

impl<S: Socket> Write for Connection<'_, S> {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Broken> {
        match self.limits.wait(self.socket.write(bytes)).await? {
            0 if !bytes.is_empty() => Err(Broken::Lost),
            length => Ok(length),
        }
    }

    async fn flush(&mut self) -> Result<(), Broken> {
        self.limits.wait(self.socket.flush()).await
    }
}
