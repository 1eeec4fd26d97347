//! Any JSON as the controller's settings: its outputs, its matrix and the senders' settings.
#![no_main]

use steadyled_boards::Board;
use steadyled_controller::{http::set_settings, settings::Settings};
use steadyled_net::{http::json::Value, record::Record};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(fields) = Value::parse(bytes).ok().and_then(Value::fields) else { return };
    let Ok(settings) = set_settings::parse(fields, &Settings::default()) else { return };
    assert_eq!(Settings::default().decode(&settings.encode(&[])), Ok(settings));
    let is_usable = Board::ALL.iter().filter(|&&board| settings.check(board).is_ok()).count() > 0;
    if let Some(matrix) = settings.matrix.filter(|_| is_usable) {
        let corner = matrix.index(matrix.width() - 1, matrix.height() - 1);
        assert!(corner.is_some_and(|led| led < settings.leds()));
    }
});
