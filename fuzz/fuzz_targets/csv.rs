//! Any bytes as a capture: all that is not a zip archive, Saleae's or VCD goes to the CSV reader.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| steadyled_fuzz::read_capture(bytes));
