//! A client that does nothing wrong keeps its connection, though the CPU or the air is slow.

use std::{
    cell::{Cell, RefCell},
    convert::Infallible,
    future::{pending, poll_fn},
    net::SocketAddr,
    pin::pin,
    task::{Context, Poll, Waker},
    thread::sleep,
    time::Duration,
};

use edge_nal::{Close, Readable, TcpAccept, TcpShutdown, TcpSplit};
use embassy_futures::block_on;
use embassy_time::Instant;
use embedded_io_async::{ErrorType, Read, Write};
use steadyled::FlashGate;
use steadyled_net::{
    UserProgram,
    device::{Device, Identity},
    flash::{self, Gated, StrictFlash},
    http::{self, WORKERS},
    keeper::Keeper,
    layout::{self, Slot},
    storage::Storage,
};

const REQUEST: &[u8] = b"GET /api/status HTTP/1.1\r\n\r\n";

/// How much of a client's doings the network stack has handed on. Each step includes those before.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Step {
    #[default]
    Connected,
    Asked,
    Acknowledged,
    Closed,
}

#[derive(Default)]
struct Client {
    step: Cell<Step>,
    is_accepted: Cell<bool>,
    bytes_read: Cell<usize>,
    answer: RefCell<Vec<u8>>,
    was_reset: Cell<bool>,
}

impl Client {
    async fn reaches(&self, step: Step) {
        poll_fn(|_| if self.step.get() >= step { Poll::Ready(()) } else { Poll::Pending }).await;
    }

    #[track_caller]
    fn assert_served(&self) {
        assert!(!self.was_reset.get(), "the connection was reset");
        assert!(self.answer.borrow().starts_with(b"HTTP/1.1 200"));
    }
}

impl ErrorType for &Client {
    type Error = Infallible;
}

impl Readable for &Client {
    async fn readable(&mut self) -> Result<(), Infallible> {
        let has_more = self.bytes_read.get() < REQUEST.len();
        self.reaches(if has_more { Step::Asked } else { Step::Closed }).await;
        Ok(())
    }
}

impl Read for &Client {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        self.readable().await?;
        let length = (&REQUEST[self.bytes_read.get()..]).read(buffer).await?;
        self.bytes_read.update(|read| read + length);
        Ok(length)
    }
}

impl Write for &Client {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.answer.borrow_mut().extend(bytes);
        Ok(bytes.len())
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        self.reaches(Step::Acknowledged).await;
        Ok(())
    }
}

impl TcpShutdown for &Client {
    async fn close(&mut self, _: Close) -> Result<(), Infallible> {
        self.flush().await
    }

    async fn abort(&mut self) -> Result<(), Infallible> {
        self.was_reset.set(true);
        Ok(())
    }
}

impl TcpSplit for &Client {
    type Read<'a>
        = Self
    where
        Self: 'a;
    type Write<'a>
        = Self
    where
        Self: 'a;

    fn split(&mut self) -> (Self, Self) {
        (*self, *self)
    }
}

struct Listener<'a>(&'a [Client]);

impl TcpAccept for Listener<'_> {
    type Error = Infallible;
    type Socket<'a>
        = &'a Client
    where
        Self: 'a;

    async fn accept(&self) -> Result<(SocketAddr, &Client), Infallible> {
        match self.0.iter().find(|client| !client.is_accepted.replace(true)) {
            Some(client) => Ok((([192, 0, 2, 1], 50_000).into(), client)),
            None => pending().await,
        }
    }
}

/// The clients get as far as `first`. Then comes `delay`, which can give the server turns, and then
/// they do the rest. All must be served.
fn serve(clients: usize, first: Step, delay: impl FnOnce(&[Client], &mut dyn FnMut())) {
    let (chip, gate, mut bytes) =
        (Identity::LAMP.chip, FlashGate::new(|_| {}), vec![0; flash::SIZE]);
    layout::cable_flash(&mut bytes, chip);
    let flash = Gated::new(StrictFlash::new(bytes), &gate);
    let storage = block_on(Storage::open(flash, chip, Slot::First));
    let (device, program) = (Device::new(Identity::LAMP), UserProgram::<()>::new(&[]));
    let mut keeper = Keeper::new(&device, &program, &storage, Instant::now());
    let clients: Vec<_> = (0..clients).map(|_| Client::default()).collect();
    let listener = Listener(&clients);
    let mut server = pin!(http::serve(&mut keeper, &listener));
    let mut turn = || _ = server.as_mut().poll(&mut Context::from_waker(Waker::noop()));

    clients.iter().for_each(|client| client.step.set(first));
    (0..10).for_each(|_| turn());
    delay(&clients, &mut turn);
    clients.iter().for_each(|client| client.step.set(Step::Closed));
    (0..10).for_each(|_| turn());
    clients.iter().for_each(Client::assert_served);
}

/// Another task keeps the CPU, and then the server's turn comes before the network stack's.
fn stall(_: &[Client], turn: &mut dyn FnMut()) {
    sleep(Duration::from_millis(1500));
    turn();
}

#[test]
fn a_request_that_waits_for_the_cpu_does_not_give_way() {
    serve(WORKERS, Step::Connected, stall);
}

#[test]
fn an_answer_that_waits_for_the_cpu_does_not_give_way() {
    serve(WORKERS, Step::Asked, stall);
}

#[test]
fn a_stall_does_not_use_up_a_clients_time() {
    serve(1, Step::Acknowledged, stall);
}

#[test]
fn nor_does_one_that_comes_just_before_a_read() {
    serve(1, Step::Asked, |clients, turn| {
        clients[0].step.set(Step::Acknowledged);
        turn();
        stall(clients, turn);
    });
}

/// TCP sends a lost segment again after a second.
#[test]
fn the_end_of_an_answer_may_be_sent_again() {
    serve(1, Step::Asked, |_, turn| {
        for _ in 0..300 {
            sleep(Duration::from_millis(5));
            turn();
        }
    });
}
