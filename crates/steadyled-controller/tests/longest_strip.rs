//! The firmware gives the SPI one buffer, whatever the settings.

use steadyled::{ColorOrder, Model, StripConfig, port::SPI_MAX_TRANSFER};
use steadyled_boards::Board;
use steadyled_controller::settings::{
    LONGEST_STRIP, Settings, StripSettings, longest_strip, max_frame_words,
};

#[test]
fn every_strip_that_the_settings_allow_fits_its_buffer_and_one_spi_transfer() {
    let mut settings = Settings::default();
    for &board in Board::ALL.iter().filter(|board| longest_strip(board.chip()) > 0) {
        let (most, room) = (longest_strip(board.chip()), max_frame_words(board.chip()));
        assert!((1000..=LONGEST_STRIP).contains(&most));
        for (&model, &order) in Model::ALL.iter().flat_map(|it| {
            ColorOrder::ALL.iter().chain(ColorOrder::MORE).map(move |order| (it, order))
        }) {
            if StripConfig::new(1).with_model(model).with_order(order).check(99).is_err() {
                continue;
            }
            let longest = (1..=LONGEST_STRIP as u16).rev().find(|&leds| {
                settings.strip = StripSettings { leds, model, order, max_ma: 0, ..settings.strip };
                settings.check(board).is_ok()
            });
            let words = settings.strip.config().spi_words();
            assert!((most / 3..=most).contains(&longest.unwrap().into()), "{model:?} {order:?}");
            assert!(
                (1..=room.min(SPI_MAX_TRANSFER / 4)).contains(&words),
                "{board} {model:?} {order:?}: {words}"
            );
        }
    }
}
