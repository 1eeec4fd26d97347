//! Taking datagrams from a socket that may fail.

use core::net::SocketAddr;

use edge_nal::UdpReceive;
use embassy_time::Timer;

/// The next datagram that arrives whole. It loses nothing if it is dropped.
pub async fn receive(socket: &mut impl UdpReceive, buffer: &mut [u8]) -> (usize, SocketAddr) {
    loop {
        match socket.receive(buffer).await {
            Ok((length, sender)) if length <= buffer.len() => return (length, sender),
            Ok(_) => {}
            // A socket that always fails must not starve the other tasks.
            Err(_) => Timer::after_millis(1).await,
        }
    }
}
