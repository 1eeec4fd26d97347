//! From E1.31 packets to frames: which source counts, in what order, and when to show.

use embassy_time::Instant;

use super::packet::{Cid, Data, Invalid, Packet, Synchronization};
use crate::{
    live::{
        Arrival, LiveFrames, Patch, Receiver, Source, TIMEOUT,
        assembly::{Assembly, Ending, Piece},
    },
    settings::MOST_UNIVERSES,
};

const PROTOCOL: &str = "E1.31";
/// A number further back than this is a source that has started again.
const LATE_WINDOW: u8 = 20;

fn is_stale(sequence: u8, last: u8) -> bool {
    last.wrapping_sub(sequence) < LATE_WINDOW
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Ignored {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error("{} from {} has the strip", .0.protocol, .0.address)]
    Busy(Source),
    #[error("universe {0} is not this strip's")]
    Elsewhere(u16),
    #[error("it is preview data")]
    Preview,
    #[error("start code {0:#04x} is not for levels")]
    StartCode(u8),
    #[error("another source has the universe, at priority {0}")]
    Outranked(u8),
    #[error("it is late, or a copy")]
    Stale,
}

/// The source that has a universe.
#[derive(Clone, Copy)]
struct Stream {
    cid: Cid,
    priority: u8,
    sequence: u8,
    heard: Instant,
}

/// The synchronisation address that the data names.
#[derive(Clone, Copy)]
struct SyncState {
    address: u16,
    named: Instant,
    last: Option<(Synchronization, Instant)>,
}

#[derive(Default)]
pub struct E131Receiver {
    /// What the rest was learnt under.
    patch: Option<Patch>,
    streams: [Option<Stream>; MOST_UNIVERSES],
    sync: Option<SyncState>,
    assembly: Assembly,
}

impl E131Receiver {
    /// The universe that synchronisation packets are expected on, and until when.
    pub fn sync_address(&self, now: Instant) -> Option<(u16, Instant)> {
        self.sync.map(|sync| (sync.address, sync.named + TIMEOUT)).filter(|&(_, end)| now < end)
    }

    fn take_data(
        &mut self,
        data: &Data<'_>,
        source: Source,
        now: Instant,
        patch: Patch,
        live: &mut LiveFrames,
    ) -> Result<(), Ignored> {
        if !patch.e131_universes().contains(&data.universe) {
            return Err(Ignored::Elsewhere(data.universe));
        } else if data.preview {
            return Err(Ignored::Preview);
        }
        let index = usize::from(data.universe - patch.first_universe);
        for stream in &mut self.streams {
            stream.take_if(|stream| now >= stream.heard + TIMEOUT);
        }
        match &mut self.streams[index] {
            Some(own) if own.cid == data.cid && is_stale(data.sequence, own.sequence) => {
                return Err(Ignored::Stale);
            }
            // Packets of all start codes share the numbers.
            Some(own) if own.cid == data.cid => own.sequence = data.sequence,
            Some(other) if data.terminated || data.priority <= other.priority => {
                return Err(Ignored::Outranked(other.priority));
            }
            _ => {}
        }
        if data.terminated {
            if self.streams[index].take().is_some() && self.streams.iter().all(Option::is_none) {
                live.end();
            }
            return Ok(());
        } else if data.start_code != 0 {
            return Err(Ignored::StartCode(data.start_code));
        }
        let Data { cid, priority, sequence, slots, .. } = *data;
        self.streams[index] = Some(Stream { cid, priority, sequence, heard: now });

        let piece = Piece::of_universe(index, slots, patch);
        let ending = self.ending(data, now);
        live.hold(source, now);
        self.assembly.add(piece, ending, patch.leds, now, live);
        Ok(())
    }

    /// Data waits for synchronisation only once some has come. When that stops, the source's
    /// option says whether to go on without.
    fn ending(&mut self, data: &Data<'_>, now: Instant) -> Ending {
        let Some(address) = data.sync_address else { return Ending::Unmarked };
        // One address at a time, or two sources would have us join and leave at each packet.
        self.sync.take_if(|sync| now >= sync.named + TIMEOUT);
        let sync = self.sync.get_or_insert(SyncState { address, named: now, last: None });
        if sync.address != address {
            return Ending::Unmarked;
        }
        sync.named = now;
        match sync.last {
            Some((_, at)) if now < at + TIMEOUT || !data.force_sync => Ending::Signalled,
            _ => Ending::Unmarked,
        }
    }

    fn take_sync(&mut self, packet: Synchronization, now: Instant) -> Result<(), Ignored> {
        let sync = self.sync.as_mut().filter(|sync| sync.address == packet.address);
        let sync = sync.ok_or(Ignored::Elsewhere(packet.address))?;
        if sync.last.is_some_and(|(last, at)| {
            last.cid == packet.cid && now < at + TIMEOUT && is_stale(packet.sequence, last.sequence)
        }) {
            return Err(Ignored::Stale);
        }
        sync.last = Some((packet, now));
        Ok(())
    }
}

impl Receiver for E131Receiver {
    type Ignored = Ignored;

    fn receive(
        &mut self,
        Arrival { bytes, from, at: now }: Arrival<'_>,
        patch: Patch,
        live: &mut LiveFrames,
    ) -> Result<(), Ignored> {
        let packet = Packet::parse(bytes)?;
        match live.holder(now) {
            Some(holder) if holder.protocol != PROTOCOL => return Err(Ignored::Busy(holder)),
            Some(_) if self.patch == Some(patch) => {}
            _ => *self = Self { patch: Some(patch), ..Self::default() },
        }
        match packet {
            Packet::Data(data) => {
                let source = Source { protocol: PROTOCOL, address: from };
                self.take_data(&data, source, now, patch, live)
            }
            Packet::Sync(packet) => {
                self.take_sync(packet, now)?;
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
