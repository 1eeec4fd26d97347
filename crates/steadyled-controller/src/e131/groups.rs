//! Keeps a socket in the multicast groups of the universes that are wanted.

use core::{net::Ipv4Addr, ops::Range};

use edge_nal::MulticastV4;
use embassy_time::{Duration, Instant};
use heapless::Vec;

use crate::settings::MOST_UNIVERSES;

/// The strip's universes and a synchronisation address. The network stack needs room for them.
const MOST_GROUPS: usize = MOST_UNIVERSES + 1;
const RETRY: Duration = Duration::from_secs(10);

fn group(universe: u16) -> Ipv4Addr {
    let [high, low] = universe.to_be_bytes();
    Ipv4Addr::new(239, 255, high, low)
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Wanted {
    pub interface: Ipv4Addr,
    pub universes: Range<u16>,
    pub sync_address: Option<u16>,
}

impl Wanted {
    fn all(&self) -> impl Iterator<Item = u16> {
        self.universes.clone().chain(self.sync_address)
    }
}

#[derive(Default)]
pub(crate) struct Groups {
    wanted: Option<Wanted>,
    joined: Vec<u16, MOST_GROUPS>,
    /// When to try again the groups that could not be joined.
    pub retry: Option<Instant>,
}

impl Groups {
    pub async fn follow(
        &mut self,
        socket: &mut impl MulticastV4,
        wanted: Option<Wanted>,
        now: Instant,
    ) {
        if wanted == self.wanted && self.retry.is_none_or(|at| now < at) {
            return;
        }
        if let Some(Wanted { interface, .. }) = self.wanted {
            let here = wanted.as_ref().filter(|wanted| wanted.interface == interface);
            let stays = |joined| here.is_some_and(|wanted| wanted.all().any(|one| one == joined));
            while let Some(index) = self.joined.iter().position(|&joined| !stays(joined)) {
                let group = group(self.joined.remove(index));
                if let Err(error) = socket.leave_v4(group, interface).await {
                    log::debug!("could not leave {group}: {error:?}");
                }
            }
        }
        (self.wanted, self.retry) = (wanted, None);
        let Some(wanted) = &self.wanted else { return };
        for universe in wanted.all() {
            if self.joined.contains(&universe) {
                continue;
            }
            match socket.join_v4(group(universe), wanted.interface).await {
                // There is room for all that can be wanted.
                Ok(()) => _ = self.joined.push(universe),
                Err(error) => {
                    log::warn!("E1.31 universe {universe} gets no multicast: {error:?}");
                    self.retry = Some(now + RETRY);
                }
            }
        }
    }
}
