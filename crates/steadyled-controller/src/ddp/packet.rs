//! DDP's wire format. Numbers are big-endian.

mod field {
    pub const FLAGS: usize = 0;
    pub const SEQUENCE: usize = 1;
    pub const DATA_TYPE: usize = 2;
    pub const DESTINATION: usize = 3;
    pub const OFFSET: usize = 4;
    pub const LENGTH: usize = 8;
    pub const END: usize = 10;
    pub const END_WITH_TIMECODE: usize = 14;
}

mod flag {
    pub const VERSION_SHIFT: u8 = 6;
    pub const TIMECODE: u8 = 0x10;
    pub const STORAGE: u8 = 0x08;
    pub const REPLY: u8 = 0x04;
    pub const QUERY: u8 = 0x02;
    pub const PUSH: u8 = 0x01;
}

const SEQUENCE_MASK: u8 = 0x0f;
/// The other bits are reserved, or mark a vendor's own type, as Hyperion does with plain RGB.
const TYPE_MASK: u8 = 0x3f;
/// The display, all devices, and the reserved 0 that simple senders leave there.
const DESTINATIONS: [u8; 3] = [1, 255, 0];

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Invalid {
    #[error("the DDP packet has {has} bytes, and needs {needs}")]
    Truncated { has: usize, needs: usize },
    #[error("DDP version {0} is not supported")]
    Version(u8),
    #[error("DDP queries, replies and stored data are not supported")]
    NotData,
    #[error("DDP destination {0} is not the display")]
    Destination(u8),
    #[error("DDP data type {0:#04x} is not RGB or RGBW of 8 bits")]
    DataType(u8),
}

/// Bytes that are long enough for their header and for the data that it announces.
struct View<'a>(&'a [u8]);

impl<'a> View<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self, Invalid> {
        let (view, has) = (Self(bytes), bytes.len());
        let needs = if has < field::END { field::END } else { view.data_start() + view.length() };
        if has < needs { Err(Invalid::Truncated { has, needs }) } else { Ok(view) }
    }

    fn array<const N: usize>(&self, at: usize) -> [u8; N] {
        core::array::from_fn(|index| self.0[at + index])
    }

    fn has_flag(&self, flags: u8) -> bool {
        self.0[field::FLAGS] & flags != 0
    }

    fn data_start(&self) -> usize {
        if self.has_flag(flag::TIMECODE) { field::END_WITH_TIMECODE } else { field::END }
    }

    fn length(&self) -> usize {
        u16::from_be_bytes(self.array(field::LENGTH)).into()
    }

    fn data(&self) -> &'a [u8] {
        &self.0[self.data_start()..][..self.length()]
    }
}

/// Data for the display, a push, or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packet<'a> {
    pub push: bool,
    /// 1 to 15, if the sender counts.
    pub sequence: Option<u8>,
    /// The bytes for each LED, if the sender says.
    pub channels: Option<usize>,
    /// In bytes, from the sender's first channel.
    pub offset: u32,
    pub data: &'a [u8],
}

impl<'a> Packet<'a> {
    /// A timecode is passed over, since the device has no time of day to compare it with.
    ///
    /// # Errors
    ///
    /// Why this is nothing to show.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Invalid> {
        let view = View::new(bytes)?;
        let version = view.0[field::FLAGS] >> flag::VERSION_SHIFT;
        let destination = view.0[field::DESTINATION];
        if version != 1 {
            return Err(Invalid::Version(version));
        } else if view.has_flag(flag::QUERY | flag::REPLY | flag::STORAGE) {
            return Err(Invalid::NotData);
        } else if !DESTINATIONS.contains(&destination) {
            return Err(Invalid::Destination(destination));
        }
        let channels = match view.0[field::DATA_TYPE] & TYPE_MASK {
            0x00 | 0x03 => None,
            // 0x0b and 0x1b are the standard's. Other senders give no size, number the sizes in an
            // older way, or give that of a whole pixel.
            0x0b | 0x08 | 0x0a | 0x01 | 0x0d => Some(3),
            0x1b | 0x18 | 0x1a | 0x1e => Some(4),
            _ => return Err(Invalid::DataType(view.0[field::DATA_TYPE])),
        };
        Ok(Self {
            push: view.has_flag(flag::PUSH),
            sequence: Some(view.0[field::SEQUENCE] & SEQUENCE_MASK).filter(|&number| number != 0),
            channels,
            offset: u32::from_be_bytes(view.array(field::OFFSET)),
            data: view.data(),
        })
    }

    /// The offset and the data, for a strip that begins at the offset `start`.
    pub(super) fn data_from(&self, start: u32) -> (u32, &'a [u8]) {
        let before = usize::try_from(start.saturating_sub(self.offset)).unwrap_or(usize::MAX);
        (self.offset.saturating_sub(start), self.data.get(before..).unwrap_or_default())
    }
}
