//! An interface that lets a web client wait when all sockets are busy.
//!
//! smoltcp has no backlog: it refuses a connection that finds no listening socket, and the client's
//! request fails. Without that refusal the client asks again by itself, usually after a second.

use core::task::Context;

use embassy_net::driver::{Capabilities, Driver, HardwareAddress, LinkState, TxToken};
use esp_radio::wifi::Interface;
use smoltcp::wire::{
    EthernetFrame, EthernetProtocol, IpProtocol, Ipv4Packet, TcpPacket, TcpSeqNumber,
};
use steadyled_net::http;

/// The Ethernet, IPv4 and TCP headers, which is all that a reset has.
const RESET_BYTES: usize = 14 + 20 + 20;

pub struct Patient(pub Interface);

impl Driver for Patient {
    type RxToken<'a> = <Interface as Driver>::RxToken<'a>;
    type TxToken<'a> = NoRefusals<<Interface as Driver>::TxToken<'a>>;

    fn receive(
        &mut self,
        context: &mut Context<'_>,
    ) -> Option<(Self::RxToken<'_>, Self::TxToken<'_>)> {
        Driver::receive(&mut self.0, context)
            .map(|(received, answer)| (received, NoRefusals(answer)))
    }

    fn transmit(&mut self, context: &mut Context<'_>) -> Option<Self::TxToken<'_>> {
        Driver::transmit(&mut self.0, context).map(NoRefusals)
    }

    fn link_state(&mut self, context: &mut Context<'_>) -> LinkState {
        Driver::link_state(&mut self.0, context)
    }

    fn capabilities(&self) -> Capabilities {
        Driver::capabilities(&self.0)
    }

    fn hardware_address(&self) -> HardwareAddress {
        Driver::hardware_address(&self.0)
    }
}

pub struct NoRefusals<T>(T);

impl<T: TxToken> TxToken for NoRefusals<T> {
    fn consume<R, F: FnOnce(&mut [u8]) -> R>(self, length: usize, write: F) -> R {
        if length != RESET_BYTES {
            return self.0.consume(length, write);
        }
        let mut frame = [0; RESET_BYTES];
        let result = write(&mut frame);
        if !refuses_a_web_client(&frame) {
            self.0.consume(length, |room| room.copy_from_slice(&frame));
        }
        result
    }
}

/// The answer to an unwanted SYN has the sequence number 0. That of a connection that we abort has its own.
fn refuses_a_web_client(frame: &[u8; RESET_BYTES]) -> bool {
    let ethernet = EthernetFrame::new_unchecked(frame);
    let Ok(ip) = Ipv4Packet::new_checked(ethernet.payload()) else { return false };
    let is_tcp =
        ethernet.ethertype() == EthernetProtocol::Ipv4 && ip.next_header() == IpProtocol::Tcp;
    is_tcp
        && TcpPacket::new_checked(ip.payload()).is_ok_and(|tcp| {
            tcp.src_port() == http::PORT
                && tcp.rst()
                && tcp.ack()
                && tcp.seq_number() == TcpSeqNumber(0)
        })
}
