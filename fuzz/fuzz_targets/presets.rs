//! Any bytes as the presets' file in flash.
#![no_main]

use steadyled_fuzz::{lights, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::with_controller(|controller| lights::presets_file(controller, bytes));
});
