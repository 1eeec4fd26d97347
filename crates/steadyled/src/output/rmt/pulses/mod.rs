//! Raw pulses, sent and received on the channels beside the strips.

mod config;
mod job;
mod receiver;
mod receiver_registers;
mod sender;

pub use config::{PulseConfig, ReceiverConfig, Unit};
pub use job::Jobs;
pub use receiver::{PulseReceiver, Received};
pub use sender::PulseSender;

use core::task::{Context, Poll};

use self::job::Job;
use super::RmtPort;

/// What a chip or the virtual board adds to an [`RmtPort`] for raw pulses.
///
/// Use it as a bound, for code that runs on both; only steadyled's crates implement it.
pub trait PulsePort: RmtPort {
    /// Room for the state of all raw channels. It is asked for once for each engine.
    #[doc(hidden)]
    fn new_jobs(&self) -> &'static mut Jobs;

    /// Routes the pin to the receiving `channel`.
    #[doc(hidden)]
    fn connect_input(&mut self, channel: u8);

    /// Parts the receiving `channel` from the pin, and leaves any output on that pin alone.
    #[doc(hidden)]
    fn disconnect_input(&mut self, channel: u8);
}

/// A claimed channel, and the way to its job.
#[derive(Debug)]
struct Slot<P: PulsePort> {
    port: P,
    channel: u8,
    blocks: u8,
}

impl<P: PulsePort> Slot<P> {
    fn with_job<R>(&self, f: impl FnOnce(&mut Job, P::Bus) -> R) -> R {
        self.port.lock(|engine, bus| {
            let jobs = engine.jobs.get_or_insert_with(|| self.port.new_jobs());
            f(&mut jobs.slots[usize::from(self.channel)], bus)
        })
    }

    fn wait(&self) {
        let running = |jobs: &&mut Jobs| jobs.slots[usize::from(self.channel)].is_running();
        self.port.wait_until(|engine| !engine.jobs.as_ref().is_some_and(running));
    }

    async fn wait_async(&mut self) {
        core::future::poll_fn(move |context| Self::poll_done(self, context)).await;
    }

    fn poll_done(&mut self, context: &mut Context<'_>) -> Poll<()> {
        // The old waker is dropped outside the lock.
        let mut waker = Some(context.waker().clone());
        self.with_job(|job, _| {
            if !job.is_running() {
                return Poll::Ready(());
            }
            core::mem::swap(&mut job.waker, &mut waker);
            Poll::Pending
        })
    }
}

impl<P: PulsePort> Drop for Slot<P> {
    fn drop(&mut self) {
        drop(self.with_job(|job, _| core::mem::replace(job, Job::new())));
        self.port.lock(|engine, _| engine.memory.free(self.channel));
    }
}
