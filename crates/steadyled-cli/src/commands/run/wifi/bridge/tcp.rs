//! Joins TCP connections of the host to connections with the device, in either direction.

use std::{
    io::{self, ErrorKind, Read, Write},
    net::{IpAddr, Shutdown, SocketAddr, TcpListener, TcpStream},
    time::Duration,
};

use smoltcp::{
    iface::SocketHandle,
    socket::tcp::{RecvError, Socket, SocketBuffer, State},
};
use socket2::SockRef;
use steadyled_wave::{MILLISECOND, Picos, SECOND};

use super::networks::{ComputerId, Networks, Route};

const DEVICE_PORT: u16 = 80;
/// More wait in the system's backlog.
const MOST_CONNECTIONS: usize = 128;
const MOST_INVITATIONS: usize = 16;
const BUFFER: usize = 16 << 10;
/// How long a connection waits for the device, and an invitation for its connection.
const PATIENCE: Picos = 30 * SECOND;
/// The client believes itself connected, so it cannot try again when the device has no free socket.
const PAUSE_AFTER_REFUSAL: Picos = 100 * MILLISECOND;
/// A device that has restarted says so only when it is asked.
const KEEP_ALIVE: smoltcp::time::Duration = smoltcp::time::Duration::from_secs(3);
const SILENCE: smoltcp::time::Duration = smoltcp::time::Duration::from_secs(30);
const HOST_CONNECT_TIME: Duration = Duration::from_secs(2);

/// A socket on one of the computers.
#[derive(Clone, Copy)]
struct End {
    computer: ComputerId,
    handle: SocketHandle,
}

/// A connection of the host that the device has not taken yet.
struct Caller {
    stream: TcpStream,
    sender: IpAddr,
    attempt: Option<(Route, End)>,
    next_attempt: Picos,
    until: Picos,
}

/// A port of the host to which the device may connect.
struct Invitation {
    host: SocketAddr,
    end: End,
    until: Picos,
}

struct Connection {
    stream: TcpStream,
    end: End,
    host_has_finished: bool,
    device_has_finished: bool,
}

pub struct Tcp {
    listener: TcpListener,
    callers: Vec<Caller>,
    invitations: Vec<Invitation>,
    connections: Vec<Connection>,
}

impl Tcp {
    pub fn bind(address: SocketAddr) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        Ok(Self { listener, callers: Vec::new(), invitations: Vec::new(), connections: Vec::new() })
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }

    pub fn is_busy(&self) -> bool {
        !self.connections.is_empty()
    }

    /// Lets the device connect once to `host`, at the computer that stands for it.
    pub fn invite(&mut self, host: SocketAddr, from: ComputerId, networks: &mut Networks) {
        let until = networks.now() + PATIENCE;
        let same = |it: &&mut Invitation| it.host == host && it.end.computer == from;
        if let Some(invitation) = self.invitations.iter_mut().find(same) {
            invitation.until = until;
            return;
        }
        if self.invitations.len() == MOST_INVITATIONS {
            self.invitations.remove(0).end.abort(networks);
        }
        let mut socket = new_socket();
        if let (Ok(()), Some(computer)) = (socket.listen(host.port()), networks.computer(from)) {
            let end = End { computer: from, handle: computer.add(socket) };
            self.invitations.push(Invitation { host, end, until });
        }
    }

    pub fn poll(&mut self, networks: &mut Networks) {
        let now = networks.now();
        while self.callers.len() + self.connections.len() < MOST_CONNECTIONS
            && let Ok((stream, peer)) = self.listener.accept()
        {
            let (sender, until) = (peer.ip(), now + PATIENCE);
            self.callers.push(Caller { stream, sender, attempt: None, next_attempt: now, until });
        }
        for mut caller in std::mem::take(&mut self.callers) {
            if let Some(end) = caller.call(networks) {
                self.join(Ok(caller.stream), end, networks);
            } else if now < caller.until {
                self.callers.push(caller);
            } else {
                caller.hang_up(networks);
                reset(&caller.stream);
            }
        }
        for invitation in std::mem::take(&mut self.invitations) {
            match invitation.end.socket(networks).map(|socket| socket.may_send()) {
                Some(true) => {
                    let stream = TcpStream::connect_timeout(&invitation.host, HOST_CONNECT_TIME);
                    self.join(stream, invitation.end, networks);
                }
                Some(false) if now < invitation.until => self.invitations.push(invitation),
                _ => invitation.end.abort(networks),
            }
        }
        self.connections.retain_mut(|connection| connection.poll(networks));
    }

    fn join(&mut self, stream: io::Result<TcpStream>, end: End, networks: &mut Networks) {
        let prepared = stream.and_then(|stream| {
            stream.set_nonblocking(true).and_then(|()| stream.set_nodelay(true)).map(|()| stream)
        });
        let Ok(stream) = prepared else { return end.abort(networks) };
        let (host_has_finished, device_has_finished) = (false, false);
        self.connections.push(Connection { stream, end, host_has_finished, device_has_finished });
    }
}

impl End {
    fn socket(self, networks: &mut Networks) -> Option<&mut Socket<'static>> {
        Some(networks.computer(self.computer)?.socket(self.handle))
    }

    fn remove(self, networks: &mut Networks) {
        if let Some(computer) = networks.computer(self.computer) {
            computer.remove(self.handle);
        }
    }

    fn abort(self, networks: &mut Networks) {
        if let Some(socket) = self.socket(networks) {
            socket.abort();
        }
        self.remove(networks);
    }
}

impl Caller {
    /// Gives the socket once the device has taken the call.
    fn call(&mut self, networks: &mut Networks) -> Option<End> {
        let (route, now) = (networks.route(self.sender), networks.now());
        if let Some((tried, end)) = self.attempt {
            match end.socket(networks).map(|socket| socket.state()) {
                Some(State::SynSent) if route == Some(tried) => {}
                None | Some(State::SynSent | State::Closed) => {
                    self.hang_up(networks);
                    self.next_attempt = now + PAUSE_AFTER_REFUSAL;
                }
                Some(_) => return Some(end),
            }
        } else if let Some(route) = route.filter(|_| now >= self.next_attempt) {
            let (computer, mut socket) = (networks.computer(route.from)?, new_socket());
            let (context, port) = computer.dial();
            socket.connect(context, (route.device, DEVICE_PORT), port).ok()?;
            self.attempt =
                Some((route, End { computer: route.from, handle: computer.add(socket) }));
        }
        None
    }

    fn hang_up(&mut self, networks: &mut Networks) {
        if let Some((_, end)) = self.attempt.take() {
            end.abort(networks);
        }
    }
}

impl Connection {
    /// Returns whether the connection goes on.
    fn poll(&mut self, networks: &mut Networks) -> bool {
        let socket = self.end.socket(networks).ok_or(ErrorKind::ConnectionReset.into());
        match socket.and_then(|socket| self.carry(socket)) {
            Ok(true) => return true,
            Ok(false) => self.end.remove(networks),
            Err(_) => {
                self.end.abort(networks);
                if !self.device_has_finished {
                    reset(&self.stream);
                }
            }
        }
        false
    }

    fn carry(&mut self, socket: &mut Socket<'_>) -> io::Result<bool> {
        while !self.device_has_finished {
            match socket.recv(|bytes| counted(bytes.is_empty(), || self.stream.write(bytes))) {
                Ok(written) => {
                    if written?.is_none() {
                        break;
                    }
                }
                Err(RecvError::Finished) => {
                    self.device_has_finished = true;
                    self.stream.shutdown(Shutdown::Write)?;
                }
                Err(RecvError::InvalidState) => return Err(ErrorKind::ConnectionReset.into()),
            }
        }
        while !self.host_has_finished
            && let Ok(read) =
                socket.send(|room| counted(room.is_empty(), || self.stream.read(room)))
            && let Some(read) = read?
        {
            if read == 0 {
                self.host_has_finished = true;
                socket.close();
            }
        }
        Ok(socket.is_open() || !self.device_has_finished)
    }
}

/// The bytes that `transfer` has moved, as smoltcp wants them told, and `None` if it has to wait.
fn counted(
    must_wait: bool,
    transfer: impl FnOnce() -> io::Result<usize>,
) -> (usize, io::Result<Option<usize>>) {
    match if must_wait { Err(ErrorKind::WouldBlock.into()) } else { transfer() } {
        Ok(count) => (count, Ok(Some(count))),
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
            (0, Ok(None))
        }
        Err(error) => (0, Err(error)),
    }
}

fn new_socket() -> Socket<'static> {
    let mut socket =
        Socket::new(SocketBuffer::new(vec![0; BUFFER]), SocketBuffer::new(vec![0; BUFFER]));
    socket.set_ack_delay(None);
    socket.set_nagle_enabled(false);
    socket.set_keep_alive(Some(KEEP_ALIVE));
    socket.set_timeout(Some(SILENCE));
    socket
}

/// Makes the stream's end a reset, so that an answer that was cut off does not look whole.
fn reset(stream: &TcpStream) {
    // It fails only if the host has gone.
    let _ = SockRef::from(stream).set_linger(Some(Duration::ZERO));
}
