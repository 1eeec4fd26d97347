//! Live frames by the Distributed Display Protocol.

use embassy_time::{Duration, Instant};

use crate::live::{
    self, Arrival, LiveFrames, Patch, Receiver, Source, TIMEOUT,
    assembly::{Assembly, Ending, Piece},
};

mod packet;

pub use packet::{Invalid, Packet};

pub const PORT: u16 = 4048;
/// The bytes of colour that senders put in a full packet.
pub const USUAL_DATA: usize = 1440;
const PROTOCOL: &str = "DDP";
const SEQUENCE_NUMBERS: u8 = 15;
/// A packet up to so many numbers before the last push is of a frame that is over.
const LATE_WINDOW: u8 = 4;
/// A packet like the last is a copy only this soon, since some senders never change their number.
const COPY_WINDOW: Duration = Duration::from_millis(5);
/// OpenRGB pushes with every packet. One that goes on where the last ended, with the same number and
/// this soon, is of the same frame.
const BURST_WINDOW: Duration = Duration::from_millis(20);

pub type Ignored = live::Ignored<Invalid>;

#[derive(Default)]
pub struct DdpReceiver {
    assembly: Assembly,
    pushed_at: Option<Instant>,
    /// The last push's number, until the numbers have moved on so far that they may wrap.
    push_sequence: Option<u8>,
    /// The last packet's number, offset and length, and when it came.
    previous: Option<((u8, u32, usize), Instant)>,
    /// The last data's number and end, and when it came.
    last_data: Option<((Option<u8>, u32), Instant)>,
}

impl DdpReceiver {
    /// Tells whether a number was skipped. Some senders number their packets and some their
    /// frames, so a repeated number alone says nothing.
    fn check_sequence(&mut self, packet: &Packet<'_>, now: Instant) -> Result<bool, Ignored> {
        let Some(sequence) = packet.sequence else {
            self.previous = None;
            return Ok(false);
        };
        let since = |older: u8| (SEQUENCE_NUMBERS + sequence - older) % SEQUENCE_NUMBERS;
        let mark = (sequence, packet.offset, packet.data.len());
        if self.previous.is_some_and(|(previous, at)| previous == mark && now < at + COPY_WINDOW) {
            return Err(Ignored::Stale);
        }
        if let Some(pushed) = self.push_sequence {
            let ahead = since(pushed);
            if ahead >= SEQUENCE_NUMBERS - LATE_WINDOW {
                return Err(Ignored::Stale);
            } else if ahead > LATE_WINDOW {
                self.push_sequence = None;
            }
        }
        let previous = self.previous.replace((mark, now));
        if packet.push {
            self.push_sequence = Some(sequence);
        }
        Ok(previous.is_some_and(|((previous, ..), _)| since(previous) > 1))
    }
}

impl Receiver for DdpReceiver {
    type Ignored = Ignored;

    fn receive(
        &mut self,
        Arrival { bytes, from, at: now }: Arrival<'_>,
        patch: Patch,
        live: &mut LiveFrames,
    ) -> Result<(), Ignored> {
        let packet = Packet::parse(bytes)?;
        let source = Source { protocol: PROTOCOL, address: from };
        let (offset, data) = packet.data_from(patch.first_channel.saturating_sub(1));
        let first_channel = offset.try_into().unwrap_or(usize::MAX);
        let channels = packet.channels.unwrap_or(patch.channels);
        let has_data = !data.is_empty() && first_channel < patch.leds * channels;
        match live.holder(now) {
            Some(holder) if holder != source => return Err(Ignored::Busy(holder)),
            Some(_) => {}
            None if has_data => *self = Self::default(),
            // A push that is broadcast to a whole show must not darken a strip outside it.
            None => return Err(Ignored::Elsewhere),
        }
        let follows_loss = self.check_sequence(&packet, now)?;
        if packet.push {
            self.pushed_at = Some(now);
        }
        if has_data {
            let pushes = self.pushed_at.is_some_and(|at| now < at + TIMEOUT);
            let ending = if pushes { Ending::Signalled } else { Ending::Unmarked };
            let end = (packet.sequence, offset.saturating_add(data.len() as u32));
            let continues = self.last_data.replace((end, now)).is_some_and(|(end, at)| {
                end == (packet.sequence, offset) && now < at + BURST_WINDOW
            });
            let piece = Piece { first_channel, data, channels, follows_loss, continues };
            live.hold(source, now);
            self.assembly.add(piece, ending, patch.leds, now, live);
        }
        if packet.push {
            self.assembly.signal(patch.leds, now, live);
        }
        Ok(())
    }

    fn deadline(&self) -> Option<Instant> {
        self.assembly.deadline()
    }

    fn flush(&mut self, now: Instant, live: &mut LiveFrames) {
        self.assembly.flush(PROTOCOL, now, live);
    }
}
