//! Any bytes as the query of `/win`.
#![no_main]

use steadyled_fuzz::{lights, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::with_controller(|controller| lights::query(controller, bytes));
});
