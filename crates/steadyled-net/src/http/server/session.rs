//! A worker that stays with one WebSocket: it hands messages to the program, and sends its news.

use edge_ws::{FrameHeader, FrameType};
use embassy_futures::select::{Either4, select4};
use embassy_time::{Duration, Instant, Timer};
use embedded_io_async::Write;
use embedded_storage_async::nor_flash::NorFlash;

use super::{Document, Server};
use crate::{
    Reply,
    admin::AdminSecret,
    http::{
        connection::{Broken, Connection, Socket},
        exchange::Text,
        limits::{ANSWER_TIME, BODY_TIME, GOODBYE_TIME},
        request::Upgrade,
        response::{BINARY, Body, HEAD_ROOM, Response},
        websocket::{self, Ending},
        workers::Stage,
    },
    program::Program,
};

/// A client that is silent for this long gets a ping, and has as long again to answer.
const PING_AFTER: Duration = Duration::from_secs(15);

impl<P: Program, F: NorFlash> Server<'_, P, F> {
    pub(super) async fn hold_session(
        &self,
        upgrade: Upgrade,
        connection: &mut Connection<'_, impl Socket>,
        buffer: &mut [u8],
    ) -> Result<(), Broken> {
        connection.begin(Stage::Session, ANSWER_TIME);
        let head = "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\
            Sec-WebSocket-Accept: ";
        for text in [head, &upgrade.accept, "\r\n\r\n"] {
            connection.write_all(text.as_bytes()).await?;
        }
        self.device.websockets.update(|count| count + 1);
        let Err(ending) = self.converse(upgrade.secret, connection, buffer).await;
        self.device.websockets.update(|count| count - 1);
        let status = match ending {
            Ending::Closing(status) => status,
            Ending::Broken(broken) => return Err(broken),
        };
        connection.begin(Stage::Answered, GOODBYE_TIME);
        websocket::send(connection, FrameType::Close, &status.to_be_bytes()).await?;
        connection.finish(GOODBYE_TIME, buffer).await
    }

    async fn converse(
        &self,
        secret: Option<AdminSecret>,
        connection: &mut Connection<'_, impl Socket>,
        buffer: &mut [u8],
    ) -> Result<core::convert::Infallible, Ending> {
        let (mut session, worker) = (P::Session::default(), connection.worker());
        let (mut heard, mut pinged) = (Instant::now(), false);
        loop {
            let silence = Timer::at(heard + PING_AFTER * (1 + u32::from(pinged)));
            // News comes last, so that a stream of it cannot keep the client from being heard.
            let (displaced, news) =
                (self.workers.displaced(worker), self.program.wait_for_news(&mut session));
            let event = select4(displaced, connection.readable(), silence, news).await;
            connection.allow(BODY_TIME + ANSWER_TIME);
            let response = match event {
                Either4::First(()) => return Err(Ending::GOING_AWAY),
                Either4::Second(readable) => {
                    readable?;
                    (heard, pinged) = (Instant::now(), false);
                    let Some(header) = websocket::next_header(connection, false).await? else {
                        continue;
                    };
                    // A new password ends what the old one allowed.
                    let is_admin =
                        secret.is_some() && self.device.settings.with(|it| it.admin == secret);
                    self.take_message(header, is_admin, &mut session, connection, buffer).await?
                }
                Either4::Third(()) if pinged => return Err(Broken::TimedOut.into()),
                Either4::Third(()) => {
                    pinged = true;
                    websocket::send(connection, FrameType::Ping, &[]).await?;
                    continue;
                }
                Either4::Fourth(()) => {
                    let mut reply = Reply::new(&mut buffer[HEAD_ROOM..]);
                    match self.program.write_news(&mut session, &mut reply) {
                        Body::Document(document) => Response::Document(Document::Program(document)),
                        Body::Written => reply.into_response(),
                        Body::Nothing => Response::Nothing,
                    }
                }
            };
            self.send_message(response, connection, buffer).await?;
        }
    }

    async fn take_message(
        &self,
        header: FrameHeader,
        is_admin: bool,
        session: &mut P::Session,
        connection: &mut Connection<'_, impl Socket>,
        buffer: &mut [u8],
    ) -> Result<Response<Document<P::Document>>, Ending> {
        let known = header.frame_type.is_final().then_some(header.payload_len);
        let mut large = self.large_room(known, buffer.len()).await.map_err(|_| Ending::TOO_BIG)?;
        let room = large.as_mut().map_or(&mut *buffer, |large| &mut large.bytes);
        let length = websocket::read_message(connection, header, room).await?;
        let acted = Self::act(0, length, large, buffer, |request, reply| {
            self.program.take_message(session, &request.by_admin(is_admin), reply)
        });
        let outcome = async { self.conclude(acted?).await }.await;
        let (response, restarts) =
            outcome.unwrap_or_else(|failure| (Response::Failure(failure), false));
        if restarts {
            self.device.restart.signal(());
        }
        Ok(response)
    }

    /// A document that is longer than the buffer goes in several frames.
    async fn send_message(
        &self,
        mut response: Response<Document<P::Document>>,
        connection: &mut Connection<'_, impl Socket>,
        buffer: &mut [u8],
    ) -> Result<(), Broken> {
        let kind = match response {
            Response::Nothing => return Ok(()),
            Response::Written { content_type: BINARY, .. } => FrameType::Binary,
            _ => FrameType::Text,
        };
        let (mut body, mut part) = (Text::new(&mut buffer[HEAD_ROOM..]), 0);
        loop {
            let next = response.fill(
                &|it, index, out| self.write_part(it, index, out),
                part,
                &mut body,
            )?;
            let frame =
                if part == 0 { kind(next.is_some()) } else { FrameType::Continue(next.is_none()) };
            websocket::send(connection, frame, body.bytes()).await?;
            let Some(next) = next else { return Ok(()) };
            part = next;
        }
    }
}
