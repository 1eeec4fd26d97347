//! Live frames by ANSI E1.31, also called sACN.

mod groups;
mod packet;
mod receiver;

pub(crate) use groups::{Groups, Wanted};
pub use packet::{Data, Invalid, LONGEST_PACKET, Packet, Synchronization};
pub use receiver::{E131Receiver, Ignored};

pub const PORT: u16 = 5568;
