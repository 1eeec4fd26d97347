//! Any bytes as the head of a request to the controller.
#![no_main]

use steadyled_fuzz::properties;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::with_controller(|controller| properties::head(controller, bytes));
});
