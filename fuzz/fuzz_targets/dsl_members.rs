//! Any header and samples in a sound archive of DSView's.
//!
//! The input is the header, a zero byte, and the samples.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (header, samples) = steadyled_fuzz::text_and_rest(bytes);
    let (first, second) = samples.split_at(samples.len() / 3);
    steadyled_fuzz::read_archive(&[
        ("header", header),
        ("L-0/1", second),
        ("L-0/0", first),
        ("L-1/0", samples),
    ]);
});
