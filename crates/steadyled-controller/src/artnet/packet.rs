//! Art-Net's wire format. The operation and a universe are little-endian, other numbers big-endian.

use core::ops::RangeInclusive;

use crate::{live::UNIVERSE_SLOTS, settings::LAST_ARTNET_UNIVERSE};

/// Replies go to this port too, whichever one a poll came from.
pub const PORT: u16 = 6454;
pub(super) const ID: [u8; 8] = *b"Art-Net\0";
const POLL: u16 = 0x2000;
const DMX: u16 = 0x5000;
const SYNC: u16 = 0x5200;
/// The name, the operation, and the protocol's version, which senders fill in carelessly.
const HEAD_BYTES: usize = 12;
/// In a poll's flags: it is only for the nodes that have one of its universes.
const TARGETED: u8 = 0x20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Invalid {
    #[error("the Art-Net packet has {has} bytes, and needs {needs}")]
    Truncated { has: usize, needs: usize },
    #[error("it does not start as Art-Net does")]
    Name,
    #[error("Art-Net operation {0:#06x} is not supported")]
    Operation(u16),
    #[error("an Art-Net universe has 1 to {UNIVERSE_SLOTS} slots, not {0}")]
    Slots(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Packet<'a> {
    Dmx(Dmx<'a>),
    Sync,
    /// For the nodes that have any of these universes.
    Poll(RangeInclusive<u16>),
}

/// One universe's slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dmx<'a> {
    /// 0 if the sender does not count.
    pub sequence: u8,
    /// The net, the sub-net and the universe as one number.
    pub universe: u16,
    pub slots: &'a [u8],
}

impl<'a> Packet<'a> {
    /// # Errors
    ///
    /// Why this is nothing for a node that only has outputs.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Invalid> {
        let truncated = |needs| Invalid::Truncated { has: bytes.len(), needs };
        let (head, body) = bytes.split_first_chunk::<HEAD_BYTES>().ok_or(truncated(HEAD_BYTES))?;
        if head[..ID.len()] != ID {
            return Err(Invalid::Name);
        }
        match (u16::from_le_bytes([head[8], head[9]]), body) {
            (DMX, &[sequence, _, low, net, length_high, length_low, ref rest @ ..]) => {
                let length = usize::from(u16::from_be_bytes([length_high, length_low]));
                if !(1..=UNIVERSE_SLOTS).contains(&length) {
                    return Err(Invalid::Slots(length));
                }
                let slots = rest.get(..length).ok_or(truncated(HEAD_BYTES + 6 + length))?;
                let universe = u16::from_le_bytes([low, net]) & LAST_ARTNET_UNIVERSE;
                Ok(Self::Dmx(Dmx { sequence, universe, slots }))
            }
            (DMX, _) => Err(truncated(HEAD_BYTES + 6)),
            (SYNC, _) => Ok(Self::Sync),
            (POLL, &[flags, _, a, b, c, d, ..]) if flags & TARGETED != 0 => {
                Ok(Self::Poll(u16::from_be_bytes([c, d])..=u16::from_be_bytes([a, b])))
            }
            (POLL, _) => Ok(Self::Poll(0..=LAST_ARTNET_UNIVERSE)),
            (other, _) => Err(Invalid::Operation(other)),
        }
    }
}
