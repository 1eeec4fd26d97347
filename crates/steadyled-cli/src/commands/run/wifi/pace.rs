//! Keeps the chip's clock in step with the host's.

use std::{
    thread,
    time::{Duration, Instant},
};

use steadyled_wave::{NANOSECOND, Picos};

/// A host that has fallen further behind does not catch up: the device would seem to race.
const MOST_ARREARS: Duration = Duration::from_millis(50);
/// Shorter sleeps cost more than they last.
const SHORTEST_SLEEP: Duration = Duration::from_millis(1);

pub struct Pace {
    /// When the chip's present time is due on the host.
    due: Instant,
}

impl Pace {
    pub fn new() -> Self {
        Self { due: Instant::now() }
    }

    /// Waits until the chip's last `step` has passed on the host, at `speed` times real time.
    pub fn wait(&mut self, step: Picos, speed: u32) {
        self.due += Duration::from_nanos(step / NANOSECOND) / speed;
        let now = Instant::now();
        if self.due >= now + SHORTEST_SLEEP {
            thread::sleep(self.due - now);
        } else if self.due + MOST_ARREARS < now {
            self.due = now - MOST_ARREARS;
        }
    }
}
