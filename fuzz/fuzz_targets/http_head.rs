//! Any bytes as the head of a request to the controller.
#![no_main]

#[expect(dead_code, reason = "the other half is http_body's")]
#[path = "../../crates/steadyled-controller/tests/http/properties.rs"]
mod properties;

thread_local! {
    static CONTROLLER: steadyled_controller::controller::Controller<'static> = properties::controller();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    CONTROLLER.with(|controller| properties::head(controller, bytes));
});
