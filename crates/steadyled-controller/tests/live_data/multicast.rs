//! The listener's multicast groups, on a mock socket.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeSet,
    future::poll_fn,
    net::{Ipv4Addr, SocketAddr},
    pin::pin,
    task::{Context, Poll, Waker},
};

use edge_nal::{MulticastV4, UdpSend};
use embedded_io_async::{ErrorKind, ErrorType};
use steadyled::ColorOrder;
use steadyled_boards::Board;
use steadyled_controller::{
    controller::{Buffers, Controller},
    listener::{self, Datagram, Inbox, Protocol},
};
use steadyled_net::device::{Device, Identity};

use crate::{SENDER, e131::SYNCED};

#[derive(Default)]
struct Socket {
    /// Each group with its interface.
    groups: RefCell<BTreeSet<(Ipv4Addr, Ipv4Addr)>>,
    refuses: Cell<Option<Ipv4Addr>>,
    datagram: Cell<Option<Vec<u8>>>,
}

impl Socket {
    /// The last two bytes of each group, which must all be on `interface`.
    fn groups_on(&self, interface: Ipv4Addr) -> Vec<[u8; 2]> {
        let groups = self.groups.borrow();
        assert!(
            groups.iter().all(|(group, on)| *on == interface && group.octets()[..2] == [239, 255])
        );
        groups.iter().map(|(group, _)| [group.octets()[2], group.octets()[3]]).collect()
    }
}

impl ErrorType for &Socket {
    type Error = ErrorKind;
}

impl Inbox for &Socket {
    async fn receive(&mut self, buffer: &mut [u8]) -> Datagram {
        let bytes = poll_fn(|_| self.datagram.take().map_or(Poll::Pending, Poll::Ready)).await;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        Datagram { protocol: Protocol::E131, from: SENDER.into(), place: 0..bytes.len() }
    }
}

impl UdpSend for &Socket {
    async fn send(&mut self, to: SocketAddr, _: &[u8]) -> Result<(), ErrorKind> {
        panic!("{to} has asked for nothing")
    }
}

impl MulticastV4 for &Socket {
    async fn join_v4(&mut self, group: Ipv4Addr, interface: Ipv4Addr) -> Result<(), ErrorKind> {
        if self.refuses.get() == Some(group) {
            return Err(ErrorKind::OutOfMemory);
        }
        assert!(self.groups.borrow_mut().insert((group, interface)), "joined twice");
        Ok(())
    }

    async fn leave_v4(&mut self, group: Ipv4Addr, interface: Ipv4Addr) -> Result<(), ErrorKind> {
        assert!(self.groups.borrow_mut().remove(&(group, interface)), "never joined");
        Ok(())
    }
}

#[test]
fn groups_follow_the_settings_the_network_and_the_sync_address() {
    let device = Device::new(Identity::LAMP);
    let mut buffers = Buffers::<2000>::new();
    let controller = Controller::new(&device, Board::ALL[0], &mut buffers);
    let socket = Socket::default();
    let mut task = pin!(listener::serve(&controller, &socket, &socket, &socket, Some));
    let mut groups_on = |interface| {
        (0..4).for_each(|_| _ = task.as_mut().poll(&mut Context::from_waker(Waker::noop())));
        socket.groups_on(interface)
    };
    let (first, second) = (Ipv4Addr::new(192, 0, 2, 7), Ipv4Addr::new(192, 0, 2, 8));
    assert!(groups_on(first).is_empty());
    device.network.update(|network| network.address = Some(first));
    assert_eq!(groups_on(first), [[0, 1]]);

    controller
        .settings
        .update(|settings| (settings.first_universe, settings.strip.leds) = (255, 300));
    assert_eq!(groups_on(first), [[0, 255], [1, 0]]);
    socket.refuses.set(Some(Ipv4Addr::new(239, 255, 0, 255)));
    device.network.update(|network| network.address = Some(second));
    assert_eq!(groups_on(second), [[1, 0]]);
    socket.refuses.set(None);
    controller.settings.update(|settings| settings.strip.order = ColorOrder::GRBW);
    assert_eq!(groups_on(second), [[0, 255], [1, 0], [1, 1]]);

    controller.settings.update(|settings| settings.strip.leds = 2000);
    socket.datagram.set(Some(SYNCED.grey(255, 0, 0)));
    let groups = groups_on(second);
    assert_eq!((groups.len(), groups.last()), (17, Some(&[31, 26])));

    controller.settings.update(|settings| settings.first_universe = 63_999);
    assert_eq!(groups_on(second).last(), Some(&[249, 255]));
    device.network.update(|network| network.address = None);
    assert!(groups_on(second).is_empty());
}
