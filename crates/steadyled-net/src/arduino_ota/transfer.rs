//! Fetches the image from the client, over a connection that the device opens.

use core::fmt::{Display, Write as _};

use edge_nal::{Close, TcpShutdown};
use embassy_time::{Duration, Instant, Timer, with_timeout};
use embedded_io_async::{Read, Write};
use embedded_storage_async::nor_flash::NorFlash;
use heapless::String;

use super::message::Invitation;
use crate::storage::{Update, UpdateError};

/// For each step on the network. Clients wait as long.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);
/// For the whole image, so that a client which trickles cannot keep other updates out.
const LONGEST_TRANSFER: Duration = Duration::from_secs(600);
/// Lets the client read the last count by itself, or it would cut the start off a refusal.
const PAUSE_BEFORE_REFUSAL: Duration = Duration::from_millis(200);
const CLOSING_TIME: Duration = Duration::from_secs(2);
/// What clients send at a time.
const CHUNK: usize = 1024;

/// None may hold the letters `OK`, which is all that clients look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Failure {
    #[error("could not connect to the client's port {0}; a firewall may block it")]
    Connect(u16),
    #[error("the client stalled for {} s", PATIENCE.as_secs())]
    Stalled,
    #[error("the upload took more than {} s", LONGEST_TRANSFER.as_secs())]
    TooSlow,
    #[error(transparent)]
    Update(#[from] UpdateError),
}

/// As much of `text` as a reply holds.
pub(super) fn reply_text(text: impl Display) -> String<256> {
    let mut reply = String::new();
    _ = write!(reply, "{text}");
    reply
}

/// Takes the image, switches to it if it passes its checks, and tells the client how that went.
pub(super) async fn run<F: NorFlash>(
    mut socket: impl Read + Write + TcpShutdown,
    mut update: Update<'_, F>,
    invitation: &Invitation,
) -> Result<(), Failure> {
    let outcome = match fetch(&mut socket, &mut update, invitation.size).await {
        Ok(()) => update.finish_with_md5(invitation.md5).await.map_err(Failure::from),
        Err(failure) => {
            drop(update);
            Err(failure)
        }
    };
    if outcome.is_err() {
        Timer::after(PAUSE_BEFORE_REFUSAL).await;
    }
    // The ESP8266 core's client waits until it has seen an E or an O.
    let verdict =
        outcome.map_or_else(|why| reply_text(format_args!("ERROR: {why}")), |()| reply_text("OK"));
    // The outcome stands, whether or not the client hears of it.
    let farewell = async {
        socket.write_all(verdict.as_bytes()).await?;
        socket.flush().await?;
        socket.close(Close::Both).await
    };
    if !matches!(with_timeout(CLOSING_TIME, farewell).await, Ok(Ok(()))) {
        _ = with_timeout(CLOSING_TIME, socket.abort()).await;
    }
    outcome
}

/// Ends when the client has sent all, or has gone. Finishing the update tells which.
async fn fetch<F: NorFlash>(
    socket: &mut (impl Read + Write),
    update: &mut Update<'_, F>,
    size: u32,
) -> Result<(), Failure> {
    let end = Instant::now() + LONGEST_TRANSFER;
    let (mut buffer, mut left) = ([0; CHUNK], size as usize);
    while left > 0 {
        if Instant::now() >= end {
            return Err(Failure::TooSlow);
        }
        let read = with_timeout(PATIENCE, socket.read(&mut buffer[..left.min(CHUNK)])).await;
        let Ok(count @ 1..) = read.map_err(|_| Failure::Stalled)? else { break };
        left -= count;
        // A client prints a reason only after its last piece, so a refused image is still read to
        // its end. The update keeps the error, and writes no more.
        _ = update.write(&buffer[..count]).await;

        let receipt: String<4> = heapless::format!("{count}").unwrap_or_default();
        let sent = with_timeout(PATIENCE, socket.write_all(receipt.as_bytes())).await;
        if sent.map_err(|_| Failure::Stalled)?.is_err() {
            break;
        }
    }
    Ok(())
}
