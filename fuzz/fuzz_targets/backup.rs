//! Any bytes as a backup to restore.
#![no_main]

use steadyled_fuzz::{lights, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::with_controller(|controller| lights::backup(controller, bytes));
});
