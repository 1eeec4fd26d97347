//! The work that every `bench-*` program does. See `docs/performance.md`.

/// The length that `--leds` named, or else 300.
pub const LEDS: usize = match option_env!("STEADYLED_BENCH_LEDS") {
    Some(text) => match usize::from_str_radix(text, 10) {
        Ok(leds) => leds,
        Err(_) => panic!("STEADYLED_BENCH_LEDS is no number"),
    },
    None => 300,
};

/// Whether `--double-buffered` was given.
pub const DOUBLE_BUFFERED: bool = option_env!("STEADYLED_BENCH_DOUBLE_BUFFERED").is_some();

/// The red, green and blue of one LED in one frame.
#[inline]
pub fn pixel(led: usize, frame: u8) -> [u8; 3] {
    let led = led as u8;
    [led.wrapping_add(frame), led.wrapping_mul(3), led.wrapping_mul(7)]
}
