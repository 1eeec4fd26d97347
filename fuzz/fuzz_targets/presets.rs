//! Any bytes as the presets' file in flash.
#![no_main]

#[expect(dead_code, reason = "each target uses a part")]
#[path = "../../crates/steadyled-controller/tests/http/lights.rs"]
mod lights;
#[expect(dead_code, reason = "each target uses a part")]
#[path = "../../crates/steadyled-controller/tests/http/properties.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::with_controller(|controller| lights::presets_file(controller, bytes));
});
