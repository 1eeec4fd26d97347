//! The workers, each of which reads a request, does what it asks, and answers.

mod session;

use alloc::vec::Vec;
use core::{fmt, net::IpAddr};

use edge_http::{BodyType, Method, io::Error};
use edge_nal::TcpAccept;
use embassy_futures::{
    select::{select, select_array},
    yield_now,
};
use embassy_sync::{
    blocking_mutex::raw::NoopRawMutex,
    mutex::{Mutex, MutexGuard},
};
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
    response::{Answer, Body, HEAD_ROOM, Response, Rest},
    route::{ApiDocument, Target},
    router, set_settings,
    workers::{Stage, Workers},
};
use crate::{
    device::Device,
    keeper::{Inbox, Keeper, Task},
    program::Program,
    storage::{Storage, StorageError},
};

const ACCEPT_RETRY: Duration = Duration::from_millis(50);

#[derive(Clone)]
enum Document<D> {
    Api(ApiDocument),
    Program(D),
}

/// An answer, and whether a restart follows it.
type Outcome<P> = Result<(Response<Document<<P as Program>::Document>>, bool), Failure>;

/// What a program has made of a request, with its job still to do.
struct Acted<P: Program> {
    response: Response<Document<P::Document>>,
    job: Option<P::Job>,
    restarts: bool,
}

/// Room on the heap for a body that a worker's buffer cannot hold. There is one at a time.
struct LargeRoom<'a> {
    bytes: Vec<u8>,
    _only: MutexGuard<'a, NoopRawMutex, ()>,
}

/// What is kept of an admitted request. Its query, of this length, starts the worker's buffer.
struct Asked<A> {
    target: Target<A>,
    body: Expected,
    query: usize,
    first_setup: bool,
    is_admin: bool,
}

struct Server<'a, P: Program, F: NorFlash> {
    device: &'a Device,
    program: &'a P,
    storage: &'a Storage<F>,
    workers: Workers,
    /// Held from reading the settings until they are saved, so that no change undoes another.
    editing: Mutex<NoopRawMutex, ()>,
    large: Mutex<NoopRawMutex, ()>,
    inbox: Inbox<P>,
}

/// Answers requests, and runs the `keeper`. It returns when the device is ready to restart.
pub async fn serve<P: Program, F: NorFlash>(
    keeper: &mut Keeper<'_, P, F>,
    listener: &impl TcpAccept,
) {
    let Keeper { device, program, storage, .. } = *keeper;
    let (workers, editing, inbox) = (Workers::default(), Mutex::new(()), Inbox::new());
    let server =
        Server { device, program, storage, workers, editing, large: Mutex::new(()), inbox };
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
        let (mut response, restarts) = match admitted {
            Ok(Admitted { upgrade: Some(upgrade), .. }) => {
                return self.hold_session(upgrade, connection, buffer).await;
            }
            Ok(Admitted { target, body, first_setup, is_admin, .. }) => {
                let asked = Asked { target, body, query, first_setup, is_admin };
                self.handle(asked, connection, buffer).await
            }
            Err(failure) => Err(failure),
        }
        .unwrap_or_else(|failure| (Response::Failure(failure), false));

        connection.begin(Stage::Answered, ANSWER_TIME);
        let write_part = |it: &mut _, index, out: &mut Text<'_>| self.write_part(it, index, out);
        let mut ended =
            response.send(&write_part, method == Method::Head, buffer, connection).await;
        if ended.is_ok() {
            let time = match response {
                // A browser reads why its upload is refused only when it has sent all of it.
                Response::Failure(Failure { status, .. })
                    if status != 408 && method != Method::Get =>
                {
                    UPLOAD_TIME
                }
                _ => GOODBYE_TIME,
            };
            ended = connection.finish(time, buffer).await;
        }
        if restarts {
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
        let (method, query) = (head.method, router::split_query(head.path).1);
        let (at, length) = query.map_or((0, 0), |it| (it.as_ptr().addr() - start, it.len()));
        buffer.copy_within(at..at + length, 0);
        (admitted, method, length)
    }

    async fn handle(
        &self,
        request: Asked<P::Action>,
        connection: &mut Connection<'_, impl Socket>,
        buffer: &mut [u8],
    ) -> Outcome<P> {
        let document = match request.target {
            Target::File(file) => return Ok((Response::File(file), false)),
            Target::Redirect(redirect) => return Ok((Response::Redirect(redirect), false)),
            Target::WebSocket => return Ok((Response::Nothing, false)),
            Target::Action(action) => {
                let acted = self.take_action(action, &request, connection, buffer).await?;
                if acted.job.is_some() {
                    connection.begin(Stage::Protected, UPLOAD_TIME);
                }
                return self.conclude(acted).await;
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
        Ok((Response::Document(Document::Api(document)), document == ApiDocument::Restarting(true)))
    }

    async fn take_action(
        &self,
        action: P::Action,
        request: &Asked<P::Action>,
        connection: &mut Connection<'_, impl Socket>,
        buffer: &mut [u8],
    ) -> Result<Acted<P>, Failure> {
        let Asked { body: expected, query, is_admin, .. } = *request;
        if let Some(mut upload) = self.program.begin_upload(action) {
            let _only = self
                .large
                .try_lock()
                .map_err(|_| Failure::new(409, "another upload is under way"))?;
            connection.begin(Stage::Protected, UPLOAD_TIME);
            let take = |bytes: &[u8]| self.program.continue_upload(&mut upload, bytes);
            body::stream(expected, connection, buffer, take).await?;
            return Self::act(0, 0, None, buffer, |_, _| self.program.finish_upload(upload));
        }
        let known =
            if let BodyType::ContentLen(length) = expected.kind { Some(length) } else { None };
        let mut large = self.large_room(known, buffer.len() - query).await?;
        let room = large.as_mut().map_or(&mut buffer[query..], |large| &mut large.bytes);
        let body = body::read(expected, connection, room).await?;
        Self::act(query, body, large, buffer, |request, reply| {
            self.program.handle(action, &request.by_admin(is_admin), reply)
        })
    }

    /// Room for a body of the `known` length, or of any, unless `room` bytes are as good.
    async fn large_room(
        &self,
        known: Option<u64>,
        room: usize,
    ) -> Result<Option<LargeRoom<'_>>, Failure> {
        let most = P::LONGEST_BODY;
        let length = match known.map_or(Ok(most), usize::try_from) {
            _ if most <= BUFFER_BYTES => return Ok(None),
            Ok(length) if length <= room => return Ok(None),
            Ok(length) if length <= most => length,
            _ => return Err(Failure::new(413, format_args!("a body may have {most} bytes"))),
        };
        let (_only, mut bytes) = (self.large.lock().await, Vec::new());
        bytes.try_reserve_exact(length).map_err(|_| StorageError::NoMemory)?;
        bytes.resize(length, 0);
        Ok(Some(LargeRoom { bytes, _only }))
    }

    /// `buffer` starts with a query of this length. The body follows it, unless it is in `large`.
    fn act(
        query: usize,
        body: usize,
        large: Option<LargeRoom<'_>>,
        buffer: &mut [u8],
        act: impl FnOnce(Request<'_>, &mut Reply<'_>) -> Result<Answer<P::Document, P::Job>, Failure>,
    ) -> Result<Acted<P>, Failure> {
        let reply_at = HEAD_ROOM.max(query + if large.is_some() { 0 } else { body });
        let (request, room) = buffer.split_at_mut(reply_at);
        let (query, after) = request.split_at(query);
        let body = &large.as_ref().map_or(after, |large| &large.bytes)[..body];
        let mut reply = Reply::new(room);
        let Answer { body, job, restarts } = act(Request::new(query, body), &mut reply)?;
        let response = match body {
            Body::Document(document) => Response::Document(Document::Program(document)),
            Body::Nothing => Response::Nothing,
            Body::Written => {
                let (length, response) = (reply.text.length, reply.into_response());
                buffer.copy_within(reply_at..reply_at + length, HEAD_ROOM);
                response
            }
        };
        Ok(Acted { response, job, restarts })
    }

    async fn conclude(&self, Acted { response, job, restarts }: Acted<P>) -> Outcome<P> {
        if let Some(job) = job {
            let _editing = self.editing.lock().await;
            self.inbox.post(Task::Job(job));
            self.inbox.outcome().await?;
        }
        Ok((response, restarts))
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
        self.inbox.post(Task::Settings(edit.device, edit.own));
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
        document: &mut Document<P::Document>,
        index: usize,
        out: &mut Text<'_>,
    ) -> Result<Rest, fmt::Error> {
        match document {
            Document::Api(it) => api::write_part(self.device, self.program, *it, index, out),
            Document::Program(it) => self.program.write_part(it, index, out),
        }
    }
}
