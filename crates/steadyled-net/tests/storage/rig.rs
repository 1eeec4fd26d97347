//! A device on a strict flash that outlives its restarts.

use std::{cell::Cell, ops::Deref};

use embassy_futures::block_on;
use embassy_time::Instant;
use serde::{Deserialize, Serialize};
use steadyled::{Chip, FlashGate};
pub use steadyled_net::settings::DeviceSettings as Settings;
use steadyled_net::{
    Saved, UserProgram,
    admin::AdminSecret,
    boot::Bootloader,
    device::{Device, Identity},
    flash::{self, Gated, StrictFlash, Tear},
    image,
    keeper::Keeper,
    layout::{self, Slot},
    program,
    settings::Credentials,
    storage::{self, StorageError, UpdateError},
};

pub type Flash = StrictFlash<Vec<u8>>;
pub type Storage<'a> = storage::Storage<Gated<'a, &'a mut Flash>>;

pub const CHIP: Chip = IDENTITY.chip;
pub const BOOTLOADERS: [Bootloader; 2] = [Bootloader::Plain, Bootloader::WithRollback];
pub const IDENTITY: Identity = Identity::LAMP;

/// The program's own settings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub brightness: u8,
    pub transition: u16,
}

impl steadyled_net::Settings for State {}

type KeeperOf<'a, S> = Keeper<'a, UserProgram<S>, Gated<'a, &'a mut Flash>>;

pub struct Running<'a, S: steadyled_net::Settings = State> {
    device: &'a Device,
    pub program: &'a UserProgram<S>,
    storage: &'a Storage<'a>,
    keeper: Cell<Option<KeeperOf<'a, S>>>,
}

impl<S: steadyled_net::Settings> Deref for Running<'_, S> {
    type Target = Device;

    fn deref(&self) -> &Device {
        self.device
    }
}

impl<'a, S: steadyled_net::Settings> Running<'a, S> {
    async fn keep<R>(&self, work: impl AsyncFnOnce(&mut KeeperOf<'a, S>) -> R) -> R {
        let mut keeper = self.keeper.take().unwrap();
        let result = work(&mut keeper).await;
        self.keeper.set(Some(keeper));
        result
    }

    pub fn state(&self) -> &Saved<S> {
        &self.program.settings
    }

    pub async fn save_settings(&self, settings: Settings) -> Result<(), StorageError> {
        self.keep(async |keeper| keeper.save_settings(settings, self.state().get()).await).await
    }

    pub async fn save_state(&self) -> Result<(), StorageError> {
        self.keep(async |keeper| keeper.save_state().await).await
    }

    pub async fn factory_reset(&self) -> Result<(), StorageError> {
        self.keep(async |keeper| keeper.factory_reset().await).await
    }

    pub async fn step(&self, now: Instant) {
        self.keep(async |keeper| keeper.step(now).await).await;
    }

    pub async fn reload(&self) -> Settings {
        program::load(self.device, self.program, self.storage).await;
        self.settings.get()
    }
}

pub struct Rig {
    pub flash: Flash,
    pub bootloader: Bootloader,
}

impl Rig {
    /// As a cable flash leaves it.
    pub fn new(bootloader: Bootloader) -> Self {
        let mut bytes = vec![0; flash::SIZE];
        layout::cable_flash(&mut bytes, CHIP);
        Self { flash: StrictFlash::new(bytes), bootloader }
    }

    /// With [`settings`] named "old".
    pub fn set_up(bootloader: Bootloader) -> Self {
        let mut rig = Self::new(bootloader);
        rig.save(settings("old"));
        rig
    }

    /// A copy, with its flash changed from outside.
    pub fn edited(&self, edit: impl FnOnce(&mut [u8])) -> Self {
        let mut bytes = self.flash.bytes().to_vec();
        edit(&mut bytes);
        Self { flash: StrictFlash::new(bytes), bootloader: self.bootloader }
    }

    /// Starts the device and runs `work`. Gives `None` if the power fails first.
    pub fn try_boot<R>(&mut self, work: impl AsyncFnOnce(&Storage, &Running) -> R) -> Option<R> {
        self.try_boot_with(work)
    }

    /// The same, with a program whose settings are `S`.
    pub fn try_boot_with<S: steadyled_net::Settings, R>(
        &mut self,
        work: impl AsyncFnOnce(&Storage, &Running<S>) -> R,
    ) -> Option<R> {
        let gate = FlashGate::new(|_| {});
        let mut flash = Gated::new(&mut self.flash, &gate);
        block_on(async {
            let slot = self.bootloader.power_on(&mut flash, CHIP).await.ok()?;
            let storage = &Storage::open(flash, CHIP, slot.expect("no image boots")).await;
            let (device, program) = (&Device::new(IDENTITY), &UserProgram::new(&[]));
            program::load(device, program, storage).await;
            let keeper = Cell::new(Some(Keeper::new(device, program, storage, Instant::MIN)));
            Some(work(storage, &Running { device, program, storage, keeper }).await)
        })
    }

    pub fn boot<R>(&mut self, work: impl AsyncFnOnce(&Storage, &Running) -> R) -> R {
        let result = self.try_boot(work).unwrap();
        assert_eq!(self.flash.misuse(), None);
        result
    }

    /// Starts the device, which stops before it can confirm itself.
    pub fn boot_and_crash(&mut self) -> Slot {
        self.boot(async |storage, _| storage.running_slot())
    }

    pub fn boot_and_confirm(&mut self) -> Slot {
        self.boot(async |storage, _| {
            storage.confirm().await.unwrap();
            storage.running_slot()
        })
    }

    pub fn load(&mut self) -> (Settings, State) {
        self.boot(async |_, device| (device.settings.get(), device.state().get()))
    }

    pub fn save(&mut self, settings: Settings) {
        self.boot(async |_, device| device.save_settings(settings).await.unwrap());
    }

    pub fn update(&mut self, image: &[u8]) -> Result<(), UpdateError> {
        self.boot(async |storage, _| upload(storage, image).await)
    }

    pub fn slot(&self, slot: Slot) -> &[u8] {
        &self.flash.bytes()[slot.range().start as usize..slot.range().end as usize]
    }

    pub fn holds(&self, text: &str) -> bool {
        let partition = &self.flash.bytes()[layout::SETTINGS.start as usize..];
        partition.windows(text.len()).any(|bytes| bytes == text.as_bytes())
    }

    /// Runs `work` on copies, losing power at each erase and write in each way, and has `check`
    /// judge each copy. Returns the number of erases and writes.
    pub fn cut_everywhere(&self, work: impl Fn(&mut Rig), mut check: impl FnMut(&mut Rig)) -> u32 {
        for changes in 0.. {
            for tear in Tear::ALL {
                let mut rig = self.edited(|_| {});
                rig.flash.cut_power_after(changes, tear);
                work(&mut rig);
                if !rig.flash.restore_power() {
                    return changes;
                }
                println!("{:?}: cut after {changes} changes, {tear:?} done", self.bootloader);
                check(&mut rig);
            }
        }
        unreachable!()
    }
}

pub async fn upload(storage: &Storage<'_>, image: &[u8]) -> Result<(), UpdateError> {
    let mut update = storage.begin_update(image.len() as u64)?;
    for piece in image.chunks(1459) {
        update.write(piece).await?;
    }
    update.finish().await
}

pub fn image_of(length: usize, chip: Chip, mark: u8) -> Vec<u8> {
    let mut image = vec![0; length];
    image::write_minimal(&mut image, chip, mark);
    image
}

/// It spans three sectors.
pub fn image(mark: u8) -> Vec<u8> {
    image_of(8400, CHIP, mark)
}

pub fn settings(name: &str) -> Settings {
    let (ssid, password) = ("Home".parse().unwrap(), "correct horse".parse().unwrap());
    Settings {
        name: name.parse().unwrap(),
        network: Some(Credentials { ssid, password }),
        admin: Some(AdminSecret::new("open-sesame").unwrap()),
        ..Settings::factory(IDENTITY.mac)
    }
}

pub fn hex(text: &str) -> Vec<u8> {
    let digits: Vec<_> = text.chars().filter_map(|digit| digit.to_digit(16)).collect();
    digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8).collect()
}
