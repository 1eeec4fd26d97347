//! What a phone needs on the access point to end up at the set-up page.

pub mod dhcp;
pub mod dns;
