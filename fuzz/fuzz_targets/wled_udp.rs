//! Any run of datagrams for the WLED receiver.
#![no_main]

use steadyled_controller::wled_udp::WledReceiver;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| steadyled_fuzz::live::receive::<WledReceiver>(bytes));
