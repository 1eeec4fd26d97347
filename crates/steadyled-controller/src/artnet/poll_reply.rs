//! ArtPollReply: what the device tells a controller of itself.

use core::{net::Ipv4Addr, ops::Range};

use edge_nal::UdpSend;
use embassy_time::Instant;
use heapless::String;

use super::{
    packet::{ID, PORT},
    receiver::{PROTOCOL, Poll},
};
use crate::{controller::Controller, live::Patch};

pub const REPLY_BYTES: usize = 239;

mod field {
    pub const OPERATION: usize = 8;
    pub const ADDRESS: usize = 10;
    pub const PORT: usize = 14;
    pub const NET_AND_SUB_NET: usize = 18;
    pub const OEM: usize = 20;
    pub const STATUS_1: usize = 23;
    pub const SHORT_NAME: usize = 26;
    pub const LONG_NAME: usize = 44;
    pub const REPORT: usize = 108;
    pub const PORT_COUNT: usize = 173;
    pub const PORT_TYPES: usize = 174;
    pub const GOOD_OUTPUTS: usize = 182;
    pub const OUTPUT_UNIVERSES: usize = 190;
    pub const MAC: usize = 201;
    pub const BIND_ADDRESS: usize = 207;
    pub const BIND_INDEX: usize = 211;
    pub const STATUS_2: usize = 212;
}

const POLL_REPLY: u16 = 0x2100;
/// The code for a product that has none of its own.
const UNKNOWN_OEM: u16 = 0x00ff;
/// Its indicators are normal, and its universes are set over the network.
const STATUS_1: u8 = 0xe0;
/// It has a web page, can use DHCP and does, and has universes of 15 bits.
const STATUS_2: u8 = 0x0f;
const DMX_OUTPUT: u8 = 0x80;
const SENDING: u8 = 0x80;
/// A reply describes so many universes at most, which must share a sub-net.
const PORTS: u16 = 4;
const SHORT_NAME_BYTES: usize = 17;

/// The device as Art-Net sees it.
pub struct Node {
    pub name: String<32>,
    pub address: Ipv4Addr,
    pub mac: [u8; 6],
    pub universes: Range<u16>,
    /// Whether Art-Net has the strip.
    pub is_live: bool,
}

impl Node {
    /// The reply with this number, counted from 0, unless the ones before have named all universes.
    pub fn reply(&self, number: u8) -> Option<[u8; REPLY_BYTES]> {
        let block = (self.universes.start / PORTS + u16::from(number)).checked_mul(PORTS)?;
        let universes =
            block.max(self.universes.start)..block.saturating_add(PORTS).min(self.universes.end);
        if universes.is_empty() {
            return None;
        }
        let mut reply = [0; REPLY_BYTES];
        let mut put = |at: usize, bytes: &[u8]| reply[at..][..bytes.len()].copy_from_slice(bytes);
        let [net, low] = block.to_be_bytes();
        let short = self.name.floor_char_boundary(SHORT_NAME_BYTES);
        put(0, &ID);
        put(field::OPERATION, &POLL_REPLY.to_le_bytes());
        put(field::ADDRESS, &self.address.octets());
        put(field::PORT, &PORT.to_le_bytes());
        put(field::NET_AND_SUB_NET, &[net, low >> 4]);
        put(field::OEM, &UNKNOWN_OEM.to_be_bytes());
        put(field::STATUS_1, &[STATUS_1]);
        put(field::SHORT_NAME, &self.name.as_bytes()[..short]);
        put(field::LONG_NAME, self.name.as_bytes());
        put(field::REPORT, b"#0001 [0000] steadyled");
        put(field::PORT_COUNT, &[universes.len() as u8]);
        for (port, universe) in universes.enumerate() {
            put(field::PORT_TYPES + port, &[DMX_OUTPUT]);
            put(field::GOOD_OUTPUTS + port, &[if self.is_live { SENDING } else { 0 }]);
            put(field::OUTPUT_UNIVERSES + port, &[universe as u8 & 0x0f]);
        }
        put(field::MAC, &self.mac);
        put(field::BIND_ADDRESS, &self.address.octets());
        put(field::BIND_INDEX, &[number.checked_add(1)?]);
        put(field::STATUS_2, &[STATUS_2]);
        Some(reply)
    }
}

pub(crate) async fn answer(controller: &Controller<'_>, Poll(to): Poll, socket: &mut impl UdpSend) {
    let device = controller.device;
    let Some(address) = device.network.with(|network| network.address) else { return };
    let holder = controller.live.with(|live| live.holder(Instant::now()));
    let node = Node {
        name: device.settings.with(|settings| settings.name.clone()),
        address,
        mac: device.identity.mac,
        universes: controller.settings.with(Patch::of).artnet_universes(),
        is_live: holder.is_some_and(|holder| holder.protocol == PROTOCOL),
    };
    for number in 0..u8::MAX {
        let Some(reply) = node.reply(number) else { break };
        if let Err(error) = socket.send((to, PORT).into(), &reply).await {
            return log::debug!("could not answer the Art-Net poll of {to}: {error:?}");
        }
    }
}
