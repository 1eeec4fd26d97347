//! Any metadata and samples in a sound archive, since checksums stop most of the `sr` target's.
//!
//! The input is the metadata, a zero byte, and the samples.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (metadata, samples) = steadyled_fuzz::text_and_rest(bytes);
    let (first, second) = samples.split_at(samples.len() / 3);
    steadyled_fuzz::read_archive(&[
        ("version", b"2"),
        ("metadata", metadata),
        ("logic-1-2", second),
        ("logic-1-1", first),
        ("analog-1-9-1", samples),
    ]);
});
