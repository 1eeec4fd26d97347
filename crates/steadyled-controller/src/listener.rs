//! The one task that joins every protocol of live data to its port, the clock and the lights.

use core::{
    fmt::Display,
    future::pending,
    net::{IpAddr, Ipv4Addr},
    ops::Range,
};

use edge_nal::{MulticastV4, UdpSend};
use embassy_futures::{
    select::{Either, Either3, select, select3},
    yield_now,
};
use embassy_time::{Duration, Instant, Timer};
use steadyled::Chip;
use steadyled_net::shared::Shared;

use crate::{
    artnet::{self, ArtNetReceiver, Poll},
    controller::Controller,
    ddp::{self, DdpReceiver},
    e131::{self, E131Receiver, Groups, Wanted},
    live::{Arrival, LiveFrames, Patch, Receiver, WLED_PORT},
    settings::{max_frame_bytes, most_universes},
    wled_udp::WledReceiver,
};

/// What one Ethernet frame carries.
pub const LONGEST_IP_PACKET: usize = 1500;
/// The IPv4 and UDP headers.
const HEADERS: usize = 28;
/// Between two answers to ArtPoll, so that a flood of polls brings no flood of replies.
const ANSWER_PAUSE: Duration = Duration::from_millis(100);

/// The IP packets of the longest frame in any protocol, and their bytes. Both allow for a packet
/// that ends the frame, and one that is lost to the wrap of a ring.
pub const fn longest_burst(chip: Chip) -> (usize, usize) {
    let packets = most_universes(chip) + 2;
    let of_e131 = packets * (HEADERS + e131::LONGEST_PACKET);
    let of_ddp = (max_frame_bytes(chip).div_ceil(ddp::USUAL_DATA) + 1) * LONGEST_IP_PACKET;
    (packets, if of_e131 > of_ddp { of_e131 } else { of_ddp })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Ddp,
    E131,
    ArtNet,
    Wled,
}

impl Protocol {
    pub const ALL: [Self; 4] = [Self::Ddp, Self::E131, Self::ArtNet, Self::Wled];

    pub const fn port(self) -> u16 {
        match self {
            Self::Ddp => ddp::PORT,
            Self::E131 => e131::PORT,
            Self::ArtNet => artnet::PORT,
            Self::Wled => WLED_PORT,
        }
    }
}

/// A datagram that an [`Inbox`] has put in a buffer.
pub struct Datagram {
    pub protocol: Protocol,
    pub from: IpAddr,
    pub place: Range<usize>,
}

/// The ports of all protocols.
#[expect(async_fn_in_trait, reason = "all tasks run on one executor")]
pub trait Inbox {
    /// The next datagram that arrives whole. It loses nothing if it is dropped.
    async fn receive(&mut self, buffer: &mut [u8]) -> Datagram;
}

/// Shows what arrives in `inbox`, for ever. `groups` is E1.31's socket, and `replies` Art-Net's.
///
/// `interface` is given the device's address on its network. It answers with the address to join
/// multicast groups on (`Some` does for a chip), or with `None` to join none.
pub async fn serve(
    controller: &Controller<'_>,
    inbox: impl Inbox,
    groups: impl MulticastV4,
    replies: impl UdpSend,
    interface: impl Fn(Ipv4Addr) -> Option<Ipv4Addr>,
) -> ! {
    // A reply may wait seconds for ARP, which must not hold up the frames.
    let poll = Shared::new(None);
    let listening = listen(controller, inbox, groups, interface, &poll);
    match select(listening, answer_polls(controller, replies, &poll)).await {
        Either::First(never) | Either::Second(never) => never,
    }
}

async fn answer_polls(
    controller: &Controller<'_>,
    mut socket: impl UdpSend,
    poll: &Shared<Option<Poll>>,
) -> ! {
    loop {
        match poll.update_quietly(Option::take) {
            Some(poll) => {
                artnet::answer(controller, poll, &mut socket).await;
                Timer::after(ANSWER_PAUSE).await;
            }
            None => _ = poll.changed(poll.version()).await,
        }
    }
}

async fn listen(
    controller: &Controller<'_>,
    mut inbox: impl Inbox,
    mut socket: impl MulticastV4,
    interface: impl Fn(Ipv4Addr) -> Option<Ipv4Addr>,
    poll: &Shared<Option<Poll>>,
) -> ! {
    let (mut receivers, mut groups) = (Receivers::default(), Groups::default());
    let (mut buffer, network) = ([0; LONGEST_IP_PACKET], &controller.device.network);
    loop {
        let (settings_seen, network_seen) = (controller.settings.version(), network.version());
        let now = Instant::now();
        let (sync_address, sync_end) = receivers.e131.sync_address(now).unzip();
        let universes = controller.settings.with(Patch::of).e131_universes();
        let interface = network.with(|network| network.address).and_then(&interface);
        let wanted = interface.map(|interface| Wanted { interface, universes, sync_address });
        groups.follow(&mut socket, wanted, now).await;

        let deadline = [receivers.deadline(), groups.retry, sync_end].into_iter().flatten().min();
        let change =
            select(controller.settings.changed(settings_seen), network.changed(network_seen));
        // Datagrams come first: after a stall, the rest of a held frame may be waiting.
        match select3(inbox.receive(&mut buffer), until(deadline), change).await {
            Either3::First(Datagram { protocol, from, place }) => {
                let arrival = Arrival { bytes: &buffer[place], from, at: Instant::now() };
                let patch = controller.settings.with(Patch::of);
                edit(controller, |live| receivers.receive(protocol, arrival, patch, live));
            }
            Either3::Second(()) => edit(controller, |live| receivers.flush(Instant::now(), live)),
            Either3::Third(_) => {}
        }
        if let Some(asked) = receivers.artnet.poll.take() {
            poll.set(Some(asked));
        }
        // In a flood the inbox is always ready.
        yield_now().await;
    }
}

#[derive(Default)]
struct Receivers {
    ddp: DdpReceiver,
    e131: E131Receiver,
    artnet: ArtNetReceiver,
    wled: WledReceiver,
}

impl Receivers {
    fn receive(
        &mut self,
        protocol: Protocol,
        it: Arrival<'_>,
        patch: Patch,
        live: &mut LiveFrames,
    ) {
        let log = |why: &dyn Display| log::debug!("ignored a packet from {}: {why}", it.from);
        match protocol {
            Protocol::Ddp => self.ddp.receive(it, patch, live).unwrap_or_else(|why| log(&why)),
            Protocol::E131 => self.e131.receive(it, patch, live).unwrap_or_else(|why| log(&why)),
            Protocol::ArtNet => {
                self.artnet.receive(it, patch, live).unwrap_or_else(|why| log(&why))
            }
            Protocol::Wled => self.wled.receive(it, patch, live).unwrap_or_else(|why| log(&why)),
        }
    }

    fn deadline(&self) -> Option<Instant> {
        let Self { ddp, e131, artnet, wled } = self;
        [ddp.deadline(), e131.deadline(), artnet.deadline(), wled.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    fn flush(&mut self, now: Instant, live: &mut LiveFrames) {
        fn if_due(receiver: &mut impl Receiver, now: Instant, live: &mut LiveFrames) {
            if receiver.deadline().is_some_and(|at| at <= now) {
                receiver.flush(now, live);
            }
        }
        if_due(&mut self.ddp, now, live);
        if_due(&mut self.e131, now, live);
        if_due(&mut self.artnet, now, live);
        if_due(&mut self.wled, now, live);
    }
}

async fn until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => Timer::at(deadline).await,
        None => pending().await,
    }
}

/// Wakes the lights only for a new frame: sending the old one again would delay it.
fn edit(controller: &Controller<'_>, change: impl FnOnce(&mut LiveFrames)) {
    let changed = controller.live.update_quietly(|live| {
        change(live);
        live.take_changed()
    });
    if changed {
        controller.live.update(|_| ());
    }
}
