//! The SPI output: its clock, its limits, and faults reported against other SPI drivers.

use steadyled::{Chip, ConfigError, Model, Pulse, Rgb, SpiEncoding, StripConfig, Timing};
use steadyled_sim::VirtualBoard;
use steadyled_wave::{MILLISECOND, NANOSECOND, frames};

use crate::support::*;

#[test]
fn three_bits_are_used_where_they_fit_and_four_elsewhere() {
    let three = [Model::Ws2812b, Model::Fw1906, Model::Tm1829, Model::Ucs8903, Model::Ucs8904];
    for &model in Model::ALL {
        let encoding = SpiEncoding::new(&StripConfig::new(1).with_model(model)).unwrap();
        assert_eq!(encoding.bits(), if three.contains(&model) { 3 } else { 4 }, "{model}");
    }
    let words = |leds| StripConfig::new(leds).spi_words();
    assert_eq!(4 * (words(301) - words(300)), 12);
}

#[test]
fn a_custom_timing_is_met_within_its_tolerance_or_refused() {
    let (mut rng, mut lengths, mut refused) = (fastrand::Rng::with_seed(3), Vec::new(), 0);
    for &chip in Chip::ALL.iter().cycle().take(800) {
        let (t0h, period) = (rng.u32(100..500), rng.u32(1_200..3_000));
        let (t1h, skew) = (t0h + rng.u32(200..600), rng.u32(0..400));
        let timing = Timing::new(t0h, period - t0h, t1h, period - t1h + skew, 80);
        let config = StripConfig::new(3).with_timing(timing);
        let (board, bytes) = (VirtualBoard::new(chip), pattern(rng.u64(..), 9));
        // `spi_words` counts on 80 MHz, which the ESP32-H2 lacks.
        let words = if chip == Chip::Esp32h2 { 1000 } else { config.spi_words() };
        match board.spi_strip(PIN, config, buffer(config), frame_buffer(words)) {
            Ok(mut strip) => {
                strip.send_raw(&bytes).unwrap();
                lengths.push(strip.output().encoding().bits());
            }
            Err(error) => {
                assert!(matches!(error, ConfigError::NoSpiPattern { .. }), "{error}");
                refused += 1;
                continue;
            }
        }
        let line = line(&board);
        assert_eq!(line.edges().len(), 2 * 72);
        for (index, pulse) in line.edges().windows(2).enumerate() {
            let one = bytes[index / 16] >> (7 - index / 2 % 8) & 1;
            let wanted = u64::from(timing.ns(Pulse::ALL[2 * usize::from(one) + index % 2]));
            let error = (pulse[1] - pulse[0]).abs_diff(wanted * NANOSECOND);
            assert!(error <= 75 * NANOSECOND, "{chip} {timing:?}");
        }
        assert!(board.now() - line.edges()[143] >= 80 * US);
    }
    assert!(refused > 0 && lengths.contains(&4) && lengths.iter().any(|&bits| bits > 8));
}

#[test]
fn a_short_frame_buffer_is_refused_and_leaves_the_pin_alone() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32c3), StripConfig::new(10));
    let error = board.spi_strip(PIN, config, buffer(config), frame_buffer(60)).unwrap_err();
    assert_eq!(error.to_string(), "10 LEDs need a frame buffer of 61 words, and this one has 60");
    assert!(board.recording().pins.is_empty());
}

#[test]
fn a_refused_reconfiguration_leaves_the_strip_working() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32), StripConfig::new(40));
    let three_bits = config.with_model(Model::Ws2812b);
    let mut strip = spi_strip(&board, three_bits);
    strip.fill(Rgb::new(1, 2, 3)).unwrap();
    assert!(matches!(strip.reconfigure(config), Err(ConfigError::FrameBufferTooSmall { .. })));
    strip.refresh().unwrap();
    assert_eq!(shown(&board, three_bits), [[2, 1, 3].repeat(40)]);
}

/// espressif/esp-idf#12759. The emulator's test covers the chip's own idle level.
#[test]
fn a_line_that_would_float_high_stays_low_around_a_black_pixel() {
    for &chip in Chip::ALL {
        let (board, config) = (VirtualBoard::new(chip).with_pull_up(PIN), StripConfig::new(1));
        let mut strip = spi_strip(&board, config);
        strip.clear().unwrap();
        board.sleep(300 * MILLISECOND);
        strip.clear().unwrap();
        drop(strip);
        board.sleep(300 * MILLISECOND);
        assert!(shown(&board, config).ends_with(&[vec![0; 3], vec![0; 3]]));
        let line = line(&board);
        assert_eq!(line.edges().iter().filter(|&&at| at > 10 * US).count(), 2 * 48);
        assert!(!line.ends_high());
    }
}

/// The control for the test above: the virtual strip does show the reported fault.
#[test]
fn a_data_line_that_idled_high_would_light_the_black_pixel() {
    let (board, config) =
        (VirtualBoard::new(Chip::Esp32c3).with_spi_idling_high(), StripConfig::new(1));
    let mut strip = spi_strip(&board, config);
    strip.clear().unwrap();
    strip.clear().unwrap();
    assert!(shown(&board, config).iter().any(|leds| leds != &[0; 3]));
}

/// FastLED/FastLED#2254
#[test]
fn the_longest_strip_has_no_gap_and_one_pixel_more_is_refused_with_the_limit() {
    // 32,736 bytes, less 4 before the frame and its reset of 120 or 92, at 12 or 9 an LED.
    for (model, most) in [(Model::Ws2812bV5, 2_717), (Model::Ws2812b, 3_626)] {
        let board = VirtualBoard::new(Chip::Esp32c3);
        let config = StripConfig::new(most).with_model(model);
        let longer = config.with_leds(most + 1);
        let frame = frame_buffer(longer.spi_words());
        let message = board.spi_strip(5, longer, buffer(longer), frame).unwrap_err().to_string();
        assert!(message.contains(&format!("holds {most} of these LEDs")), "{message}");

        let bytes = pattern(4, 3 * most);
        spi_strip(&board, config).send_raw(&bytes).unwrap();
        let line = line(&board);
        assert_eq!(frames(&line)[0].bytes, bytes);
        assert!(line.edges().windows(2).all(|pulse| pulse[1] - pulse[0] < US));
    }
}

/// led_strip 3.0.3, which encodes a pixel only when it is set.
#[test]
fn setting_only_pixel_five_before_any_clear_lights_only_pixel_five() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32c3), StripConfig::new(8));
    let (pixels, frame) = (vec![0xaa; 24].leak(), vec![!0; config.spi_words()].leak());
    let mut strip = board.spi_strip(PIN, config, pixels, frame).unwrap();
    strip.set_pixel(5, Rgb::RED).unwrap();
    strip.refresh().unwrap();
    assert_eq!(shown(&board, config), [[&[0; 15][..], &[0, 255, 0], &[0; 6]].concat()]);
    assert_eq!(frames(&line(&board))[0].bits, 8 * 24);
}
