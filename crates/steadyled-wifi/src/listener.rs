//! One TCP listener over both interfaces.
//!
//! Its sockets listen whenever they are free, so those beyond the server's workers are a backlog.
//! edge-nal-embassy's listener has none, and panics on a connection that is reset at once.

use core::{
    cell::{Cell, RefCell, RefMut},
    future::poll_fn,
    net::SocketAddr,
    pin::pin,
    task::{Context, Poll},
};

use edge_nal::{Close, Readable, TcpAccept, TcpShutdown, TcpSplit};
use embassy_futures::poll_once;
use embassy_net::tcp::{Error, State, TcpReader, TcpSocket, TcpWriter};
use embassy_time::Duration;
use embedded_io_async::{ErrorType, Read, Write};

/// Frees a socket whose handshake or goodbye is never finished. In between the server has deadlines
/// of its own, and may be silent for longer while it checks an upload.
const SILENCE: Duration = Duration::from_secs(15);

/// Only one task may accept from it, since a socket wakes only one.
pub struct Listener<'d, const N: usize> {
    sockets: [RefCell<TcpSocket<'d>>; N],
    port: u16,
    /// Where the next search starts, so that busy sockets cannot starve the others.
    next: Cell<usize>,
    /// Is told the index of each socket that is accepted.
    on_accept: &'d dyn Fn(usize),
}

impl<'d, const N: usize> Listener<'d, N> {
    pub fn new(sockets: [TcpSocket<'d>; N], port: u16, on_accept: &'d dyn Fn(usize)) -> Self {
        Self { sockets: sockets.map(RefCell::new), port, next: Cell::new(0), on_accept }
    }

    /// The socket's peer, once it has one.
    fn peer(&self, socket: &mut TcpSocket<'_>, context: &mut Context<'_>) -> Option<SocketAddr> {
        if matches!(socket.state(), State::Closed | State::TimeWait) {
            // The first poll starts it listening, which outlasts the future.
            let _ = poll_once(socket.accept(self.port));
            socket.set_nagle_enabled(false);
        }
        socket.set_timeout(Some(SILENCE));
        let is_connected = pin!(socket.wait_write_ready()).poll(context).is_ready();
        let peer = socket.remote_endpoint().filter(|_| is_connected)?;
        Some(SocketAddr::new(peer.addr.into(), peer.port))
    }
}

impl<'d, const N: usize> TcpAccept for Listener<'d, N> {
    type Error = Error;
    type Socket<'a>
        = Connection<'a, 'd>
    where
        Self: 'a;

    async fn accept(&self) -> Result<(SocketAddr, Connection<'_, 'd>), Error> {
        poll_fn(|context| {
            let mut accepted = None;
            // All are looked at, so that none is left closed.
            for index in (0..N).map(|step| (self.next.get() + step) % N) {
                let Ok(mut socket) = self.sockets[index].try_borrow_mut() else { continue };
                if let Some(peer) = self.peer(&mut socket, context) {
                    accepted.get_or_insert((index, peer, socket));
                }
            }
            accepted.map_or(Poll::Pending, |(index, peer, mut socket)| {
                socket.set_timeout(None);
                self.next.set(index + 1);
                (self.on_accept)(index);
                Poll::Ready(Ok((peer, Connection(socket))))
            })
        })
        .await
    }
}

pub struct Connection<'a, 'd>(RefMut<'a, TcpSocket<'d>>);

impl Drop for Connection<'_, '_> {
    fn drop(&mut self) {
        // After an orderly close it may still owe the peer an acknowledgement.
        if self.0.state() != State::TimeWait {
            self.0.abort();
        }
    }
}

impl TcpShutdown for Connection<'_, '_> {
    async fn close(&mut self, what: Close) -> Result<(), Error> {
        if !matches!(what, Close::Read) {
            self.0.close();
            self.0.flush().await?;
        }
        if !matches!(what, Close::Write) {
            while self.0.read(&mut [0; 32]).await? > 0 {}
        }
        Ok(())
    }

    async fn abort(&mut self) -> Result<(), Error> {
        self.0.abort();
        self.0.flush().await
    }
}

impl TcpSplit for Connection<'_, '_> {
    type Read<'a>
        = ReadHalf<'a>
    where
        Self: 'a;
    type Write<'a>
        = TcpWriter<'a>
    where
        Self: 'a;

    fn split(&mut self) -> (ReadHalf<'_>, TcpWriter<'_>) {
        let (reader, writer) = self.0.split();
        (ReadHalf(reader), writer)
    }
}

impl ErrorType for Connection<'_, '_> {
    type Error = Error;
}

impl Read for Connection<'_, '_> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        self.0.read(buffer).await
    }
}

impl Readable for Connection<'_, '_> {
    async fn readable(&mut self) -> Result<(), Error> {
        self.split().0.readable().await
    }
}

impl Write for Connection<'_, '_> {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Error> {
        self.0.write(bytes).await
    }

    async fn flush(&mut self) -> Result<(), Error> {
        self.0.flush().await
    }
}

pub struct ReadHalf<'a>(TcpReader<'a>);

impl ErrorType for ReadHalf<'_> {
    type Error = Error;
}

impl Read for ReadHalf<'_> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        self.0.read(buffer).await
    }
}

impl Readable for ReadHalf<'_> {
    async fn readable(&mut self) -> Result<(), Error> {
        // Taking no bytes waits for data or for the end, and the next read tells which.
        let _ = self.0.read_with(|_| (0, ())).await;
        Ok(())
    }
}
