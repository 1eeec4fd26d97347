//! The workers, each of which reads a request, does what it asks, and answers.

use core::{fmt, net::IpAddr};

use edge_http::{BodyType, Method, io::Error};
use edge_nal::TcpAccept;
use embassy_futures::{
    select::{select, select_array},
    yield_now,
};
use embassy_sync::{blocking_mutex::raw::NoopRawMutex, mutex::Mutex};
use embassy_time::{Duration, Instant, Timer};
use embedded_io_async::Read;
use embedded_storage_async::nor_flash::NorFlash;

use super::{
    api,
    body::{self, Expected},
    connection::{Broken, Connection, Socket},
    exchange::{Reply, Request, Text},
    failure::Failure,
    limits::{ANSWER_TIME, BUFFER_BYTES, GOODBYE_TIME, HEAD_TIME, UPLOAD_TIME, WORKERS},
    request::{self, Admitted, Head, MOST_HEADERS},
    response::{Answer, HEAD_ROOM, Response, Rest},
    route::{ApiDocument, Target},
    set_settings,
    workers::{Stage, Workers},
};
use crate::{
    device::Device,
    keeper::{Inbox, Keeper},
    program::Program,
    storage::Storage,
};

const ACCEPT_RETRY: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
enum Document<D> {
    Api(ApiDocument),
    Program(D),
}

type Outcome<P> = Result<Response<Document<<P as Program>::Document>>, Failure>;

struct Server<'a, P: Program, F: NorFlash> {
    device: &'a Device,
    program: &'a P,
    storage: &'a Storage<F>,
    workers: Workers,
    /// Held from reading the settings until they are saved, so that no change undoes another.
    editing: Mutex<NoopRawMutex, ()>,
    inbox: Inbox<P>,
}

/// Answers requests, and runs the `keeper`. It returns when the device is ready to restart.
pub async fn serve<P: Program, F: NorFlash>(
    keeper: &mut Keeper<'_, P, F>,
    listener: &impl TcpAccept,
) {
    let Keeper { device, program, storage, .. } = *keeper;
    let (workers, editing, inbox) = (Workers::default(), Mutex::new(()), Inbox::new());
    let server = Server { device, program, storage, workers, editing, inbox };
    select(
        select_array::<_, WORKERS>(core::array::from_fn(|worker| server.work(worker, listener))),
        keeper.run(&server.inbox),
    )
    .await;
}

impl<P: Program, F: NorFlash> Server<'_, P, F> {
    async fn work(&self, worker: usize, listener: &impl TcpAccept) -> ! {
        let mut buffer = [0; BUFFER_BYTES];
        loop {
            let Ok((peer, socket)) = listener.accept().await else {
                Timer::after(ACCEPT_RETRY).await;
                continue;
            };
            let mut connection = Connection::new(socket, &self.workers, worker);
            if let Err(error) = self.exchange(&mut connection, peer.ip(), &mut buffer).await {
                log::debug!("http: {error}");
                connection.abort().await;
            }
            drop(connection);
            yield_now().await;
        }
    }

    async fn exchange(
        &self,
        connection: &mut Connection<'_, impl Socket>,
        from: IpAddr,
        buffer: &mut [u8],
    ) -> Result<(), Broken> {
        let (admitted, method, query) = self.read_head(connection, from, buffer).await;
        let response = match admitted {
            Ok(request) => self.handle(request, query, connection, buffer).await,
            Err(failure) => Err(failure),
        }
        .unwrap_or_else(Response::Failure);

        connection.begin(Stage::Answered, ANSWER_TIME);
        let write_part =
            |document, index, out: &mut Text<'_>| self.write_part(document, index, out);
        let mut ended =
            response.send(&write_part, method == Method::Head, buffer, connection).await;
        if ended.is_ok() {
            match response {
                // A browser reads why its upload is refused only when it has sent all of it.
                Response::Failure(Failure { status, .. })
                    if status != 408 && method != Method::Get =>
                {
                    connection.begin(Stage::Answered, UPLOAD_TIME);
                }
                _ => connection.begin(Stage::Answered, GOODBYE_TIME),
            }
            ended = connection.finish(buffer).await;
        }
        if matches!(response, Response::Document(Document::Api(ApiDocument::Restarting(true)))) {
            self.device.restart.signal(());
        }
        ended
    }

    /// Leaves the query at the start of `buffer`, and gives its length last.
    async fn read_head(
        &self,
        connection: &mut Connection<'_, impl Socket>,
        from: IpAddr,
        buffer: &mut [u8],
    ) -> (Result<Admitted<P::Action>, Failure>, Method, usize) {
        connection.begin(Stage::Requesting, HEAD_TIME);
        let (mut head, start) = (Head::new(), buffer.as_ptr().addr());
        let admitted = match head.receive(buffer, connection, true).await {
            Ok(_) => request::admit(self.device, self.program, &head, from, Instant::now()),
            Err(Error::TooLongHeaders | Error::TooManyHeaders) => Err(Failure::new(
                431,
                format_args!("a head may have {BUFFER_BYTES} bytes and {MOST_HEADERS} headers"),
            )),
            Err(error) => Err(error.into()),
        };
        let (method, query) = (head.method, head.path.split_once('?'));
        let (at, length) = query.map_or((0, 0), |(_, it)| (it.as_ptr().addr() - start, it.len()));
        buffer.copy_within(at..at + length, 0);
        (admitted, method, length)
    }

    async fn handle(
        &self,
        request: Admitted<P::Action>,
        query: usize,
        connection: &mut Connection<'_, impl Socket>,
        buffer: &mut [u8],
    ) -> Outcome<P> {
        let document = match request.target {
            Target::File(file) => return Ok(Response::File(file)),
            Target::Redirect(redirect) => return Ok(Response::Redirect(redirect)),
            Target::Action(action) => {
                let body = body::read(request.body, connection, &mut buffer[query..]).await?;
                return self.act(action, query, body, buffer);
            }
            Target::Read(ApiDocument::Networks) => {
                self.device.scan.signal(());
                ApiDocument::Networks
            }
            Target::Read(document) => document,
            Target::SetSettings => {
                let body = body::read(request.body, connection, buffer).await?;
                connection.begin(Stage::Protected, UPLOAD_TIME);
                let _editing = self.editing.lock().await;
                let restarts = self.post_settings(&buffer[..body], request.first_setup)?;
                self.inbox.outcome().await?;
                ApiDocument::Restarting(restarts)
            }
            Target::Update => {
                self.update(request.body, connection, buffer).await?;
                ApiDocument::Restarting(true)
            }
            Target::Restart => ApiDocument::Restarting(true),
        };
        Ok(Response::Document(Document::Api(document)))
    }

    /// `buffer` starts with a query and a body of these lengths.
    fn act(&self, action: P::Action, query: usize, body: usize, buffer: &mut [u8]) -> Outcome<P> {
        let reply_at = HEAD_ROOM.max(query + body);
        let (request, room) = buffer.split_at_mut(reply_at);
        let (request, mut reply) =
            (Request::new(&request[..query], &request[query..][..body]), Reply::new(room));
        match self.program.handle(action, &request, &mut reply)? {
            Answer::Document(document) => Ok(Response::Document(Document::Program(document))),
            Answer::Written => {
                let (content_type, length) = (reply.content_type, reply.text.length);
                buffer.copy_within(reply_at..reply_at + length, HEAD_ROOM);
                Ok(Response::Written { content_type, length })
            }
        }
    }

    /// Hands the new settings to the keeper, and returns whether they need a restart.
    fn post_settings(&self, body: &[u8], first_setup: bool) -> Result<bool, Failure> {
        // Someone else may have finished the set-up while this body was on its way.
        if first_setup && !self.device.in_first_setup() {
            return Err(Failure::new(
                401,
                "the device is set up now, and needs its admin password",
            ));
        }
        let edit = self.device.settings.with(|old| set_settings::parse(body, old, self.program))?;
        if edit.device.admin.is_none() {
            return Err(Failure::bad_request("the first set-up must include admin_password"));
        }
        self.inbox.post(edit.device, edit.own);
        Ok(edit.needs_restart)
    }

    async fn update(
        &self,
        expected: Expected,
        connection: &mut Connection<'_, impl Socket>,
        buffer: &mut [u8],
    ) -> Result<(), Failure> {
        let BodyType::ContentLen(mut left) = expected.kind else {
            return Err(Failure::new(411, "an update needs a Content-Length"));
        };
        let mut update = self.storage.begin_update(left)?;
        connection.begin(Stage::Protected, UPLOAD_TIME);
        body::invite(expected, connection).await?;
        while left > 0 {
            let most = left.min(buffer.len() as u64) as usize;
            let length = connection.read(&mut buffer[..most]).await?;
            if length == 0 {
                break;
            }
            update.write(&buffer[..length]).await?;
            left -= length as u64;
        }
        Ok(update.finish().await?)
    }

    fn write_part(
        &self,
        document: Document<P::Document>,
        index: usize,
        out: &mut Text<'_>,
    ) -> Result<Rest, fmt::Error> {
        match document {
            Document::Api(it) => api::write_part(self.device, self.program, it, index, out),
            Document::Program(it) => self.program.write_part(it, index, out),
        }
    }
}
