//! The two network stacks: on the saved network, and on the device's own access point.

use core::cell::Cell;

use embassy_net::Stack;
use embassy_time::{Duration, Instant};

/// Longer than a guest goes without renewing its address.
const GUEST_TIME: Duration = Duration::from_secs(180);

pub struct Interfaces {
    pub station: Stack<'static>,
    pub access_point: Stack<'static>,
    /// esp-radio does not count the access point's guests, so their traffic tells of them.
    guest_heard: Cell<Option<Instant>>,
}

impl Interfaces {
    pub fn new(station: Stack<'static>, access_point: Stack<'static>) -> Self {
        Self { station, access_point, guest_heard: Cell::new(None) }
    }

    pub fn has_guests(&self) -> bool {
        self.guest_heard.get().is_some_and(|heard| heard.elapsed() < GUEST_TIME)
    }

    pub fn hear_guest(&self) {
        self.guest_heard.set(Some(Instant::now()));
    }
}
