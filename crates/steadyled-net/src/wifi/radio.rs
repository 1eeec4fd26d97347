//! What the Wi-Fi task needs of a radio.

use core::net::Ipv4Addr;

use crate::{
    device::{JoinError, Network},
    settings::Credentials,
};

/// The station's place on a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub address: Ipv4Addr,
    pub rssi: Option<i8>,
}

/// A station and an access point that share one radio. Each call ends within a bounded time.
#[expect(async_fn_in_trait, reason = "all tasks run on one executor")]
pub trait Radio {
    /// Joins a network and gets an address. It may be dropped half way; `leave` comes next.
    ///
    /// # Errors
    ///
    /// Why it has not joined.
    async fn join(&mut self, network: &Credentials) -> Result<(), JoinError>;

    /// Leaves the network, if it is on one.
    async fn leave(&mut self);

    /// `None` unless it is joined and has an address.
    fn link(&mut self) -> Option<Link>;

    /// Opens an access point of this name, or closes it. Returns whether that worked.
    async fn set_access_point(&mut self, name: Option<&str>) -> bool;

    /// Whether anybody is on the access point.
    fn has_guests(&mut self) -> bool;

    /// Reports each access point in range. Returns whether the scan worked.
    async fn scan(&mut self, found: impl FnMut(Network)) -> bool;
}
