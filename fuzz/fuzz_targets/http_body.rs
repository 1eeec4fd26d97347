//! Any bytes as the body of a request to the controller, with serde_json as the reference.
#![no_main]

use steadyled_fuzz::properties;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::body(bytes);
});
