//! E1.31's wire format: a root layer, a framing layer and, for data, a DMP layer. Numbers are
//! big-endian, and each layer's length runs to the packet's end.

use core::ops::RangeInclusive;

use crate::live::UNIVERSE_SLOTS;

mod root {
    pub const PREAMBLE: usize = 0;
    pub const LENGTH: usize = 16;
    pub const VECTOR: usize = 18;
    pub const CID: usize = 22;
}

mod framing {
    pub const LENGTH: usize = 38;
    pub const VECTOR: usize = 40;
    pub const END_OF_VECTOR: usize = 44;
}

mod data {
    pub const PRIORITY: usize = 108;
    pub const SYNC_ADDRESS: usize = 109;
    pub const SEQUENCE: usize = 111;
    pub const OPTIONS: usize = 112;
    pub const UNIVERSE: usize = 113;
    pub const DMP_LENGTH: usize = 115;
    pub const DMP_FORMAT: usize = 117;
    pub const VALUE_COUNT: usize = 123;
    pub const START_CODE: usize = 125;
    pub const SLOTS: usize = 126;
}

mod sync {
    pub const SEQUENCE: usize = 44;
    pub const ADDRESS: usize = 45;
    pub const END: usize = 49;
}

mod option {
    pub const PREVIEW: u8 = 0x80;
    pub const TERMINATED: u8 = 0x40;
    pub const FORCE_SYNC: u8 = 0x20;
}

/// The sizes of the preamble and the post-amble, and the packet identifier.
const PREAMBLE: [u8; 16] = *b"\x00\x10\x00\x00ASC-E1.17\0\0\0";
/// The root layer's vector and the framing layer's.
const DATA_VECTORS: (u32, u32) = (4, 2);
const SYNC_VECTORS: (u32, u32) = (8, 1);
/// Set Property, of single bytes, from address 0 in steps of 1.
const DMP_FORMAT: [u8; 6] = [0x02, 0xa1, 0, 0, 0, 1];
const LENGTH_MASK: u16 = 0x0fff;
const HIGHEST_PRIORITY: u8 = 200;

const UNIVERSES: RangeInclusive<u16> = 1..=crate::settings::LAST_UNIVERSE;
pub const LONGEST_PACKET: usize = data::SLOTS + UNIVERSE_SLOTS;

/// What a source calls itself, whatever its address.
pub type Cid = [u8; 16];

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Invalid {
    #[error("the E1.31 packet has {has} bytes, and needs {needs}")]
    Truncated { has: usize, needs: usize },
    #[error("it does not start as E1.31 does")]
    Preamble,
    #[error("the E1.31 packet is neither data nor synchronisation")]
    Kind,
    #[error("the lengths in the E1.31 packet disagree, or are over a universe's")]
    Lengths,
    #[error("the E1.31 data is not a run of DMX slots")]
    Format,
    #[error("{0} is not an E1.31 universe")]
    Universe(u16),
    #[error("E1.31 priority {0} is over {HIGHEST_PRIORITY}")]
    Priority(u8),
}

/// Bytes whose length has been checked up to some field.
#[derive(Clone, Copy)]
struct View<'a>(&'a [u8]);

impl<'a> View<'a> {
    fn new(bytes: &'a [u8], needs: usize) -> Result<Self, Invalid> {
        bytes.get(..needs).map(Self).ok_or(Invalid::Truncated { has: bytes.len(), needs })
    }

    fn array<const N: usize>(self, at: usize) -> [u8; N] {
        core::array::from_fn(|index| self.0[at + index])
    }

    fn u16(self, at: usize) -> u16 {
        u16::from_be_bytes(self.array(at))
    }

    fn universe(self, at: usize) -> Result<u16, Invalid> {
        let universe = self.u16(at);
        if UNIVERSES.contains(&universe) { Ok(universe) } else { Err(Invalid::Universe(universe)) }
    }

    /// Checks that the layers whose lengths stand at `layers` end where the view does.
    fn check_lengths(self, layers: &[usize]) -> Result<(), Invalid> {
        let fits = |&at: &usize| at + usize::from(self.u16(at) & LENGTH_MASK) == self.0.len();
        if layers.iter().all(fits) { Ok(()) } else { Err(Invalid::Lengths) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packet<'a> {
    Data(Data<'a>),
    Sync(Synchronization),
}

/// One universe's slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Data<'a> {
    pub cid: Cid,
    pub priority: u8,
    pub sync_address: Option<u16>,
    pub sequence: u8,
    /// Meant for a visualiser, not for lights.
    pub preview: bool,
    pub terminated: bool,
    /// Whether to go on without synchronisation once it is lost, instead of freezing.
    pub force_sync: bool,
    pub universe: u16,
    /// 0 for levels.
    pub start_code: u8,
    pub slots: &'a [u8],
}

/// The signal to show the data that named `address`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Synchronization {
    pub cid: Cid,
    pub sequence: u8,
    pub address: u16,
}

impl<'a> Packet<'a> {
    /// # Errors
    ///
    /// The first thing that the standard does not allow, or that is not for a receiver of levels.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Invalid> {
        let view = View::new(bytes, framing::END_OF_VECTOR)?;
        if view.array(root::PREAMBLE) != PREAMBLE {
            return Err(Invalid::Preamble);
        }
        let vector = |at| u32::from_be_bytes(view.array(at));
        match (vector(root::VECTOR), vector(framing::VECTOR)) {
            DATA_VECTORS => Data::parse(bytes).map(Self::Data),
            SYNC_VECTORS => Synchronization::parse(bytes).map(Self::Sync),
            _ => Err(Invalid::Kind),
        }
    }
}

impl<'a> Data<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self, Invalid> {
        let values = usize::from(View::new(bytes, data::SLOTS)?.u16(data::VALUE_COUNT));
        if !(1..=1 + UNIVERSE_SLOTS).contains(&values) {
            return Err(Invalid::Lengths);
        }
        let view = View::new(bytes, data::START_CODE + values)?;
        view.check_lengths(&[root::LENGTH, framing::LENGTH, data::DMP_LENGTH])?;
        let (priority, options) = (view.0[data::PRIORITY], view.0[data::OPTIONS]);
        if view.array(data::DMP_FORMAT) != DMP_FORMAT {
            return Err(Invalid::Format);
        } else if priority > HIGHEST_PRIORITY {
            return Err(Invalid::Priority(priority));
        }
        Ok(Self {
            cid: view.array(root::CID),
            priority,
            // Before 2016 the field was reserved, so what is no universe counts as none.
            sync_address: view.universe(data::SYNC_ADDRESS).ok(),
            sequence: view.0[data::SEQUENCE],
            preview: options & option::PREVIEW != 0,
            terminated: options & option::TERMINATED != 0,
            force_sync: options & option::FORCE_SYNC != 0,
            universe: view.universe(data::UNIVERSE)?,
            start_code: view.0[data::START_CODE],
            slots: &view.0[data::SLOTS..],
        })
    }
}

impl Synchronization {
    fn parse(bytes: &[u8]) -> Result<Self, Invalid> {
        let view = View::new(bytes, sync::END)?;
        view.check_lengths(&[root::LENGTH, framing::LENGTH])?;
        let address = view.universe(sync::ADDRESS)?;
        Ok(Self { cid: view.array(root::CID), sequence: view.0[sync::SEQUENCE], address })
    }
}
