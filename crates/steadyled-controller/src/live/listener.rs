//! Joins a [`Receiver`] to its socket, the clock and the lights.

use core::{future::pending, mem};

use edge_nal::UdpReceive;
use embassy_futures::{
    select::{Either3, select3},
    yield_now,
};
use embassy_time::{Instant, Timer};
use steadyled_net::udp;

use super::{Arrival, LiveFrames, Patch, Receiver};
use crate::controller::Controller;

/// Handles one datagram or one deadline, unless `interruption` comes first.
pub(crate) async fn step(
    controller: &Controller<'_>,
    receiver: &mut impl Receiver,
    socket: &mut impl UdpReceive,
    buffer: &mut [u8],
    interruption: impl Future,
) {
    let deadline = receiver.deadline();
    // Datagrams come first: after a stall, the rest of a held frame may be waiting in the socket.
    match select3(udp::receive(socket, buffer), until(deadline), interruption).await {
        Either3::First((length, from)) => {
            let arrival = Arrival { bytes: &buffer[..length], from: from.ip(), at: Instant::now() };
            let patch = controller.settings.with(Patch::of);
            if let Err(why) = edit(controller, |live| receiver.receive(arrival, patch, live)) {
                log::debug!("ignored a packet from {from}: {why}");
            }
        }
        Either3::Second(()) => edit(controller, |live| receiver.flush(Instant::now(), live)),
        Either3::Third(_) => {}
    }
    // In a flood the socket is always ready.
    yield_now().await;
}

pub(crate) async fn until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => Timer::at(deadline).await,
        None => pending().await,
    }
}

/// Wakes the lights only for a new frame: sending the old one again would delay it.
fn edit<R>(controller: &Controller<'_>, change: impl FnOnce(&mut LiveFrames) -> R) -> R {
    let (result, changed) =
        controller.live.update_quietly(|live| (change(live), mem::take(&mut live.changed)));
    if changed {
        controller.live.update(|_| ());
    }
    result
}
