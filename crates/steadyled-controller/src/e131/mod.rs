//! Live frames by ANSI E1.31, also called sACN.

use core::net::Ipv4Addr;

use edge_nal::{MulticastV4, UdpReceive};
use embassy_futures::select::select3;
use embassy_time::Instant;

use crate::{
    controller::Controller,
    live::{Patch, listener},
};

mod groups;
mod packet;
mod receiver;

use groups::{Groups, Wanted};
pub use packet::{Data, Invalid, LONGEST_PACKET, Packet, Synchronization};
pub use receiver::{E131Receiver, Ignored, most_universes};

pub const PORT: u16 = 5568;

/// Shows what arrives on `socket`, for ever.
///
/// `interface` is given the device's address on its network. It answers with the address to join
/// multicast groups on (`Some` does for a chip), or with `None` to join none.
pub async fn serve(
    controller: &Controller<'_>,
    mut socket: impl UdpReceive + MulticastV4,
    interface: impl Fn(Ipv4Addr) -> Option<Ipv4Addr>,
) -> ! {
    let (mut receiver, mut groups) = (E131Receiver::default(), Groups::default());
    let mut buffer = [0; LONGEST_PACKET];
    let network = &controller.device.network;
    loop {
        let (settings_seen, network_seen) = (controller.settings.version(), network.version());
        let now = Instant::now();
        let (sync_address, sync_end) = receiver.sync_address(now).unzip();
        let universes = receiver::universes(controller.settings.with(Patch::of));
        let interface = network.with(|network| network.address).and_then(&interface);
        let wanted = interface.map(|interface| Wanted { interface, universes, sync_address });
        groups.follow(&mut socket, wanted, now).await;

        let groups_may_change = select3(
            controller.settings.changed(settings_seen),
            network.changed(network_seen),
            listener::until(groups.retry.into_iter().chain(sync_end).min()),
        );
        listener::step(controller, &mut receiver, &mut socket, &mut buffer, groups_may_change)
            .await;
    }
}
