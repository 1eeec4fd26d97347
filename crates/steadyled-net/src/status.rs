//! What a program may want to show on its LEDs.

use crate::device::NetworkStatus;

/// What the device is doing on the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It is not on a network, and offers its own with the set-up page.
    Portal,
    /// It is trying to join the saved network.
    Joining,
    /// It has joined, and has an address.
    Online,
    /// It is taking a new firmware, and restarts at the end.
    Updating {
        /// How far it has come, from 0 to 100.
        percent: u8,
    },
}

impl Status {
    #[doc(hidden)]
    pub fn of(network: &NetworkStatus, update_percent: Option<u8>) -> Self {
        match update_percent {
            Some(percent) => Self::Updating { percent },
            None if network.address.is_some() => Self::Online,
            None if network.portal && !network.joining => Self::Portal,
            None => Self::Joining,
        }
    }
}
