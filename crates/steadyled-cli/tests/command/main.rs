//! The command, as a user calls it. It is one program, because each one takes time to link.

#[path = "../common/mod.rs"]
mod common;
#[path = "../../../steadyled-wave/tests/common/public_captures.rs"]
mod public_captures;
mod running;
mod senders;
mod server;
mod websocket;

mod captures;
mod check;
mod controller;
mod demo;
mod effects;
mod examples;
mod exports;
mod lanes;
mod matrices;
mod outputs;
mod pulses;
mod run;
mod scope;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod wifi;
