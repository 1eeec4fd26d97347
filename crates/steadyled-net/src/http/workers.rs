//! Decides which connection gives way when every worker is busy.

use core::{cell::Cell, cmp::Reverse};

use embassy_time::{Duration, Instant};

use super::limits::{MOST_SESSIONS, WORKERS};
use crate::shared::Shared;

/// How often a waiting connection looks at its deadline and at the other workers.
pub const CHECK_PERIOD: Duration = Duration::from_millis(10);
/// For how many of those periods a client may keep the last worker waiting. They are counted, not
/// timed: while the CPU is busy elsewhere, the client's packets wait in the radio.
const PATIENCE: u16 = 32;
/// The first check ends no period. The last follows the patience's end, so that the network stack has
/// had a turn since.
const EXTRA_CHECKS: u16 = 2;
/// Each connection that gives way halves the patience, this often at most, so that a long queue of
/// stuck clients takes little longer than a short one.
const HALVINGS: u32 = 5;
/// After this long without one giving way, the patience is whole again.
const CALM: Duration = Duration::from_secs(2);

/// What a connection is doing. The earlier ones give way first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// We wait for its request, or for it to close.
    Requesting,
    /// It is taking its answer, for which it gets four times as long.
    Answered,
    /// It holds the admin's upload or a flash write, and never gives way.
    Protected,
    /// It is a WebSocket, and gives way only to newer ones.
    Session,
}

/// Of two, the lesser gives way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Work {
    stage: Stage,
    since: Instant,
    /// How often it has been found waiting for its client in this stage.
    checks: u16,
}

#[derive(Default)]
pub struct Workers {
    stages: [Cell<Option<Work>>; WORKERS],
    halvings: Cell<Option<(u32, Instant)>>,
    /// Changes whenever a WebSocket opens.
    opened: Shared<()>,
}

impl Workers {
    pub fn enter(&self, worker: usize, stage: Stage, now: Instant) {
        self.stages[worker].set(Some(Work { stage, since: now, checks: 0 }));
        if stage == Stage::Session {
            self.opened.set(());
        }
    }

    /// Returns when this worker's WebSocket is the oldest of too many.
    pub async fn displaced(&self, worker: usize) {
        loop {
            let stages = self.stages.iter().map(Cell::get).zip(0..);
            let sessions = stages.filter_map(|(stage, at)| match stage? {
                Work { stage: Stage::Session, since, .. } => Some((Reverse(since), at)),
                _ => None,
            });
            if sessions.clone().count() > MOST_SESSIONS
                && sessions.max().is_some_and(|(_, at)| at == worker)
            {
                return;
            }
            self.opened.changed(self.opened.version()).await;
        }
    }

    pub fn leave(&self, worker: usize) {
        self.stages[worker].set(None);
    }

    /// Counts a check that found this worker waiting, and tells whether it must drop its connection.
    /// If so, it counts as free from now on.
    pub fn gives_way(&self, worker: usize, now: Instant) -> bool {
        let counted = |work: Work| Work { checks: work.checks.saturating_add(1), ..work };
        self.stages[worker].update(|work| work.map(counted));
        let recent = self.halvings.get().filter(|&(_, at)| now < at + CALM);
        let halvings = recent.map_or(0, |(count, _)| count);
        let patience = PATIENCE >> halvings;
        let is_overdue = |(work, _): &(Work, usize)| match work.stage {
            Stage::Requesting => work.checks >= patience + EXTRA_CHECKS,
            Stage::Answered => work.checks >= 4 * patience + EXTRA_CHECKS,
            Stage::Protected | Stage::Session => false,
        };
        let taken = self.stages.iter().filter_map(Cell::get);
        let is_full = taken.clone().count() == WORKERS;
        let first = taken.zip(0..).filter(is_overdue).min();
        if !is_full || first.is_none_or(|(_, first)| first != worker) {
            return false;
        }
        self.leave(worker);
        self.halvings.set(Some((HALVINGS.min(halvings + 1), now)));
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first to give way within these milliseconds, and when.
    fn leaving(workers: &Workers, ms: core::ops::Range<u64>) -> Option<(usize, u64)> {
        let times = ms.step_by(CHECK_PERIOD.as_millis() as usize);
        let mut checks = times.flat_map(|ms| (0..WORKERS).map(move |worker| (worker, ms)));
        checks.find(|&(worker, ms)| workers.gives_way(worker, Instant::from_millis(ms)))
    }

    #[test]
    fn the_oldest_unfinished_request_gives_way_once_all_workers_are_busy() {
        let (workers, at) = (Workers::default(), Instant::from_millis);
        workers.enter(0, Stage::Protected, at(0));
        workers.enter(1, Stage::Answered, at(0));
        for worker in 3..WORKERS {
            workers.enter(worker, Stage::Requesting, at(worker as u64));
        }
        assert_eq!(leaving(&workers, 0..3000), None, "a worker is free");
        workers.enter(2, Stage::Requesting, at(3000));
        assert_eq!(leaving(&workers, 3000..4000), Some((3, 3000)));
        assert_eq!(leaving(&workers, 3000..4000), None, "one is enough");
    }

    #[test]
    fn patience_shrinks_under_a_crowd_and_comes_back() {
        let workers = Workers::default();
        let wait_from = |start| {
            (0..WORKERS)
                .for_each(|w| workers.enter(w, Stage::Requesting, Instant::from_millis(start)));
            leaving(&workers, start..start + 500).unwrap().1 - start
        };
        let waits = [0, 500, 1000, 1500, 2000, 2500, 3000, 9000].map(wait_from);
        assert_eq!(waits, [330, 170, 90, 50, 30, 20, 20, 330]);
    }

    #[test]
    fn an_upload_never_gives_way() {
        let workers = Workers::default();
        (0..WORKERS).for_each(|w| workers.enter(w, Stage::Protected, Instant::from_millis(0)));
        assert_eq!(leaving(&workers, 0..1_000_000), None);
    }
}
