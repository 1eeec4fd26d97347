//! Channels, memory, clocks and custom timings.

use steadyled::{Chip, ConfigError, Model, Pulse, Rgb, RmtConfig, StripConfig, Timing};
use steadyled_sim::{
    VirtualBoard,
    rmt::{Quirks, RmtModel},
    spi::SpiModel,
};
use steadyled_wave::NANOSECOND;

use crate::support::*;

const ONE: StripConfig = StripConfig::new(1);
const RMT: RmtConfig = RmtConfig::new();

#[test]
fn a_strip_takes_all_the_memory_it_can_and_drop_frees_it() {
    for &chip in Chip::ALL {
        let board = VirtualBoard::new(chip);
        for _ in 0..2 {
            let mut strip = rmt_strip(&board, ONE, RMT);
            assert_eq!((strip.output().channel(), strip.output().blocks()), (0, all_blocks(chip)));
            assert_eq!(strip.stats().frames, 0);
            strip.refresh().unwrap();
        }
        let _first = rmt_strip(&board, ONE, RMT.with_blocks(1));
        let second = board.rmt_strip(5, ONE, RMT, buffer(ONE)).unwrap();
        assert_eq!(
            (second.output().channel(), second.output().blocks()),
            (1, all_blocks(chip) - 1)
        );
    }
}

#[test]
fn bad_settings_are_errors_that_state_the_numbers_and_take_nothing() {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let custom = |t1h, reset| ONE.with_timing(Timing::new(300, 900, t1h, 600, reset));
    for (strip, rmt, expected) in [
        (StripConfig::new(0), RMT, "at least 1 LED"),
        (StripConfig::new(3), RMT, "3 LEDs need a buffer of 9 bytes, and this one has 8"),
        (StripConfig::new(usize::MAX), RMT, "this one has 8"),
        (ONE, RMT.with_channel(2), "channels 0-1, not on channel 2"),
        (ONE, RMT.with_channel(1).with_blocks(4), "1-3 memory blocks, not 4"),
        (ONE, RMT.with_blocks(0), "1-4 memory blocks, not 0"),
        (ONE, RMT.with_blocks(255), "1-4 memory blocks, not 255"),
        (ONE, RMT.with_divider(0), "the divider is 0"),
        (ONE, RMT.with_tick_rate_hz(0), "ticks of 0 Hz"),
        (ONE, RMT.with_tick_rate_hz(100_000_000), "from the 80000000 Hz clock"),
        (
            ONE,
            RMT.with_tick_rate_hz(1_000_000),
            "T0H must be 220-380 ns, which ticks of 1000000 Hz",
        ),
        (ONE.with_model(Model::Ws2816), RMT.with_blocks(1), "48 bits need 2 memory blocks"),
        (custom(400, 300), RMT, "T1H (400 ns)"),
        (custom(700, 0), RMT, "reset time of 0"),
        (custom(700, 500), RMT.with_divider(1), "a reset of 500 us is too long"),
        (custom(700, u32::MAX), RMT, "is too long"),
        (custom(u32::MAX, 300), RMT, "T1H must be"),
    ] {
        let message = board.rmt_strip(PIN, strip, rmt, &mut [0; 8]).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert_eq!(rmt_strip(&board, ONE, RMT).output().blocks(), 4);
}

#[test]
fn a_custom_timing_reaches_the_wire_and_a_long_reset_slows_the_ticks() {
    let board = VirtualBoard::new(Chip::Esp32c6);
    let mut strip = rmt_strip(&board, ONE.with_timing(Timing::new(350, 1350, 1300, 400, 700)), RMT);
    strip.send_raw(&[0b0100_0000]).unwrap();
    let line = line(&board);
    let widths: Vec<_> = line.edges().windows(2).map(|e| (e[1] - e[0]) / NANOSECOND).collect();
    assert_eq!(widths[..4], [350, 1350, 1300, 400]);
    assert!(line.end() - line.edges().last().unwrap() >= 700 * US);
    assert_eq!(strip.output().ticks().divider(), 2);
}

#[test]
fn a_model_is_refused_only_where_the_rmt_cannot_send_its_shortest_pulse() {
    let mut refused = Vec::new();
    for (&chip, &model) in Chip::ALL.iter().flat_map(|c| Model::ALL.iter().map(move |m| (c, m))) {
        let (board, config) = (VirtualBoard::new(chip), ONE.with_model(model));
        let error = board.rmt_strip(PIN, config, RMT, buffer(config)).err();
        assert_eq!(error.is_none(), rmt_models(chip).contains(&model), "{chip} {model}");
        if let Some(error) = error {
            assert!(
                matches!(error, ConfigError::PulseOutOfWindow { shortest_ns: 375, .. }),
                "{error}"
            );
            assert!(board.recording().pins.is_empty());
            refused.push((chip, model));
        }
    }
    assert_eq!(refused, [Model::Ws2816, Model::Sk6812White].map(|model| (Chip::Esp32h2, model)));
}

/// The virtual board tells the driver its clocks, but on a chip the driver has only its own table.
#[test]
fn the_driver_s_clocks_are_the_models() {
    for &chip in Chip::ALL {
        let facts = chip.facts();
        assert_eq!(
            facts.rmt.source_hz,
            RmtModel::new(chip, Quirks::default()).source_hz(),
            "{chip}"
        );
        if let Some(spi) = SpiModel::new(chip) {
            assert_eq!(facts.spi.source_hz, spi.source_hz(), "{chip}");
        }
    }
}

#[test]
fn ten_megahertz_ticks_suit_the_default_model() {
    let board = VirtualBoard::new(Chip::Esp32s3);
    let ticks = rmt_strip(&board, ONE, RMT.with_tick_rate_hz(10_000_000)).output().ticks();
    assert_eq!((ticks.divider(), Pulse::ALL.map(|pulse| ticks.of(pulse))), (8, [3, 10, 7, 6]));
}

#[test]
fn an_inverted_pin_idles_high_even_after_drop() {
    let (board, config) = (VirtualBoard::new(Chip::Esp32), ONE.with_inverted(true));
    let mut strip = rmt_strip(&board, config, RMT);
    strip.fill(Rgb::BLUE).unwrap();
    strip.refresh().unwrap();
    drop(strip);
    assert!(line(&board).ends_high());
    assert_eq!(shown(&board, config).last().unwrap(), &[0, 0, 255]);
}

#[test]
fn the_error_interrupt_is_no_whole_frame() {
    // Without its wrap bit the channel runs off the end of its memory, during the last fill.
    let board = VirtualBoard::new(Chip::Esp32c3).with_write_filter(|address, value| {
        (address, if address == 0x6001_6010 { value & !(1 << 4) } else { value })
    });
    let mut strip = rmt_strip(&board, StripConfig::new(8), RMT);
    assert!(matches!(strip.refresh(), Err(steadyled::Error::FrameCut { leds_sent: 0, .. })));
    assert_eq!(strip.stats().frames, 0);
}

#[test]
fn the_margins_are_those_of_the_manual() {
    for (chip, blocks, margins) in [
        (Chip::Esp32c3, 1, [25, 15]),
        (Chip::Esp32, 1, [45, 35]),
        (Chip::Esp32c3, 2, [85, 75]),
        (Chip::Esp32c3, 4, [175, 195]),
        (Chip::Esp32s3, 8, [355, 355]),
        (Chip::Esp32p4, 8, [355, 355]),
        (Chip::Esp32c5, 4, [175, 195]),
        (Chip::Esp32, 8, [485, 475]),
    ] {
        let board = VirtualBoard::new(chip);
        let margin = |model| {
            rmt_strip(&board, ONE.with_model(model), RMT.with_blocks(blocks)).output().margin_us()
        };
        assert_eq!([Model::Ws2812b, Model::Sk6812Rgbw].map(margin), margins, "{chip}");
    }
}
