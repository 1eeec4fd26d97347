//! From Art-Net packets to frames.

use core::net::IpAddr;

use embassy_time::{Duration, Instant};

use super::packet::{Dmx, Invalid, Packet};
use crate::{
    live::{
        self, Arrival, LiveFrames, Patch, Receiver, Source,
        assembly::{Assembly, Ending, Piece},
    },
    settings::MOST_UNIVERSES,
};

pub(super) const PROTOCOL: &str = "Art-Net";
/// After so long without an ArtSync, frames are shown as they come. The standard sets it.
const SYNC_TIME: Duration = Duration::from_secs(4);
/// A number further back than this is a sender that has started again.
const LATE_WINDOW: u8 = 20;

pub type Ignored = live::Ignored<Invalid>;

/// Who has asked the device to announce itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Poll(pub IpAddr);

#[derive(Default)]
pub struct ArtNetReceiver {
    /// Each universe's last number.
    sequences: [u8; MOST_UNIVERSES],
    synced_at: Option<Instant>,
    assembly: Assembly,
    /// A poll that is still to be answered.
    pub poll: Option<Poll>,
}

impl ArtNetReceiver {
    fn take_dmx(
        &mut self,
        dmx: Dmx<'_>,
        source: Source,
        now: Instant,
        patch: Patch,
        live: &mut LiveFrames,
    ) -> Result<(), Ignored> {
        if !patch.artnet_universes().contains(&dmx.universe) {
            return Err(Ignored::Elsewhere);
        } else if live.holder(now).is_none() {
            *self = Self { poll: self.poll, ..Self::default() };
        }
        let index = usize::from(dmx.universe - patch.artnet_universe);
        let last = &mut self.sequences[index];
        // A repeated number is no copy: some senders never change theirs.
        let behind = last.wrapping_sub(dmx.sequence);
        if *last != 0 && dmx.sequence != 0 && (1..LATE_WINDOW).contains(&behind) {
            return Err(Ignored::Stale);
        }
        *last = dmx.sequence;
        let is_synced = self.synced_at.is_some_and(|at| now < at + SYNC_TIME);
        let ending = if is_synced { Ending::Signalled } else { Ending::Unmarked };
        live.hold(source, now);
        let piece = Piece::of_universe(index, dmx.slots, patch);
        self.assembly.add(piece, ending, patch.leds, now, live);
        Ok(())
    }
}

impl Receiver for ArtNetReceiver {
    type Ignored = Ignored;

    fn receive(
        &mut self,
        Arrival { bytes, from, at: now }: Arrival<'_>,
        patch: Patch,
        live: &mut LiveFrames,
    ) -> Result<(), Ignored> {
        let source = Source { protocol: PROTOCOL, address: from };
        match (Packet::parse(bytes)?, live.holder(now)) {
            (Packet::Poll(wanted), _) => {
                let is_asked = patch.artnet_universes().any(|own| wanted.contains(&own));
                self.poll = Some(is_asked.then_some(Poll(from)).ok_or(Ignored::Elsewhere)?);
                Ok(())
            }
            (_, Some(holder)) if holder != source => Err(Ignored::Busy(holder)),
            (Packet::Dmx(dmx), _) => self.take_dmx(dmx, source, now, patch, live),
            (Packet::Sync, None) => Err(Ignored::Elsewhere),
            (Packet::Sync, Some(_)) => {
                self.synced_at = Some(now);
                self.assembly.signal(patch.leds, now, live);
                Ok(())
            }
        }
    }

    fn deadline(&self) -> Option<Instant> {
        self.assembly.deadline()
    }

    fn flush(&mut self, now: Instant, live: &mut LiveFrames) {
        self.assembly.flush(PROTOCOL, now, live);
    }
}
