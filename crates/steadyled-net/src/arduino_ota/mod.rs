//! Updates by the protocol of Arduino's `espota.py`.
//!
//! The client invites over UDP and answers a challenge. Then the device connects to it over TCP.
//!
//! The nonce has 64 digits, and the answer's length tells its form, so no client wastes a guess.
//! arduino-esp32 from 3.3.1 answers by PBKDF2, with the password's SHA-256 or MD5 as the secret.
//! Older versions and the ESP8266 core answer by MD5. On Windows the older ones lose the long nonce
//! and invite again; they then get one of 32 digits.

use core::{fmt::Display, net::SocketAddr};

use edge_nal::{TcpConnect, UdpReceive, UdpSend};
use embassy_futures::yield_now;
use embassy_time::{Instant, with_timeout};
use embedded_storage_async::nor_flash::NorFlash;

use crate::{device::Device, storage::Storage, udp};

mod challenges;
mod hex;
mod message;
mod proof;
mod transfer;

pub use challenges::{Challenges, Refused};
pub use message::{Answer, Invalid, Invitation, LONGEST_MESSAGE, Message, Response};
use transfer::{Failure, PATIENCE, reply_text};

pub const PORT: u16 = 3232;

/// Takes updates for ever, one at a time, and asks for a restart after each.
pub async fn serve<F: NorFlash>(
    device: &Device,
    storage: &Storage<F>,
    mut socket: impl UdpReceive + UdpSend,
    tcp: &impl TcpConnect,
) -> ! {
    let mut challenges = Challenges::default();
    loop {
        let (invitation, client) = next_admin(device, &mut challenges, &mut socket).await;
        let update = match storage.begin_update(invitation.size.into()) {
            Ok(update) => update,
            Err(error) => {
                log::warn!("ArduinoOTA from {} is refused: {error}", client.ip());
                reply(&mut socket, client, error).await;
                continue;
            }
        };
        reply(&mut socket, client, "OK").await;
        let port = invitation.port.get();
        let mut listener = client;
        listener.set_port(port);
        let outcome = match with_timeout(PATIENCE, tcp.connect(listener)).await {
            Ok(Ok(connection)) => transfer::run(connection, update, &invitation).await,
            _ => Err(Failure::Connect(port)),
        };
        match outcome {
            Ok(()) => {
                log::info!("ArduinoOTA from {} is installed", client.ip());
                device.restart.signal(());
            }
            Err(failure) => log::warn!("ArduinoOTA from {} failed: {failure}", client.ip()),
        }
    }
}

/// Answers datagrams until a client has proved the password. That one is still owed its reply.
async fn next_admin(
    device: &Device,
    challenges: &mut Challenges,
    socket: &mut (impl UdpReceive + UdpSend),
) -> (Invitation, SocketAddr) {
    // With a byte to spare, a datagram that was cut short is not taken for a whole one.
    let mut buffer = [0; LONGEST_MESSAGE + 1];
    loop {
        // In a flood the socket is always ready.
        yield_now().await;
        let (length, from) = udp::receive(socket, &mut buffer).await;
        let refused = match Message::parse(&buffer[..length]) {
            Ok(Message::Invitation(invitation)) => {
                match challenges.open(device, invitation, from.ip(), Instant::now()) {
                    Ok(nonce) => {
                        let nonce = str::from_utf8(&nonce).unwrap_or_default();
                        reply(socket, from, format_args!("AUTH {nonce}")).await;
                        continue;
                    }
                    Err(refused) => refused,
                }
            }
            Ok(Message::Answer(answer)) => {
                match challenges.judge(device, &answer, from.ip(), Instant::now).await {
                    Ok(invitation) => return (invitation, from),
                    Err(refused) => refused,
                }
            }
            Err(Invalid::Foreign) => continue,
            Err(invalid) => invalid.into(),
        };
        log::debug!("ArduinoOTA from {} is refused: {refused}", from.ip());
        reply(socket, from, refused).await;
    }
}

async fn reply(socket: &mut impl UdpSend, to: SocketAddr, text: impl Display) {
    let text = reply_text(text);
    if !matches!(with_timeout(PATIENCE, socket.send(to, text.as_bytes())).await, Ok(Ok(()))) {
        log::debug!("an ArduinoOTA reply to {to} was not sent");
    }
}
