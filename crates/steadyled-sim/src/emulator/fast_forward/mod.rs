//! Skips busy-waits, with exactly the result of running them.
//!
//! A loop that counts its rounds, or polls the RMT, the GDMA or a pin, runs in full.

mod proof;
mod value;

use steadyled_wave::{MICROSECOND, MILLISECOND, Picos};

use self::proof::{Failure, Loop, SETTLING_ROUNDS, prove};
use super::{Cause, Emulator};

/// Below this, running a loop is quicker than proving it.
const SHORTEST_WINDOW: Picos = 16 * MICROSECOND;
/// The pause after a failed attempt doubles from the first of these to the second.
const PAUSES: (Picos, Picos) = (4 * MICROSECOND, 256 * MICROSECOND);
/// Polling an unmodelled register for this long is a hang.
const HANG: Picos = 100 * MILLISECOND;

#[derive(Default)]
pub(super) struct FastForward {
    next_attempt: Picos,
    pause: Picos,
    /// The last attempt asked to start later, which is granted once.
    postponed: bool,
    poll: Option<Poll>,
    /// The instructions that were counted and not run.
    #[cfg(test)]
    pub skipped: u64,
}

/// A wait on an unmodelled register.
struct Poll {
    address: u32,
    unmodelled_writes: u64,
    waited: Picos,
}

impl FastForward {
    pub fn disable(&mut self) {
        self.next_attempt = Picos::MAX;
    }
}

impl Emulator {
    /// Skips what it can of a busy-wait, given that nothing happens before `horizon`.
    /// Gives the time of the next attempt.
    pub(super) fn skip_busy_wait(&mut self, horizon: Picos) -> Result<Picos, Cause> {
        if self.now < self.fast_forward.next_attempt {
            return Ok(self.fast_forward.next_attempt);
        }
        let postponed = std::mem::take(&mut self.fast_forward.postponed);
        let pause = match self.longest_wait(horizon) {
            Ok((found, end)) => {
                self.fast_forward.pause = 0;
                self.skip(&found, end)?;
                // The next proof must start from true values.
                (SETTLING_ROUNDS * found.length()) * self.cycle
            }
            Err(Failure::StartLater(cycles)) if !postponed => {
                self.fast_forward.postponed = true;
                cycles * self.cycle
            }
            Err(_) => {
                self.fast_forward.pause = (2 * self.fast_forward.pause).clamp(PAUSES.0, PAUSES.1);
                self.fast_forward.pause
            }
        };
        self.fast_forward.next_attempt = self.now + pause;
        Ok(self.fast_forward.next_attempt)
    }

    /// The loop that the CPU is in, and a time until which it stays there.
    fn longest_wait(&self, horizon: Picos) -> Result<(Loop, Picos), Failure> {
        let mut window = SHORTEST_WINDOW;
        // A skipped loop may hold critical sections, which a watch must see.
        let is_watched = self.observer.in_handler() || self.observer.masking.is_some();
        if horizon - self.now < window || is_watched {
            return Err(Failure::NoLoop);
        }
        let found = prove(self, self.now + window)?;
        if !found.reads_time {
            return Ok((found, horizon));
        }
        let mut best = (found, self.now + window);
        while best.1 < horizon {
            window = window.saturating_mul(8).min(horizon - self.now);
            let Ok(found) = prove(self, self.now + window) else { break };
            best = (found, self.now + window);
        }
        Ok(best)
    }

    fn skip(&mut self, found: &Loop, mut end: Picos) -> Result<(), Cause> {
        let polls = found.polls.filter(|_| !found.reads_time);
        if let Some(address) = polls {
            self.check_for_hang(address, &mut end)?;
        }
        // The last rounds run for real, which puts right the words that depend on the time.
        let round = found.length() * self.cycle;
        let rounds = ((end - self.now) / round).saturating_sub(SETTLING_ROUNDS);
        if rounds > 0 {
            for &(pc, cost) in &found.path {
                self.observer.executed(pc, rounds * cost.instructions);
                self.observer.waited(pc, rounds * cost.extra_cycles);
                self.instructions += rounds * cost.instructions;
                self.extra_cycles += rounds * cost.extra_cycles;
                #[cfg(test)]
                {
                    self.fast_forward.skipped += rounds * cost.instructions;
                }
            }
        }
        self.now += rounds * round;
        Ok(())
    }

    fn check_for_hang(&mut self, address: u32, end: &mut Picos) -> Result<(), Cause> {
        let unmodelled_writes = self.peripherals.unmodelled_writes;
        let same =
            |poll: &Poll| (poll.address, poll.unmodelled_writes) == (address, unmodelled_writes);
        let waited = self.fast_forward.poll.take().filter(same).map_or(0, |poll| poll.waited);
        if let Some(block) = self.firmware.layout.block_at(address).filter(|_| waited >= HANG) {
            self.peripherals.missing.insert(block.name);
            return Err(Cause::Hang { peripheral: block.name, address });
        }
        *end = (*end).min(self.now + HANG - waited);
        let waited = waited + (*end - self.now);
        self.fast_forward.poll = Some(Poll { address, unmodelled_writes, waited });
        Ok(())
    }
}
