//! Any bytes as what a client sends down a WebSocket.
#![no_main]

#[path = "../../crates/steadyled-net/tests/websocket/properties.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::read(bytes);
});
