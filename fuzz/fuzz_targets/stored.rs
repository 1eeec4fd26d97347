//! Any bytes as an update image, and as a stored record.
#![no_main]

use steadyled::Chip;
use steadyled_controller::{settings::Settings, state::LightState};
use steadyled_net::{
    image::{ImageError, Verifier},
    record::{LONGEST, Record},
    settings::DeviceSettings,
};

fn verify(file: &[u8], piece: usize) -> Result<(), ImageError> {
    let mut verifier = Verifier::new(Chip::Esp32c3);
    file.chunks(piece).try_for_each(|bytes| verifier.push(bytes))?;
    verifier.finish()
}

fn survives_saving<R: Record + Clone + PartialEq>(defaults: R, bytes: &[u8]) {
    if let Ok(value) = defaults.clone().decode(bytes) {
        assert!(defaults.decode(&value.encode(bytes)) == Ok(value));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert_eq!(verify(bytes, 7), verify(bytes, 1024));
    let record = &bytes[..bytes.len().min(LONGEST)];
    survives_saving((DeviceSettings::factory([0; 6]), Settings::default()), record);
    survives_saving(LightState::default(), record);
});
