//! The SPI encoder on an embedded-hal bus: a mock that shifts its bytes on to a line.

use embassy_futures::{block_on, poll_once, yield_now};
use embedded_hal::spi::{ErrorKind, ErrorType, SpiBus};
use steadyled::{ConfigError, Error, Model, SpiBusConfig, SpiBusOutput, Strip, StripConfig};
use steadyled_wave::{MILLISECOND, Options, SECOND, Waveform, analyze};

use crate::support::*;

pub struct MockBus {
    hz: u32,
    idles_high: bool,
    fails: bool,
    line: Waveform,
    writes: Vec<Vec<u8>>,
    flushes: usize,
}

impl MockBus {
    pub fn new(hz: u32, idles_high: bool) -> Self {
        let mut line = Waveform::new("MOSI", idles_high);
        line.extend_to(MILLISECOND);
        Self { hz, idles_high, fails: false, line, writes: Vec::new(), flushes: 0 }
    }

    fn shift_out(&mut self, bytes: &[u8]) {
        let start = self.line.end();
        let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1));
        for (index, high) in (0..).zip(bits.chain([self.idles_high])) {
            let at = start + index * SECOND / u64::from(self.hz);
            self.line.set_level(at, high);
            self.line.extend_to(at);
        }
    }

    pub fn strip(
        &mut self,
        config: StripConfig,
    ) -> Strip<'static, SpiBusOutput<'static, &mut Self>> {
        let bus = SpiBusConfig::new(self.hz);
        let frame = frame_buffer(bus.frame_words(&config));
        Strip::on_spi_bus(self, config, bus, buffer(config), frame).unwrap()
    }

    pub fn shown(&self, config: StripConfig) -> Vec<Vec<u8>> {
        leds_for(config).watch(&self.line).into_iter().map(|latch| latch.leds).collect()
    }
}

impl ErrorType for MockBus {
    type Error = ErrorKind;
}

/// The methods that read, which a strip has no use for.
macro_rules! no_reads {
    ($($async:ident)?) => {
        $($async)? fn read(&mut self, _: &mut [u8]) -> Result<(), ErrorKind> {
            unreachable!()
        }
        $($async)? fn transfer(&mut self, _: &mut [u8], _: &[u8]) -> Result<(), ErrorKind> {
            unreachable!()
        }
        $($async)? fn transfer_in_place(&mut self, _: &mut [u8]) -> Result<(), ErrorKind> {
            unreachable!()
        }
    };
}

impl SpiBus for MockBus {
    no_reads!();

    fn write(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        if self.fails {
            return Err(ErrorKind::Overrun);
        }
        self.writes.push(bytes.to_vec());
        self.shift_out(bytes);
        Ok(())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.flushes += 1;
        self.line.extend_to(self.line.end() + MILLISECOND);
        Ok(())
    }
}

impl embedded_hal_async::spi::SpiBus for MockBus {
    no_reads!(async);

    /// Stops half way if it is dropped.
    async fn write(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        let (first, second) = bytes.split_at(bytes.len() / 2);
        self.shift_out(first);
        yield_now().await;
        self.shift_out(second);
        Ok(())
    }

    async fn flush(&mut self) -> Result<(), ErrorKind> {
        SpiBus::flush(self)
    }
}

#[test]
fn a_frame_is_one_write_with_a_reset_at_each_end() {
    let four_bits = [0xc8, 0xc8, 0x8c, 0x8c];
    let three_bits = [0b1101_0011, 0b0100_1001, 0b1010_0110, 0];
    for (model, hz, reset_bytes, wire) in
        [(Model::Ws2812bV5, 3_200_000, 120, four_bits), (Model::Ws2812b, 2_400_000, 92, three_bits)]
    {
        let mut bus = MockBus::new(hz, false);
        bus.strip(StripConfig::new(1).with_model(model)).send_raw(&[0b1010_0101]).unwrap();
        let reset = vec![0; reset_bytes];
        assert_eq!((bus.writes, bus.flushes), (vec![[&reset[..], &wire, &reset].concat()], 1));
    }
}

#[test]
fn common_clocks_meet_the_window_blocking_and_async() {
    for (&model, hz) in
        Model::ALL.iter().flat_map(|m| [3_200_000, 6_400_000, 10_000_000].map(|hz| (m, hz)))
    {
        let config = StripConfig::new(7).with_model(model);
        if SpiBusConfig::new(hz).frame_words(&config) == 0 {
            use Model::*;
            assert!(
                matches!((model, hz), (Ws2811Slow, _) | (Fw1906 | Ucs8903 | Ucs8904, ..10_000_000)),
                "{model}"
            );
            continue;
        }
        let mut bus = MockBus::new(hz, config.idles_high());
        let (mut strip, frame) = (bus.strip(config), pixels_for(5, config));
        strip.as_bytes_mut().copy_from_slice(&frame);
        strip.refresh().unwrap();
        block_on(strip.refresh_async()).unwrap();
        assert_eq!(strip.stats().frames, 2);
        assert_eq!(bus.shown(config), [frame.clone(), frame], "{model} at {hz} Hz");
        assert_eq!(analyze(&bus.line, &Options::default().with_model(model)).findings, []);
    }
}

#[test]
fn a_useless_clock_or_too_long_a_frame_is_refused() {
    let config = StripConfig::new(100);
    let set_up = |bus| Strip::on_spi_bus((), config, bus, buffer(config), frame_buffer(999)).err();
    for hz in [0, 1_000_000, 2_400_000, u32::MAX] {
        assert!(matches!(set_up(SpiBusConfig::new(hz)), Some(ConfigError::NoSpiPattern { .. })));
    }
    let bus = SpiBusConfig::new(3_200_000);
    assert_eq!(set_up(bus.with_max_transfer(1_440)), None);
    let error = set_up(bus.with_max_transfer(1_439));
    assert!(matches!(error, Some(ConfigError::TooLongForSpi { most_leds: 99, .. })));
}

#[test]
fn a_bus_error_is_passed_on_and_counted() {
    let mut bus = MockBus { fails: true, ..MockBus::new(3_200_000, false) };
    let mut strip = bus.strip(StripConfig::new(1));
    assert!(matches!(strip.refresh(), Err(Error::SpiBus { kind: ErrorKind::Overrun, .. })));
    assert_eq!((strip.stats().frames, strip.stats().failures), (0, 1));
}

#[test]
fn the_frame_after_a_cut_transfer_is_exact() {
    let (mut bus, config) = (MockBus::new(3_200_000, false), StripConfig::new(5));
    let (mut strip, frame) = (bus.strip(config), pattern(6, 15));
    assert!(poll_once(strip.clear_async()).is_pending());
    strip.as_bytes_mut().copy_from_slice(&frame);
    block_on(strip.refresh_async()).unwrap();
    let latches = leds_for(config).watch(&bus.line);
    assert_eq!(latches.iter().map(|latch| latch.bits).collect::<Vec<_>>(), [60, 120]);
    assert_eq!(latches[1].leds, frame);
}

/// espressif/esp-idf#12759
#[test]
fn a_bus_that_idles_high_shifts_no_frame_and_suits_an_inverted_strip() {
    for inverted in [false, true] {
        let mut bus = MockBus::new(3_200_000, true);
        let config = StripConfig::new(1).with_inverted(inverted);
        let mut strip = bus.strip(config);
        strip.clear().unwrap();
        strip.clear().unwrap();
        let latches = leds_for(config).watch(&bus.line);
        let bits: Vec<_> = latches.iter().map(|latch| latch.bits).collect();
        assert_eq!(bits, if inverted { &[24, 24][..] } else { &[1, 24, 1, 24] });
        assert!(latches.iter().all(|latch| latch.bits == 1 || latch.leds == [0; 3]));
    }
}
