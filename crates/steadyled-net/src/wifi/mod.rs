//! Keeps the device on its network, and opens the portal while it is not.

mod plan;
mod radio;
#[cfg(feature = "test-doubles")]
mod scripted;
#[cfg(test)]
mod tests;

use embassy_futures::select::{Either, select, select3};
use embassy_time::{Instant, Timer};
use heapless::Vec;

use self::plan::{Action, Plan};
pub use self::radio::{Link, Radio};
#[cfg(feature = "test-doubles")]
pub use self::scripted::{ScriptedNetwork, ScriptedRadio};
use crate::{
    device::{Device, JoinError, Network},
    settings::{Credentials, DeviceSettings},
    shared::Version,
};

/// Follows `device.settings` and `device.scan`, and writes `device.network`, for ever.
pub async fn run(device: &Device, radio: &mut impl Radio) -> ! {
    let mut task = Task::new(device, Instant::now());
    loop {
        let Some(until) = task.step(radio, Instant::now).await else { continue };
        let scan = async {
            device.scan.wait().await;
            task.plan.scan_wanted();
        };
        select3(Timer::at(until), device.settings.changed(task.seen), scan).await;
    }
}

struct Task<'a> {
    device: &'a Device,
    plan: Plan,
    /// The network that the plan is about, and the settings that it came from.
    network: Option<Credentials>,
    seen: Version,
}

impl<'a> Task<'a> {
    fn new(device: &'a Device, now: Instant) -> Self {
        let network = device.settings.with(|settings| settings.network.clone());
        let plan = Plan::new(network.is_some(), now);
        Self { device, plan, network, seen: device.settings.version() }
    }

    /// Does the next thing, or returns the time until which there is nothing to do.
    async fn step(&mut self, radio: &mut impl Radio, now: impl Fn() -> Instant) -> Option<Instant> {
        self.follow_settings(now());
        if self.device.scan.try_take().is_some() {
            self.plan.scan_wanted();
        }
        if self.plan.is_joined() && radio.link().is_none() {
            log::warn!("the network is lost");
            self.plan.lost(now());
        }
        self.publish(radio.link());
        match self.plan.next(now(), radio.has_guests()) {
            Action::Wait(until) => return Some(until),
            Action::Leave => {
                radio.leave().await;
                self.plan.left();
            }
            Action::Join => {
                self.plan.trying();
                self.publish(None);
                if let Some(outcome) = self.join(radio).await {
                    self.plan.tried(outcome, now());
                }
            }
            Action::SetPortal(open) => {
                let name = DeviceSettings::factory(self.device.identity.mac).name;
                let worked = radio.set_access_point(open.then_some(&name)).await;
                self.plan.portal_set(open == worked, now());
                if open && worked {
                    log::info!("set-up is open on the network {name}");
                }
            }
            Action::Scan => {
                let mut nearby = Vec::new();
                if radio.scan(|network| rank(&mut nearby, network)).await {
                    self.device.network.update(|status| status.nearby = nearby);
                }
                self.plan.scanned(now());
            }
        }
        None
    }

    fn follow_settings(&mut self, now: Instant) {
        if self.seen == self.device.settings.version() {
            return;
        }
        self.seen = self.device.settings.version();
        let network = self.device.settings.with(|settings| settings.network.clone());
        // Saving the same network again is how a user asks for another try.
        if network != self.network || !self.plan.is_joined() {
            self.plan.saved(network.is_some(), now);
        }
        self.network = network;
    }

    /// `None` if another network was saved meanwhile.
    async fn join(&self, radio: &mut impl Radio) -> Option<Result<(), JoinError>> {
        let (network, settings) = (self.network.as_ref()?, &self.device.settings);
        let replaced = async {
            while settings.with(|settings| settings.network == self.network) {
                settings.changed(settings.version()).await;
            }
        };
        let Either::First(outcome) = select(radio.join(network), replaced).await else {
            return None;
        };
        match (outcome, radio.link()) {
            (Ok(()), Some(link)) => log::info!("joined {:?} as {}", network.ssid, link.address),
            (Ok(()), None) => return Some(Err(JoinError::Other)),
            (Err(error), _) => log::warn!("cannot join {:?}: {error}", network.ssid),
        }
        Some(outcome)
    }

    fn publish(&self, link: Option<Link>) {
        let link = link.filter(|_| self.plan.is_joined());
        let (address, rssi) = (link.map(|link| link.address), link.and_then(|link| link.rssi));
        let news = (address, rssi, self.plan.is_joining(), self.plan.error(), self.plan.portal());
        let status = &self.device.network;
        if news != status.with(|it| (it.address, it.rssi, it.joining, it.error, it.portal)) {
            status.update(|it| (it.address, it.rssi, it.joining, it.error, it.portal) = news);
        }
    }
}

/// Keeps the strongest networks in order, each name once. Hidden ones have no name to list.
fn rank<const N: usize>(nearby: &mut Vec<Network, N>, network: Network) {
    let outdone = nearby.iter().any(|it| it.ssid == network.ssid && it.rssi >= network.rssi);
    if outdone || network.ssid.is_empty() {
        return;
    }
    nearby.retain(|it| it.ssid != network.ssid);
    let place = nearby.partition_point(|it| it.rssi >= network.rssi);
    if place < N {
        nearby.truncate(N - 1);
        let _ = nearby.insert(place, network);
    }
}
