//! When settings and state are saved, and when a new image is confirmed or given up.
//!
//! One task does all saving, so that no change undoes another, and one save's memory serves all.

use embassy_futures::select::{Either4, select4};
use embassy_sync::{blocking_mutex::raw::NoopRawMutex, signal::Signal};
use embassy_time::{Duration, Instant, Timer};
use embedded_storage_async::nor_flash::NorFlash;

use crate::{
    Failure,
    device::Device,
    program::{self, Program},
    settings::DeviceSettings,
    storage::{Storage, StorageError},
};

/// The state is saved once it has not changed for this long.
pub const REST: Duration = Duration::from_secs(3);
/// One that never rests is saved after this long.
pub const LONGEST_UNSAVED: Duration = Duration::from_secs(45);
/// To spare the flash, so many saves may follow each other closely, and then one in [`LONGEST_UNSAVED`].
const QUICK_SAVES: u32 = 20;
/// A new image is confirmed once it has run for this long, and can be reached.
pub const CONFIRM_AFTER: Duration = Duration::from_secs(5);
/// A new image that still cannot be reached restarts, which rolls it back.
pub const GIVE_UP_AFTER: Duration = Duration::from_secs(300);
const STEP: Duration = Duration::from_millis(250);

#[allow(
    clippy::large_enum_variant,
    reason = "there is one at a time, and the sizes are the program's"
)]
pub(crate) enum Task<P: Program> {
    Settings(DeviceSettings, P::Settings),
    Job(P::Job),
}

/// Hands tasks to the keeper. One caller at a time may use it.
pub(crate) struct Inbox<P: Program> {
    task: Signal<NoopRawMutex, Task<P>>,
    outcome: Signal<NoopRawMutex, Result<(), Failure>>,
}

impl<P: Program> Inbox<P> {
    pub fn new() -> Self {
        Self { task: Signal::new(), outcome: Signal::new() }
    }

    pub fn post(&self, task: Task<P>) {
        self.task.signal(task);
    }

    pub async fn outcome(&self) -> Result<(), Failure> {
        self.outcome.wait().await
    }
}

pub struct Keeper<'a, P: Program, F: NorFlash> {
    pub(crate) device: &'a Device,
    pub(crate) program: &'a P,
    pub(crate) storage: &'a Storage<F>,
    started: Instant,
    /// The state as it is in flash, unless the flash has lost it.
    saved: Option<P::State>,
    seen: P::State,
    /// The first and the last change that is not saved yet.
    unsaved: Option<(Instant, Instant)>,
    /// When all quick saves will be there again.
    rested_at: Instant,
}

impl<'a, P: Program, F: NorFlash> Keeper<'a, P, F> {
    /// The program must be as it was loaded.
    pub fn new(device: &'a Device, program: &'a P, storage: &'a Storage<F>, now: Instant) -> Self {
        let (saved, seen) = (Some(program.state()), program.state());
        Self { device, program, storage, started: now, saved, seen, unsaved: None, rested_at: now }
    }

    /// Returns when a restart is asked for, and all is saved.
    pub(crate) async fn run(&mut self, inbox: &Inbox<P>) {
        let Device { factory_reset, restart, .. } = self.device;
        loop {
            let (task, step) = (inbox.task.wait(), Timer::after(STEP));
            match select4(task, factory_reset.wait(), restart.wait(), step).await {
                Either4::First(task) => inbox.outcome.signal(match task {
                    Task::Settings(device, own) => {
                        self.save_settings(device, own).await.map_err(Into::into)
                    }
                    Task::Job(job) => self.do_job(job).await,
                }),
                Either4::Second(()) => match self.factory_reset().await {
                    Ok(()) => return,
                    Err(error) => log::error!("the device is not reset: {error}"),
                },
                Either4::Third(()) => return self.save_state_or_warn().await,
                Either4::Fourth(()) => self.step(Instant::now()).await,
            }
        }
    }

    /// Checks the device's settings, saves them with the program's, and then has both take effect.
    ///
    /// # Errors
    ///
    /// Why they are not saved. The old ones stay.
    pub async fn save_settings(
        &mut self,
        device: DeviceSettings,
        own: P::Settings,
    ) -> Result<(), StorageError> {
        device.check()?;
        let saved = self.program.save_settings(self.storage, &device, own).await;
        self.save_lost_state().await;
        saved.map(|()| self.device.settings.set(device))
    }

    async fn do_job(&mut self, job: P::Job) -> Result<(), Failure> {
        let done = self.program.do_job(job, self.storage).await;
        self.save_lost_state().await;
        done
    }

    /// Saving the settings erases a log that is past repair, and the state with it.
    async fn save_lost_state(&mut self) {
        if self.storage.take_started_afresh() {
            self.saved = None;
            self.save_state_or_warn().await;
        }
    }

    /// Saves the state now if it has changed.
    ///
    /// # Errors
    ///
    /// Why it is not saved.
    pub async fn save_state(&mut self) -> Result<(), StorageError> {
        let state = self.program.state();
        if self.saved.as_ref() != Some(&state) {
            self.program.save_state(self.storage, &state).await?;
            self.saved = Some(state);
        }
        Ok(())
    }

    async fn save_state_or_warn(&mut self) {
        if let Err(error) = self.save_state().await {
            log::warn!("the last changes are not saved: {error}");
        }
    }

    /// Makes the device as new, and wipes the old passwords from the flash.
    ///
    /// # Errors
    ///
    /// If the flash cannot be written.
    pub async fn factory_reset(&mut self) -> Result<(), StorageError> {
        self.storage.wipe().await?;
        program::load(self.device, self.program, self.storage).await;
        self.saved = Some(self.program.state());
        Ok(())
    }

    /// Does what is due at `now`.
    pub async fn step(&mut self, now: Instant) {
        if self.program.state() != self.seen {
            self.seen = self.program.state();
            self.unsaved = Some((self.unsaved.map_or(now, |(first, _)| first), now));
        }
        let may_be_quick = self.rested_at < now + LONGEST_UNSAVED * QUICK_SAVES;
        let is_due = |&mut (first, last): &mut _| {
            now >= first + LONGEST_UNSAVED || may_be_quick && now >= last + REST
        };
        if self.unsaved.take_if(is_due).is_some() {
            self.rested_at = self.rested_at.max(now) + LONGEST_UNSAVED;
            self.save_state_or_warn().await;
        }
        if !self.storage.is_confirmed() {
            self.judge_trial(now).await;
        }
    }

    async fn judge_trial(&self, now: Instant) {
        // An image that cannot join the saved network opens its portal too, and must not stay.
        let has_network = self.device.settings.with(|settings| settings.network.is_some());
        let is_reachable =
            self.device.network.with(|it| it.address.is_some() || it.portal && !has_network);
        if is_reachable && now >= self.started + CONFIRM_AFTER {
            match self.storage.confirm().await {
                Ok(()) => return,
                Err(error) => log::warn!("the new firmware is not confirmed: {error}"),
            }
        }
        if now >= self.started + GIVE_UP_AFTER {
            log::error!("the new firmware has not confirmed itself; going back to the old one");
            self.device.restart.signal(());
        }
    }
}
