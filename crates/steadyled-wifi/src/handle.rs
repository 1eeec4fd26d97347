//! What a program holds of the running device.

use core::net::Ipv4Addr;

use embassy_net::Stack;
use esp_hal::gpio::InputPin;
use steadyled_net::{Saved, Status};

use crate::network::Network;

/// The running device, from [`start!`](crate::start). It is `Copy`, so each task can have one.
///
/// `S` is the program's [`Settings`](crate::Settings).
pub struct Wifi<S: 'static = ()> {
    network: &'static Network,
    settings: &'static Saved<S>,
}

impl<S> Clone for Wifi<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Wifi<S> {}

impl<S> Wifi<S> {
    #[doc(hidden)]
    pub fn new(network: &'static Network, settings: &'static Saved<S>) -> Self {
        Self { network, settings }
    }

    /// What the device is doing, to show on the LEDs.
    pub fn status(self) -> Status {
        let update = self.network.storage.update_percent();
        self.network.device.network.with(|network| Status::of(network, update))
    }

    /// The program's own settings.
    pub fn settings(self) -> &'static Saved<S> {
        self.settings
    }

    /// The device's address, while it is [online](Status::Online).
    pub fn address(self) -> Option<Ipv4Addr> {
        self.network.device.network.with(|network| network.address)
    }

    /// The network stack on the saved network. The program may have four sockets on it at a time;
    /// embassy-net panics if there are more.
    pub fn stack(self) -> Stack<'static> {
        self.network.stack()
    }

    /// Does a [factory reset](Self::factory_reset) whenever a button from `pin` to ground has been
    /// held for 5 s and let go. Without one, a forgotten admin password takes a cable.
    pub fn reset_when_held(self, pin: impl InputPin + 'static) {
        self.network.reset_when_held(pin);
    }

    /// Asks for a restart. The device saves the settings and leaves its network first, so the
    /// program runs on for a moment.
    pub fn restart(self) {
        self.network.device.restart.signal(());
    }

    /// Asks that the network, the admin password and all settings are erased, and for a restart.
    pub fn factory_reset(self) {
        self.network.device.factory_reset.signal(());
    }
}
