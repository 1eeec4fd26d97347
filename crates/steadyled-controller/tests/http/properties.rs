//! What must hold of the HTTP parsers for any bytes. The fuzz targets share this file.

use base64::{Engine, engine::general_purpose::STANDARD};
use edge_http::io::Error;
use embassy_time::Instant;
use serde_json::Value as Reference;
use steadyled_boards::Board;
use steadyled_controller::{
    change,
    controller::{Buffers, Controller},
};
use steadyled_net::{
    admin::AdminSecret,
    device::{Device, Identity},
    guesses::Guesses,
    http::{
        json::{Quoted, SyntaxError, Value},
        request::{Head, admit},
        set_settings,
    },
};

/// Our reader agrees with serde_json, and no body leads to a state that cannot be shown. Returns
/// whether the body changes the lights or the settings.
pub fn body(bytes: &[u8]) -> bool {
    // Skipping a value checks the grammar alone, and not the range of numbers.
    let is_json = str::from_utf8(bytes)
        .is_ok_and(|text| serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok());
    match Value::parse(bytes) {
        Err(SyntaxError::TooDeep) => {}
        ours => assert_eq!(ours.is_ok(), is_json),
    }
    if let (Ok(ours), Ok(reference)) = (Value::parse(bytes), serde_json::from_slice(bytes)) {
        assert_same(ours, &reference);
    }

    with_controller(|controller| {
        let (state, settings) = (controller.state.get(), controller.device.settings.get());
        let outcome = change::by_json(controller, bytes, Instant::MIN);
        let new_settings = set_settings::parse(bytes, &settings, controller);
        assert!(is_json || outcome.is_err() && new_settings.is_err());
        super::lights::assert_sound(controller);
        (controller.state.get() != state)
            | new_settings
                .is_ok_and(|new| new.device != settings || new.own != controller.settings.get())
    })
}

fn assert_same(ours: Value<'_>, reference: &Reference) {
    assert_eq!((ours.is_null(), ours.boolean()), (reference.is_null(), reference.as_bool()));
    let text = reference.as_str().filter(|text| text.len() <= 64);
    assert_eq!(ours.string::<64>().as_deref(), text);
    if let Some(text) = text {
        assert_eq!(serde_json::from_str::<String>(&Quoted(text).to_string()).unwrap(), text);
    }
    match (ours.integer::<u32>(), reference.as_u64()) {
        (Some(number), _) => assert_eq!(reference.as_f64().map(f64::round), Some(number.into())),
        (None, number) => assert!(number.is_none_or(|number| number > u32::MAX.into())),
    }
    assert_eq!(ours.items().map(Iterator::count), reference.as_array().map(Vec::len));
    for (index, item) in ours.items().into_iter().flatten().enumerate() {
        assert_same(item, &reference[index]);
    }
    for (key, member) in
        reference.as_object().into_iter().flatten().filter(|(key, _)| key.len() <= 16)
    {
        match ours.get(key) {
            Some(ours) => assert_same(ours, member),
            None => assert!(member.is_null()),
        }
    }
}

/// A device called "porch", whose admin password is "open-sesame".
fn device() -> Device {
    let device = Device::new(Identity::LAMP);
    let (name, admin) = ("Porch".try_into().unwrap(), AdminSecret::new("open-sesame").ok());
    device.settings.update(|settings| (settings.name, settings.admin) = (name, admin));
    device
}

pub fn with_controller<R>(work: impl FnOnce(&Controller<'_>) -> R) -> R {
    let (device, mut buffers) = (device(), Buffers::<1>::new());
    work(&Controller::new(&device, Board::ALL[0], &mut buffers))
}

/// Only the password opens an admin's route, and only from our own origin and host. Returns whether
/// the head was let in to one.
pub fn head(controller: &Controller<'_>, bytes: &[u8]) -> bool {
    let (device, from) = (controller.device, [192, 0, 2, 1].into());
    device.guesses.replace(Guesses::default());
    let (mut head, mut buffer) = (Head::new(), [0; 2048]);
    let received: Result<_, Error<_>> =
        embassy_futures::block_on(head.receive(&mut buffer, bytes, true));
    let is_admins = ["settings", "networks", "backup", "update", "restart"]
        .iter()
        .any(|name| head.path.starts_with(&format!("/api/{name}")));
    if received.is_err()
        || admit(device, controller, &head, from, Instant::MIN).is_err()
        || !is_admins
    {
        return false;
    }
    let header =
        |name| head.headers.get_raw(name).map(|value| String::from_utf8_lossy(value.trim_ascii()));
    let mut credentials = [0; 2048];
    let length =
        STANDARD.decode_slice(header("Authorization").unwrap()[6..].trim(), &mut credentials);
    assert!(credentials[..length.unwrap()].ends_with(b":open-sesame"));
    let host = header("Host").map(|host| host.to_lowercase());
    if let Some(host) = host.as_ref().filter(|host| !host.starts_with('[')) {
        let name = host.split(':').next().unwrap().trim_end_matches('.');
        let is_address = name.parse::<std::net::Ipv4Addr>().is_ok();
        assert!(is_address || ["porch", "porch.local", "localhost"].contains(&name), "{host}");
    }
    if let Some(origin) = header("Origin") {
        let [origin, own] = [origin.to_lowercase(), format!("http://{}", host.unwrap())];
        assert_eq!(origin.trim_end_matches(":80"), own.trim_end_matches(":80"));
    }
    true
}
