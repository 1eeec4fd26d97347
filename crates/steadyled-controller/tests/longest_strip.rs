//! The firmware gives the SPI one buffer, whatever the settings.

use steadyled::{ColorOrder, Model, StripConfig, port::SPI_MAX_TRANSFER};
use steadyled_boards::Board;
use steadyled_controller::settings::{MAX_LEDS, Settings, StripSettings, max_leds, max_spi_words};

#[test]
fn every_strip_that_the_settings_allow_fits_its_buffer_and_one_spi_transfer() {
    let mut settings = Settings::default();
    for &board in Board::ALL.iter().filter(|board| max_leds(board.chip()) > 0) {
        let (most, room) = (max_leds(board.chip()), max_spi_words(board.chip()));
        assert!((1000..=MAX_LEDS).contains(&most) && 4 * room <= SPI_MAX_TRANSFER);
        for (&model, &order) in Model::ALL.iter().flat_map(|it| {
            ColorOrder::ALL.iter().chain(ColorOrder::MORE).map(move |order| (it, order))
        }) {
            if StripConfig::new(1).with_model(model).with_order(order).check(99).is_err() {
                continue;
            }
            let longest = (1..=MAX_LEDS as u16).rev().find(|&leds| {
                settings.strip = StripSettings { leds, model, order, max_ma: 0, ..settings.strip };
                settings.check(board).is_ok()
            });
            let words = settings.strip.config().spi_words();
            assert!((most / 3..=most).contains(&longest.unwrap().into()), "{model:?} {order:?}");
            assert!((1..=room).contains(&words), "{board} {model:?} {order:?}: {words}");
        }
    }
}
