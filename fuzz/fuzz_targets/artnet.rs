//! Any run of datagrams for the Art-Net receiver.
#![no_main]

use steadyled_controller::artnet::ArtNetReceiver;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| steadyled_fuzz::live::receive::<ArtNetReceiver>(bytes));
