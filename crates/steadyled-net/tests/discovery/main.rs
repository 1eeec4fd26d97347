//! The portal's DHCP and DNS, and mDNS, on mock sockets. smoltcp and simple-dns, which share no
//! code with the servers, write the questions and read the answers.

mod dhcp;
mod dns;
mod mdns;
mod wire;
