//! The way from the host's ports to the device.

use std::{
    io::ErrorKind,
    net::{Ipv4Addr, TcpListener, UdpSocket},
    thread,
};

use super::device::{C3, Device, PATIENCE, run, set_up_controller};
use crate::{
    common::firmware,
    server::{ADMIN, eventually},
};

const OTHER: Ipv4Addr = Ipv4Addr::new(127, 0, 0, 2);

#[test]
#[ignore = "run by cargo xtask test"]
fn more_connections_than_the_device_has_sockets_are_served_on_either_network() {
    let mut device = Device::start(&mut run(&firmware(C3, "controller"), ""));
    let crowd = |device: &Device| {
        let script = device.request("GET /app.js", &[], "").body;
        assert!(script.len() > 5000);
        let fetch = || device.request_from(Ipv4Addr::LOCALHOST, "GET /app.js", &[], "").ok();
        // A device that is crowded may drop a slow client, which then asks again.
        let get = || eventually("the script", || fetch().filter(|answer| answer.body == script));
        thread::scope(|scope| (0..16).for_each(|_| drop(scope.spawn(get))));
    };
    crowd(&device);
    device.set_up();
    crowd(&device);
    device.stop().assert_sound();
}

#[test]
#[ignore = "run by cargo xtask test"]
fn a_guesser_at_another_address_does_not_keep_the_owner_out() {
    let mut device = Device::start(&mut set_up_controller(C3, "guesser", ""));
    device.wait_until_online();
    let status = |sender, header| {
        device.request_from(sender, "GET /api/settings", &[header], "").unwrap().status
    };
    let guess = || status(OTHER, "Authorization: Basic YWRtaW46d3Jvbmc=");
    assert_eq!(guess(), 401);
    // The owner gets in between two refusals of the guesser, whose wait doubles each time.
    eventually("the guesser's wait", || {
        let before = guess();
        assert_eq!(status(Ipv4Addr::LOCALHOST, ADMIN), 200);
        (before == 429 && guess() == 429).then_some(())
    });
}

#[test]
#[ignore = "run by cargo xtask test"]
fn replies_find_their_senders_and_an_invitation_alone_opens_no_connection() {
    let mut device = Device::start(&mut set_up_controller(C3, "replies", ""));
    device.wait_until_online();
    let listener = TcpListener::bind((OTHER, 0)).unwrap();
    let port = listener.local_addr().unwrap().port();
    let senders = [(OTHER, 0, "AUTH "), (Ipv4Addr::LOCALHOST, 100, "filesystem")];
    let sockets = senders.map(|(sender, command, _)| {
        let socket = UdpSocket::bind((sender, 0)).unwrap();
        let invitation = format!("{command} {port} 1000 {:032}\n", 0);
        socket.send_to(invitation.as_bytes(), device.ota).unwrap();
        socket
    });
    for (socket, (_, _, expected)) in sockets.iter().zip(senders) {
        let mut reply = [0; 512];
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        let (length, from) = socket.recv_from(&mut reply).unwrap();
        let reply = String::from_utf8_lossy(&reply[..length]);
        assert!(reply.contains(expected) && from == device.ota, "{from}: {reply}");
    }
    listener.set_nonblocking(true).unwrap();
    assert_eq!(listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}
