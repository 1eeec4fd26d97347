//! Live frames by Art-Net 4, and the answers by which its controllers find the device.

mod packet;
mod poll_reply;
mod receiver;

pub use packet::{Dmx, Invalid, PORT, Packet};
pub(crate) use poll_reply::answer;
pub use poll_reply::{Node, REPLY_BYTES};
pub use receiver::{ArtNetReceiver, Ignored, Poll};
