//! Real firmware with Wi-Fi, through `steadyled run --wifi`, on loopback.
#![cfg(unix)]

#[path = "../common/mod.rs"]
#[expect(dead_code, reason = "other tests use the rest")]
mod common;
#[path = "../controller/support.rs"]
#[expect(dead_code, reason = "the controller's tests use the rest")]
mod support;

mod command;
mod device;
mod faults;
mod ports;
mod released;
mod template;
