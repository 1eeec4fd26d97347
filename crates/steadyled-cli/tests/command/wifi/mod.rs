//! Real firmware with Wi-Fi, through `steadyled run --wifi`, on loopback.

mod command;
mod device;
mod faults;
mod lanes;
mod ports;
mod released;
mod template;
