//! Requests that are too large, too slow, or not HTTP.

use std::{
    io::{ErrorKind, Read, Write},
    net::{Shutdown, TcpStream},
    thread,
    time::Duration,
};

use crate::server::{ADMIN, Response, Server, eventually};

fn open(server: &Server, start: impl AsRef<[u8]>) -> TcpStream {
    let mut stream = TcpStream::connect(server.http).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stream.write_all(start.as_ref()).unwrap();
    stream
}

fn answer(mut stream: TcpStream) -> Response {
    let mut bytes = Vec::new();
    let _ = stream.read_to_end(&mut bytes);
    Response::parse(&bytes)
}

fn is_waiting(stream: &TcpStream) -> bool {
    stream.set_nonblocking(true).unwrap();
    let waiting = stream.peek(&mut [0]).is_err_and(|error| error.kind() == ErrorKind::WouldBlock);
    stream.set_nonblocking(false).unwrap();
    waiting
}

#[test]
fn heads_and_bodies_have_size_limits() {
    let server = Server::start("");
    server.request("GET /json", &[&format!("Cookie: {}", "a".repeat(1900))], "").json(200);
    server.request("GET /json", &[&format!("Cookie: {}", "a".repeat(2048))], "").json(431);
    server.request("GET /json", &["A: b"; 33], "").json(431);
    for (size, status) in [(2048, 200), (8192, 200), (8193, 413)] {
        let body = format!("{:size$}", "{}");
        server.request("POST /json", &[], &body).json(status);
        let head = "POST /json HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n";
        answer(open(&server, format!("{head}{size:x}\r\n{body}\r\n0\r\n\r\n"))).json(status);
    }
}

#[test]
fn a_body_of_unclear_length_changes_nothing() {
    let server = Server::start("");
    for length in [
        "Content-Length: nine",
        "Content-Length: -9",
        "Content-Length: 99999999999999999999999",
        "Content-Length: 9\r\nContent-Length: 8",
        "Content-Length: 9\r\nTransfer-Encoding: chunked",
        "Transfer-Encoding: gzip",
        "Content-Length: 10",
    ] {
        let stream = open(&server, format!("POST /json HTTP/1.1\r\n{length}\r\n\r\n{{\"bri\":1}}"));
        stream.shutdown(Shutdown::Write).unwrap();
        answer(stream).json(400);
    }
    assert_eq!(server.get("/json/state")["bri"], 128);
}

#[test]
fn a_client_that_trickles_runs_out_of_time() {
    let server = Server::start("");
    let starts =
        ["GET /json HTTP/1.1\r\nA: ", "POST /json HTTP/1.1\r\nContent-Length: 2000\r\n\r\n"];
    let mut streams = starts.map(|start| open(&server, start));
    // A byte every 100 ms is never idle, and would take minutes to reach a size limit.
    eventually("both deadlines", || {
        thread::sleep(Duration::from_millis(100));
        let waiting = streams.iter_mut().filter(|stream| is_waiting(stream));
        (waiting.map(|stream| stream.write(b" ")).count() == 0).then_some(())
    });
    for stream in streams {
        answer(stream).json(408);
    }
}

#[test]
fn stuck_clients_give_way_but_the_admins_upload_does_not() {
    let server = Server::with_admin("");
    let head = format!("POST /api/update HTTP/1.1\r\n{ADMIN}\r\nContent-Length: 4096\r\n");
    let mut upload = open(&server, head + "Expect: 100-continue\r\n\r\n");
    let mut invitation = [0; 25];
    upload.read_exact(&mut invitation).unwrap();
    assert_eq!(&invitation, b"HTTP/1.1 100 Continue\r\n\r\n");

    let starts = [
        "",
        "GET /json HT",
        "POST /json HTTP/1.1\r\nContent-Length: 9\r\n\r\n{",
        "POST /api/update HTTP/1.1\r\nContent-Length: 9999\r\n\r\n",
    ];
    let mut stuck: Vec<_> = starts.repeat(10).iter().map(|start| open(&server, start)).collect();
    server.get("/json/state");
    // Had it waited for its deadline, it would have been told so.
    assert_eq!(stuck[0].read(&mut [0; 16]).unwrap_or(0), 0);

    upload.write_all(&[0; 4096]).unwrap();
    assert!(answer(upload).json(400)["error"].as_str().unwrap().contains("image"));
}

#[test]
fn a_burst_of_honest_clients_is_answered_in_full() {
    let server = Server::start("");
    let burst: Vec<_> = (0..40).map(|_| open(&server, "GET /json HTTP/1.1\r\n\r\n")).collect();
    for stream in burst {
        assert_eq!(answer(stream).json(200)["state"]["bri"], 128);
    }
}

#[test]
fn a_refused_upload_can_be_sent_to_its_end_before_the_reason_is_read() {
    let server = Server::with_admin("");
    let cases = [
        ("A: b", 16 << 20, 401, "password"),
        (ADMIN, 16 << 20, 413, "too large"),
        (ADMIN, 1 << 20, 400, "image"),
    ];
    for (header, size, status, cause) in cases {
        let head =
            format!("POST /api/update HTTP/1.1\r\n{header}\r\nContent-Length: {size}\r\n\r\n");
        let mut stream = open(&server, head);
        stream.write_all(&vec![0; size]).unwrap();
        let reason = answer(stream).json(status);
        assert!(reason["error"].as_str().unwrap().contains(cause), "{reason}");
    }
}

#[test]
fn every_damaged_request_gets_an_answer() {
    let server = Server::start("");
    let good = b"POST /json/si HTTP/1.1\r\nHost: localhost\r\nOrigin: http://localhost\r\n\
        Transfer-Encoding: chunked\r\n\r\n5\r\n{\"v\":\r\n5;x\r\ntrue}\r\n0\r\n\r\n";
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..400 {
        let mut request = good.to_vec();
        let at = random.usize(..request.len());
        match random.u8(..3) {
            0 => request[at] = random.u8(..),
            1 => request.insert(at, good[random.usize(..good.len())]),
            _ => request.truncate(at),
        }
        let stream = open(&server, request);
        stream.shutdown(Shutdown::Write).unwrap();
        let answer = answer(stream);
        assert_eq!(answer.json(answer.status)["error"].is_string(), answer.status != 200);
        accepted += usize::from(answer.status == 200);
    }
    assert!((1..200).contains(&accepted), "{accepted}");
}
